"""The formats of Ligra, GBBS and PBBS: a word that names the layout, and then numbers, with ids from 0."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._construct.csr import Chunk, check_vertex_count
from ..._construct.matrices import compressed_entries, nonzero_chunks
from ..._graph import Graph
from ..._utils.errors import InputError
from ..request import LineError, Request
from ..scan.text import Text
from .sized import check_room, matrix_graph

_BANNER = re.compile(rb"\s*(Weighted)?(AdjacencyGraph|AdjacencyHypergraph|EdgeArray)(?=\s)")


class _Numbers:
    """The numbers of a text, taken in runs whatever its lines are. Those that are not whole are -1."""

    def __init__(self, text: Text) -> None:
        self._blocks = (numbers.values for numbers in text.integers())
        self._held: NDArray[Any] = np.empty(0, np.int64)

    def pieces(self, count: int | None = None) -> Iterator[NDArray[np.int64]]:
        """Yield the next `count` numbers, or all the rest, or as many as there are."""
        while count != 0:
            if not len(self._held):
                if (block := next(self._blocks, None)) is None:
                    return
                self._held = block
            piece = self._held[:count]
            self._held = self._held[len(piece) :]
            count = None if count is None else count - len(piece)
            yield piece

    def take(self, count: int, things: str, limit: int) -> NDArray[np.integer]:
        """Return the next `count` numbers, which must be whole and below `limit`."""
        dtype = np.uint32 if limit <= 2**32 else np.int64
        pieces = [np.empty(0, dtype)]
        for piece in self.pieces(count):
            if piece.min(initial=0) < 0 or int(piece.max(initial=-1)) >= limit:
                raise InputError(f"the {things} must be whole numbers from 0 to {limit - 1:,}")
            pieces.append(piece.astype(dtype))
        _check_enough(sum(map(len, pieces)), count, things)
        return np.concatenate(pieces)

    def skip(self, count: int, things: str) -> None:
        _check_enough(sum(map(len, self.pieces(count))), count, things)


def _check_enough(found: int, count: int, things: str) -> None:
    if found < count:
        raise InputError(f"the file ends after {found:,} of {count:,} {things}, so it is truncated")


def read_ligra(text: Text, request: Request) -> Graph:
    request.allow("a Ligra file")
    if not (banner := _BANNER.match(text.sample()[0])):
        raise LineError(text.line, "expected AdjacencyGraph, AdjacencyHypergraph or EdgeArray")
    text.skip(banner.end())
    request.note(f"Ligra's {banner[0].strip().decode()}")
    numbers, weighted = _Numbers(text), banner[1] is not None
    if banner[2] == b"EdgeArray":
        return _read_edge_array(numbers, weighted, request)

    two_sides = banner[2] == b"AdjacencyHypergraph"
    sizes = numbers.take(4 if two_sides else 2, "sizes", 2**63).tolist()
    check_vertex_count(sum(sizes[::2]))
    check_room(text, sum(sizes), len("1\n"), "offsets and neighbours")
    shape = sizes[0], sizes[-2]
    chunks = _read_lists(numbers, shape, sizes[1], weighted)
    if two_sides:
        _check_mirrored(chunks, _read_lists(numbers, (shape[1], shape[0]), sizes[3], weighted))
    if extra := sum(map(len, numbers.pieces())):
        raise InputError(f"the file has {extra:,} more numbers than its header gives")
    reason = "vertices and hyperedges" if two_sides else ""
    return matrix_graph(chunks, shape, request, reason=reason, first_label=0)


def _read_lists(numbers: _Numbers, shape: tuple[int, int], count: int, weighted: bool) -> list[Chunk]:
    offsets = np.append(numbers.take(shape[0], "offsets", count + 1).astype(np.int64), count)
    if offsets[0] != 0 or (offsets[1:] < offsets[:-1]).any():
        raise InputError("the offsets must start at 0 and never fall")
    neighbours = numbers.take(count, "neighbours", shape[1])
    if weighted:
        numbers.skip(count, "weights")
    entries = compressed_entries(offsets, neighbours, np.broadcast_to(True, count), by_column=False)
    return nonzero_chunks(entries, shape, False)[0]


def _check_mirrored(chunks: list[Chunk], mirrored: list[Chunk]) -> None:
    def sorted_keys(edges: list[Chunk]) -> NDArray[np.uint64]:
        keys = [left.astype(np.uint64) << np.uint64(32) | right for left, right in edges]
        return np.sort(np.concatenate([np.empty(0, np.uint64), *keys]))

    if not np.array_equal(sorted_keys(chunks), sorted_keys([(left, right) for right, left in mirrored])):
        raise InputError("the lists of the vertices and those of the hyperedges describe different graphs")


def _read_edge_array(numbers: _Numbers, weighted: bool, request: Request) -> Graph:
    values, width = np.concatenate([np.empty(0, np.int64), *numbers.pieces()]), 2 + weighted
    if len(values) % width:
        raise InputError(
            f"each edge takes {width} numbers, and the last lacks some, so the file is truncated"
        )
    ends = values.reshape(-1, width)[:, :2]
    if ends.min(initial=0) < 0:
        raise InputError(f"edge {int(ends.min(axis=1).argmin()) + 1:,} has an id that is no whole number")
    return Graph.from_edges(ends[:, 0], ends[:, 1], bipartite=request.two_sides(False))
