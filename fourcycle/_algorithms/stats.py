"""The sizes and sparsity measures of the paper's Table 2."""

from typing import Any, TypedDict

import numpy as np

from .._graph import Graph
from .._io import as_graph
from .._utils import steps
from .._utils.checks import check_fits
from .._utils.resources import Resources
from .._utils.steps import Ranges
from .._utils.types import Path, Vertices
from . import degrees as _degrees
from .counting import count_into
from .girth import girth_of

# Peeling holds each vertex's degree, its place in an order, and that order.
_BYTES_PER_VERTEX = 12


class Sparsity(TypedDict):
    vertices: int
    edges: int
    max_degree: int
    average_degeneracy: float
    core_number: int


class Stats(Sparsity):
    cycles: int
    girth: int | float


def stats(
    graph: Any,
    *,
    threads: int | None = None,
    progress: bool = False,
    max_memory: int | str | None = None,
    scratch_dir: Path | None = None,
) -> Stats:
    """Measure a graph's size and sparsity, count its 4-cycles, and find its girth.

    Parameters
    ----------
    graph, threads, progress, max_memory, scratch_dir
        As for `count`.

    Returns
    -------
    dict
        ``"vertices"``, ``"edges"`` (each counted once) and ``"max_degree"``;
        ``"average_degeneracy"``, the mean over the edges of the lower of their two degrees, or 0.0
        without edges; ``"core_number"``, the largest minimum degree of any subgraph; ``"cycles"``;
        and ``"girth"``.

    Notes
    -----
    Counting 4-cycles takes time in proportion to ``edges * average_degeneracy`` at most.

    Examples
    --------
    >>> found = fc.stats(fc.Graph.from_edges([0, 1, 2, 3], [1, 2, 3, 0]))
    >>> found["average_degeneracy"], found["cycles"], found["girth"]
    (2.0, 1, 4)
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    return stats_of(as_graph(graph), resources)


def stats_of(graph: Graph, resources: Resources) -> Stats:
    if resources.max_memory is not None:
        check_fits(_BYTES_PER_VERTEX * graph.num_vertices, resources.max_memory)
    sizes, cycles = sparsity(graph), count_into(None, graph, "total", resources)
    return {**sizes, "cycles": cycles, "girth": girth_of(graph, resources)}


def sparsity(graph: Graph) -> Sparsity:
    ranges = Ranges(graph.indptr)
    degrees = np.empty(graph.num_vertices, np.uint32)
    max_degree = lesser_degrees = 0
    for first, last in ranges.sweep():
        degrees[first:last] = np.diff(graph.indptr[first : last + 1])
        max_degree = max(max_degree, int(degrees[first:last].max()))
        lesser_degrees += _degrees.sum_lesser_degrees(graph.indptr, graph.indices, first, last)
    return {
        "vertices": graph.num_vertices,
        "edges": graph.num_edges,
        "max_degree": max_degree,
        "average_degeneracy": lesser_degrees / max(len(graph.indices), 1),
        "core_number": _core_number(graph, degrees, max_degree, ranges),
    }


def _core_number(graph: Graph, degrees: Vertices, max_degree: int, ranges: Ranges) -> int:
    """Peel the graph, overwriting `degrees`. The last vertex to go lies in the innermost core."""
    bins = np.zeros(max_degree + 1, np.uint32)
    for bounds in ranges.sweep():
        _degrees.tally(degrees, bins, *bounds)
    np.cumsum(bins, dtype=np.uint32, out=bins)
    order, position = np.empty_like(degrees), np.empty_like(degrees)
    for bounds in ranges.sweep():
        _degrees.place(degrees, bins, order, position, *bounds)
    # A step of peeling can miss the cache several times.
    done, work = 0, steps.RANGE_WORK // 16
    while done < graph.num_vertices:
        done = _degrees.peel(graph.indptr, graph.indices, degrees, bins, order, position, done, work)
    return int(degrees[order[-1]]) if done else 0
