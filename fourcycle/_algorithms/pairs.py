"""Match the caller's pairs of labels to the edges of a graph, and give each pair its edge's value."""

import contextlib
import operator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._construct.columns import as_column
from .._graph import Graph, labels_of
from .._utils.errors import InputError
from .._utils.resources import Resources
from .._utils.scratch import scratch_zeros
from .._utils.steps import slices
from .._utils.types import Counts, Vertices
from .pair_search import NO_EDGE_POSITION, locate

_UNKNOWN = 2**32 - 1  # No vertex has this number.


def checked_missing(missing: Any, pairs: Any) -> int | None:
    """Return the value for a pair that is no edge, which must fit the result."""
    if missing is None:
        return None
    if pairs is None:
        raise InputError("missing is the value for a pair that is no edge, so it needs pairs")
    try:
        value = operator.index(missing)
    except TypeError:
        value = None
    if value is None or not -(2**63) <= value < 2**63:
        raise InputError(f"missing must be a 64-bit integer, such as 0 or -1, not {missing!r}")
    return value


def for_pairs(values: NDArray[Any], positions: Counts, missing: int | None, out: Any = None) -> Any:
    """Give each pair the value, or the row of values, of its edge. A loop gets 0."""
    out = np.empty((len(positions), *values.shape[1:]), values.dtype) if out is None else out
    for part in slices(len(out)):
        places, piece = positions[part], out[part]
        piece[...] = values[np.maximum(places, 0)] if len(values) else 0
        piece[places < 0] = 0
        piece[places == NO_EDGE_POSITION] = missing or 0
    return out


def edge_values(graph: Graph, resources: Resources) -> Counts:
    """Return zeros for all the edges. Where they are not the result, they would count against a budget."""
    if resources.max_memory is None or not graph.num_edges:
        return np.zeros(graph.num_edges, np.int64)
    return scratch_zeros(graph.num_edges, np.int64, resources.scratch_dir)


def edge_positions(graph: Graph, columns: tuple[Any, Any], *, strict: bool = True) -> Counts:
    """Return each row's index into `graph.edges()`, or else the position that marks a loop or no edge."""
    columns = as_column(columns[0], "the sources of pairs"), as_column(columns[1], "the targets of pairs")
    if len(columns[0]) != len(columns[1]):
        raise InputError(f"pairs has {len(columns[0]):,} sources but {len(columns[1]):,} targets")
    sources, targets = edge_ends(graph, columns, strict)
    if not strict and not (known := np.maximum(sources, targets) != _UNKNOWN).all():
        positions = np.full(len(sources), NO_EDGE_POSITION, np.int64)
        positions[known] = _locate(graph, sources[known], targets[known], strict)
        return positions
    return _locate(graph, sources, targets, strict)


def edge_ends(graph: Graph, columns: tuple[Any, Any], strict: bool) -> tuple[Vertices, Vertices]:
    """Return the vertex numbers of the pairs. They are (left, right), unless each id tells its own side."""
    if graph.num_left is None:
        return _vertices(graph, columns[0], None, strict), _vertices(graph, columns[1], None, strict)
    with contextlib.suppress(InputError):
        return _vertices(graph, columns[0], "left", True), _vertices(graph, columns[1], "right", True)
    sides = ("left", "right") if labels_of(graph).sides_share_an_id() else (None, None)
    return _vertices(graph, columns[0], sides[0], strict), _vertices(graph, columns[1], sides[1], strict)


def _locate(graph: Graph, sources: Vertices, targets: Vertices, strict: bool) -> Counts:
    positions = np.empty(len(sources), np.int64)
    row = locate(graph.indptr, graph.indices, sources, targets, positions)
    if strict and row is not None:
        source, target = graph.labels[[sources[row], targets[row]]].tolist()
        raise InputError(
            f"pairs: row {row}, ({source!r}, {target!r}), is not an edge of the graph; "
            "missing= gives such a pair a value"
        )
    return positions


def _vertices(graph: Graph, ids: Any, side: str | None, strict: bool) -> Vertices:
    try:
        return labels_of(graph).find_column(ids, side, None if strict else _UNKNOWN)
    except InputError as error:
        order = "; in a bipartite graph, each pair is (left, right)" if side else ""
        raise InputError(f"pairs: {error}{order}") from None
