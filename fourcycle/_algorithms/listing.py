"""Lists 4-cycles: all of them, or those through one vertex or one edge."""

import operator
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .. import _engine, _paper
from .._engine._native import Cycles
from .._graph import Graph
from .._io import as_graph
from .._utils.checks import positive_integer
from .._utils.errors import InputError
from .._utils.resources import Resources
from .._utils.types import Vertices
from .counting import check_method
from .neighbourhoods import degrees_of, row_of, wedges_from

_WEDGES_IN_SLICE = 1 << 16
_MOST_ROWS = 1 << 24  # Keeps a batch quick enough for Ctrl-C, whatever size is asked for.


def iter_cycles(
    graph: Any,
    *,
    batch_size: int = 65536,
    method: str = "auto",
    vertex: int | None = None,
    edge: tuple[int, int] | None = None,
    threads: int | None = None,
) -> Iterator[Vertices]:
    """List each 4-cycle once, in batches.

    Memory does not grow with the number of cycles, and the iterator can be dropped at any point.

    Parameters
    ----------
    graph : Graph, path, or anything that `as_graph` takes
    batch_size : int, default 65536
        The most cycles in one batch.
    method : {"auto", "array"}, default "auto"
        The tuned engine, or the paper's Algorithm 2, which needs only O(n) memory.
    vertex : int, optional
        List only the cycles through this vertex number, at the cost of its neighbourhood alone.
        `Graph.index` gives the numbers of your ids.
    edge : (int, int), optional
        The same for the edge between two vertex numbers.
    threads : int, optional
        As for `count`. The cycles come in the same order on any number.

    Returns
    -------
    iterator of ndarray of uint32, shape (k, 4)
        Fresh arrays, none empty. Each row has the vertex numbers of a cycle in cyclic order, and
        ``graph.labels[batch]`` gives your ids. The order of the cycles is unspecified.

    Examples
    --------
    >>> import fourcycle as fc
    >>> [len(batch) for batch in fc.iter_cycles(fc.generators.grid(3, 3), batch_size=3)]
    [3, 1]
    """
    check_method(method, ("auto", "array"))
    resources = Resources(threads=threads)
    batch_size = min(positive_integer(batch_size, "batch_size"), _MOST_ROWS)
    if vertex is not None and edge is not None:
        raise InputError("give vertex or edge, not both")
    graph = as_graph(graph)
    if vertex is not None:
        return _through_vertex(graph, _vertex_number(graph, vertex), batch_size)
    if edge is not None:
        return _through_edge(graph, *_edge_ends(graph, edge), batch_size)
    if method == "array":
        return _paper.iter_cycles(graph, batch_size)
    return batches(_all_cycles(graph, resources).write, batch_size)


def _all_cycles(graph: Graph, resources: Resources) -> Cycles:
    # Bands and batches decide the order, so they are those of one thread. The fans get half of the room.
    half = max(resources.budget(len(graph.indices)) // 2, 1)
    work = _engine.plan(graph, "total", resources.with_limits(1, half), task=_engine.RANKED)
    is_one_band = half > 2 * (graph.indptr.nbytes + graph.indices.nbytes)
    work.revise(
        hubs_per_mask=0,
        grain=min(work.plan["grain"], _WEDGES_IN_SLICE // int(work.plan["steps_per_edge"] + 1) + 1),
    )
    if is_one_band:
        work.revise(threads=resources.thread_count(), band_room=_engine.UNLIMITED)
    return work.list_cycles()


def batches(write: Callable[[Vertices], int], batch_size: int) -> Iterator[Vertices]:
    """Yield fresh arrays from a writer that fills them until it runs out."""
    while (size := write(batch := np.empty((batch_size, 4), np.uint32))) == batch_size:
        yield batch
    if size:
        yield batch[:size].copy()


def _through_vertex(graph: Graph, corner: int, batch_size: int) -> Iterator[Vertices]:
    pieces = (far.astype(np.uint64) << np.uint64(32) | middles for middles, far in wedges_from(graph, corner))
    wedges = np.concatenate([np.empty(0, np.uint64), *pieces])
    wedges.sort()
    cycles = Cycles.around(corner, wedges)
    del wedges
    yield from batches(cycles.write, batch_size)


def _through_edge(graph: Graph, u: int, v: int, batch_size: int) -> Iterator[Vertices]:
    # Walk two steps from whichever end has less there, and close the cycle at the other.
    start, end = sorted((u, v), key=lambda corner: degrees_of(graph, row_of(graph, corner)).sum())
    closers = np.sort(row_of(graph, end))
    for middles, far in wedges_from(graph, start, without=end):
        closes = closers[np.minimum(closers.searchsorted(far), len(closers) - 1)] == far
        cycles = np.empty((np.count_nonzero(closes), 4), np.uint32)
        cycles[:, 0], cycles[:, 1], cycles[:, 2], cycles[:, 3] = start, middles[closes], far[closes], end
        for first in range(0, len(cycles), batch_size):
            yield cycles[first : first + batch_size].copy()


def _vertex_number(graph: Graph, vertex: Any) -> int:
    try:
        number = operator.index(vertex)
    except TypeError:
        number = -1
    if not 0 <= number < graph.num_vertices:
        raise InputError(
            f"{vertex!r} is not a vertex number of a graph with {graph.num_vertices} vertices; "
            "Graph.index gives the number of an id"
        )
    return number


def _edge_ends(graph: Graph, edge: Any) -> tuple[int, int]:
    try:
        first, second = edge
    except (TypeError, ValueError):
        raise InputError(f"edge must be a pair of vertex numbers, not {edge!r}") from None
    u, v = _vertex_number(graph, first), _vertex_number(graph, second)
    if v not in row_of(graph, u):
        raise InputError(f"there is no edge between vertex numbers {u} and {v}")
    return u, v
