"""Lists cycles: all of them, or those through one vertex or one edge."""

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
from .counting import check_kind, check_method
from .lengths import cycle_writer
from .neighbourhoods import degrees_of, row_of, wedges_from

_WEDGES_IN_SLICE = 1 << 16
_MOST_IN_BATCH = 1 << 26  # Keeps a batch quick enough for Ctrl-C, whatever size is asked for.


def iter_cycles(
    graph: Any,
    *,
    length: int = 4,
    induced: bool = False,
    batch_size: int = 65536,
    method: str = "auto",
    vertex: int | None = None,
    edge: tuple[int, int] | None = None,
    threads: int | None = None,
    progress: bool = False,
) -> Iterator[Vertices]:
    """List each cycle of one length once, in batches.

    Memory does not grow with the number of cycles, and the iterator can be dropped at any point.

    Parameters
    ----------
    graph : Graph, path, or anything that `as_graph` takes
    length, induced
        As for `count`.
    batch_size : int, default 65536
        The most cycles in one batch.
    method : {"auto", "array"}, default "auto"
        The tuned engine, or the paper's Algorithm 2, which needs only O(n) memory.
    vertex : int, optional
        List only the cycles through this vertex number. For 4-cycles, that costs its neighbourhood alone.
        `Graph.index` gives the numbers of your ids.
    edge : (int, int), optional
        The same for the edge between two vertex numbers.
    threads : int, optional
        As for `count`. The cycles come in the same order on any number.
    progress : bool, default False
        Show how far the search for induced cycles, or for another length than 4, has come.

    Returns
    -------
    iterator of ndarray of uint32, shape (k, length)
        Fresh arrays, none empty. Each row has the vertex numbers of a cycle in cyclic order, and
        ``graph.labels[batch]`` gives your ids. The order of the cycles is unspecified.

    Examples
    --------
    >>> import fourcycle as fc
    >>> [len(batch) for batch in fc.iter_cycles(fc.generators.grid(3, 3), batch_size=3)]
    [3, 1]
    """
    resources = Resources(threads=threads, progress=progress)
    check_method(method, ("auto", "array"))
    check_kind(method, length, induced)
    batch_size = positive_integer(batch_size, "batch_size")
    return cycle_batches(as_graph(graph), int(length), induced, vertex, edge, batch_size, method, resources)


def cycle_batches(
    graph: Graph,
    length: int,
    induced: bool,
    vertex: int | None,
    edge: tuple[int, int] | None,
    batch_size: int,
    method: str,
    resources: Resources,
) -> Iterator[Vertices]:
    if vertex is not None and edge is not None:
        raise InputError("give vertex or edge, not both")
    through = [] if vertex is None else [_vertex_number(graph, vertex)]
    through = through if edge is None else list(_edge_ends(graph, edge))
    batch_size = min(batch_size, _MOST_IN_BATCH // length or 1)
    if is_searched(graph, length, induced):
        return _searched(graph, length, bool(induced), through, batch_size, resources)
    if len(through) == 1:
        return _through_vertex(graph, through[0], batch_size)
    if through:
        return _through_edge(graph, through[0], through[1], batch_size)
    if method == "array":
        return _paper.iter_cycles(graph, batch_size)
    return batches(_all_cycles(graph, resources).write, batch_size)


def is_searched(graph: Graph, length: int, induced: bool) -> bool:
    return length != 4 or (induced and graph.num_left is None)


def _searched(
    graph: Graph, length: int, induced: bool, through: list[int], batch_size: int, resources: Resources
) -> Iterator[Vertices]:
    with resources.bar(f"listing {length}-cycles") as report:
        if write := cycle_writer(graph, length, induced, through, resources, report):
            yield from batches(write, batch_size, length)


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


def batches(write: Callable[[Vertices], int], batch_size: int, length: int = 4) -> Iterator[Vertices]:
    """Yield fresh arrays from a writer that fills them until it runs out."""
    while (size := write(batch := np.empty((batch_size, length), np.uint32))) == batch_size:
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
