"""Lays measures out in rows, a batch at a time, for the Python tables and for the command."""

import itertools
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, wait
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..._graph import Graph
from ..._utils.mapped import release_behind
from ..._utils.steps import blocks, edge_blocks, passing_over
from ..._utils.types import Counts
from ..measures import Item

# Named columns of one length. They hold vertex numbers, not ids, and a side is its place in `SIDES`.
Batch: TypeAlias = dict[str, NDArray[Any]]

SIDES = np.array(["left", "right"], object)
_NO_VERTICES = np.empty(0, np.uint32)


def measure_rows(
    graph: Graph, item: Item, columns: Batch, first_vertex: int = 0, top: int | None = None
) -> tuple[Iterator[Batch], int]:
    """Return one batch or more, and the number of rows in them. `top` sorts by the first column."""
    first_column = next(iter(columns.values()))
    rows = vertex_rows(graph, columns, first_vertex) if item == "vertex" else edge_rows(graph, columns)
    if top is None:
        return rows, len(first_column)
    return top_rows(rows, first_column, top), min(len(first_column), top)


def row_count(batch: Batch) -> int:
    return len(next(iter(batch.values())))


def joined(batches: Iterable[Batch], length: int) -> Batch:
    table: Batch = {}
    done = 0
    for batch in batches:
        table = table or {name: np.empty(length, column.dtype) for name, column in batch.items()}
        for name, column in batch.items():
            table[name][done : done + len(column)] = column
        done += row_count(batch)
    return table


def in_blocks(table: Batch) -> Iterator[Batch]:
    for block in itertools.chain([slice(0, 0)], blocks(row_count(table))):
        yield {name: column[block] for name, column in table.items()}


def vertex_rows(graph: Graph, columns: Batch, first_vertex: int) -> Iterator[Batch]:
    for block in itertools.chain([slice(0, 0)], blocks(row_count(columns))):
        vertices = np.arange(first_vertex + block.start, first_vertex + block.stop, dtype=np.uint32)
        side = {} if graph.num_left is None else {"side": (vertices >= graph.num_left).view(np.uint8)}
        yield {"vertex": vertices, **side, **{name: values[block] for name, values in columns.items()}}
        _release(columns, block)


def edge_rows(graph: Graph, columns: Batch) -> Iterator[Batch]:
    """Yield a row for each edge. Left vertices have the lower numbers, so they come first."""
    first, second = ("source", "target") if graph.num_left is None else ("left_side", "right_side")
    block = slice(0, 0)
    for sources, targets in itertools.chain(
        [(_NO_VERTICES, _NO_VERTICES)], edge_blocks(graph.indptr, graph.indices)
    ):
        block = slice(block.stop, block.stop + len(sources))
        yield {first: sources, second: targets, **{name: values[block] for name, values in columns.items()}}
        _release(columns, block)


def _release(columns: Batch, block: slice) -> None:
    """Keep the columns that live in scratch files out of memory."""
    for values in columns.values():
        release_behind(values, block.stop)


def top_rows(batches: Iterable[Batch], values: NDArray[Any], k: int) -> Iterator[Batch]:
    """Keep the k rows with the highest values, highest first. Ties keep their order."""
    keys = values.view(np.int64)  # Floats that are not negative have the same order as their bits.
    least, ties = _cutoff(keys, k)
    kept: list[Batch] = []
    kept_keys = []
    done = 0
    for batch in batches:
        batch_keys = keys[done : done + row_count(batch)]
        done += len(batch_keys)
        chosen = batch_keys > least
        tied = np.flatnonzero(batch_keys == least)[:ties]
        chosen[tied] = True
        ties -= len(tied)
        if chosen.any() or not kept:
            kept.append({name: column[chosen] for name, column in batch.items()})
            kept_keys.append(batch_keys[chosen])
    table = {name: np.concatenate([batch[name] for batch in kept]) for name in kept[0]}
    order = _falling_order(np.concatenate(kept_keys))
    for block in itertools.chain([slice(0, 0)], blocks(len(order))):
        yield {name: column[order[block]] for name, column in table.items()}


def _cutoff(counts: Counts, k: int) -> tuple[int, int]:
    """Return the k-th highest count, and how many rows with exactly that count are among the top k.

    It is found 16 bits at a time, from the top, so `counts` is never copied.
    """
    if k >= len(counts):
        return -1, 0
    largest = max(int(part.max()) for part in passing_over(counts))
    prefix = 0
    for shift in reversed(range(0, largest.bit_length(), 16)):
        tally = np.zeros(2**16, np.int64)
        for part in passing_over(counts):
            digits = (part >> shift) - (prefix << 16)
            tally += np.bincount(digits[digits >> 16 == 0], minlength=2**16)
        at_least = tally[::-1].cumsum()[::-1]
        digit = int(np.flatnonzero(at_least >= k)[-1])
        k -= int(at_least[digit] - tally[digit])
        prefix = prefix << 16 | digit
    return prefix, k


def _falling_order(counts: Counts) -> NDArray[np.intp]:
    """Sort stably, highest first. A thread does it, because one long NumPy call cannot see Ctrl-C."""
    order: Future[NDArray[np.intp]] = Future()

    def sort() -> None:
        try:
            order.set_result(np.argsort(-counts, kind="stable"))
        except MemoryError as error:
            order.set_exception(error)

    try:
        threading.Thread(target=sort, daemon=True).start()
    except RuntimeError:
        sort()
    while not wait([order], timeout=0.1).done:  # Windows cannot interrupt an endless wait.
        pass
    return order.result()
