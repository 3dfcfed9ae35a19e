"""Lists of pairs, and the other shapes in which a caller names some edges."""

import operator
from collections.abc import Iterator, Mapping, Sequence, Set, Sized
from typing import Any

import numpy as np

from ..._construct.tensors import viewed
from ..._graph import Graph, labels_of
from ..._utils.errors import AmbiguousInput, InputError, Reading
from ..._utils.steps import blocks
from .. import as_graph
from . import geometric
from .data_frames import edge_columns, is_data_frame


def may_be_pairs(source: Any) -> bool:
    """Tell whether this is a collection of rows. NetworkX's edge views are sets."""
    return isinstance(source, Sequence | Set | Iterator) and not isinstance(source, str | bytes)


def split_pairs(pairs: Any, name: str) -> tuple[list[Any], list[Any]]:
    """Return the first ids and the second ids of some pairs."""
    rows = pairs if isinstance(pairs, list | tuple) else list(pairs)
    sources: list[Any] = []
    targets: list[Any] = []
    for part in blocks(len(rows)):
        block = rows[part]
        if not set(map(type, block)) <= {tuple, list} or set(map(len, block)) != {2}:
            block = [_checked_pair(row, at, name) for at, row in enumerate(block, part.start)]
        sources += map(operator.itemgetter(0), block)
        targets += map(operator.itemgetter(1), block)
    return sources, targets


def _checked_pair(row: Any, at: int, name: str) -> tuple[Any, ...]:
    is_row = _is_column(row)
    if is_row and len(row) == 2:
        return tuple(row)
    found = f"has {len(row)} items" if is_row else f"is {row!r:.40}"
    raise InputError(
        f"{name} must hold pairs of ids, but row {at} {found}; Graph.from_edges takes two columns, "
        "Graph.from_adjacency and from_biadjacency take a matrix, and records need to be a data frame"
    )


def pair_columns(pairs: Any, graph: Graph) -> tuple[Any, Any]:
    """Return the sources and the targets that `pairs=` names."""
    # The usual case comes first, since on a small graph the other checks would show.
    if type(pairs) is tuple and len(pairs) == 2:
        sources, targets = viewed(pairs[0]), viewed(pairs[1])
        if type(sources) is np.ndarray and type(targets) is np.ndarray:
            return sources, targets
    pairs = viewed(pairs)
    if isinstance(pairs, np.ndarray) and pairs.ndim == 2 and 2 in pairs.shape:
        if pairs.shape == (2, 2):
            _refuse_two_by_two(pairs.tolist())
        return (pairs[0], pairs[1]) if len(pairs) == 2 else (pairs[:, 0], pairs[:, 1])
    if is_data_frame(pairs):
        return edge_columns(pairs, graph)
    if geometric.is_data(pairs):
        return geometric.edge_columns(pairs)
    if may_be_pairs(pairs):
        items = pairs if isinstance(pairs, list | tuple) else list(pairs)
        kinds = set(map(type, items[:2]))
        are_short = len(items) == 2 and kinds <= {list, tuple} and set(map(len, items)) == {2}
        if len(items) != 2 or (are_short and kinds == {tuple} and type(pairs) is not tuple):
            return split_pairs(items, "pairs")
        if are_short and (type(pairs), kinds) != (tuple, {list}):
            _refuse_two_by_two(items)
        if all(map(_is_column, items)):
            return items[0], items[1]
    raise InputError("pairs must be two columns, (sources, targets), or a table or a list of pairs")


def _is_column(item: Any) -> bool:
    return (
        isinstance(item, Sized)
        and not isinstance(item, str | bytes | Mapping)
        and getattr(item, "ndim", 1) > 0
    )


def _refuse_two_by_two(items: Sequence[Any]) -> None:
    """Only a list of two tuples is plainly two pairs, and only a tuple of two lists two columns."""
    (a, b), (c, d) = items
    if b != c:
        readings = [
            Reading("two pairs, given as a list of tuples", {"pairs": [(a, b), (c, d)]}),
            Reading("sources and targets, given as a tuple of lists", {"pairs": ([a, b], [c, d])}),
        ]
        raise AmbiguousInput("pairs has two rows of two ids", readings)


def graph_and_pairs(source: Any, pairs: Any) -> tuple[Graph, tuple[Any, Any] | None]:
    """Return the graph, and the edges that are asked about: `pairs`, or else the rows that it came in."""
    if pairs is None and may_be_pairs(source):
        columns = split_pairs(source, "the list")
        return Graph.from_edges(*columns), columns
    graph = as_graph(source)
    if pairs is None and is_data_frame(source) and labels_of(graph).column_names:
        return graph, edge_columns(source, graph)
    if pairs is None and geometric.is_data(source) and getattr(source, "edge_index", None) is not None:
        pairs = source
    return graph, None if pairs is None else pair_columns(pairs, graph)
