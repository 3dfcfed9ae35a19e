"""Clustering coefficients that are built on 4-cycles."""

import math

import numpy as np
from numpy.typing import NDArray

from .. import _engine
from .._graph import Graph
from .._io import as_graph
from .._utils.allocation import transient_array
from .._utils.checks import check_fits
from .._utils.mapped import is_mapped, release_behind
from .._utils.resources import Resources
from .._utils.steps import BLOCK, blocks, entry_blocks
from .._utils.types import Counts, Path
from .counting import count_into

# Bounds on NumPy's temporaries for each entry and each row of one block.
_BYTES_PER_ENTRY = 24
_BYTES_PER_ROW = 80
# A pass over a mapped array keeps up to two huge pages of it in memory.
_WINDOW_BYTES = 4 << 20


def square_clustering(
    graph: object,
    *,
    threads: int | None = None,
    progress: bool = False,
    max_memory: int | str | None = None,
    scratch_dir: Path | None = None,
) -> NDArray[np.float64]:
    """Compute each vertex's square clustering: the fraction of its possible 4-cycles that exist.

    The definition and the values are those of `networkx.square_clustering`.

    Parameters
    ----------
    graph, threads, progress, max_memory, scratch_dir
        As for `count`.

    Returns
    -------
    numpy.ndarray of float64
        One value from 0 to 1 for each vertex, in vertex order. It is 0 where no cycle is possible.

    Examples
    --------
    >>> import fourcycle as fc
    >>> float(fc.square_clustering(fc.generators.grid(3, 3))[4])
    0.2
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    graph = as_graph(graph)
    return square_clustering_of(graph, resources)


def square_clustering_of(
    graph: Graph, resources: Resources, *, undefined: float = 0.0
) -> NDArray[np.float64]:
    """Count the cycles, and compute square clustering. Where no cycle is possible, give `undefined`."""
    least = _check_budget(graph, resources)
    # The counts stay in memory only if they leave the engine half of the budget, and all that it needs.
    cycles = resources.less(max(least, (resources.max_memory or 0) // 2)).zeros(graph.num_vertices, np.int64)
    # The result is not allocated yet, so for this step the counts take its place outside the budget.
    count_into(cycles, graph, "vertex", resources)
    for block in blocks(len(cycles)):
        release_behind(cycles, block.stop)
    values = np.zeros(graph.num_vertices)
    _fill_square_clustering(
        values, graph, cycles, resources.less(0 if is_mapped(cycles) else cycles.nbytes), undefined
    )
    return values


def square_clustering_column(graph: Graph, resources: Resources, cycles: Counts) -> NDArray[np.float64]:
    """Compute the measure from each vertex's cycles. A large result lives in a scratch file."""
    _check_budget(graph, resources)
    values = resources.zeros(graph.num_vertices, np.float64)
    _fill_square_clustering(values, graph, cycles, resources, undefined=0.0)
    return values


def robins_alexander_clustering(
    graph: object,
    *,
    threads: int | None = None,
    progress: bool = False,
    max_memory: int | str | None = None,
    scratch_dir: Path | None = None,
) -> float:
    """Compute the clustering of a bipartite graph: the fraction of its 3-edge paths that a 4-cycle closes.

    This is ``4 * cycles / paths``, as in `networkx.bipartite.robins_alexander_clustering`. The sides
    need not be declared, and a graph that is not bipartite gets the same ratio.

    Parameters
    ----------
    graph, threads, progress, max_memory, scratch_dir
        As for `count`.

    Returns
    -------
    float
        From 0 to 1. It is 0 for a graph without a path of three edges.

    Examples
    --------
    >>> import fourcycle as fc
    >>> fc.robins_alexander_clustering(fc.generators.grid(2, 2))
    1.0
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    graph = as_graph(graph)
    return robins_alexander_of(graph, resources)


def robins_alexander_of(graph: Graph, resources: Resources) -> float:
    """Compute `robins_alexander_clustering`, from arguments that are already checked."""
    _check_budget(graph, resources, held=8 * graph.num_vertices)  # `three_paths` holds one array.
    cycles = count_into(None, graph, "total", resources)
    return 4 * cycles / max(three_paths(graph, resources), 4 * cycles) if cycles else 0.0


def three_paths(graph: Graph, resources: Resources) -> float:
    """Count the paths of three edges. Each has two inner vertices."""
    paths = np.zeros(graph.num_vertices)
    _fill_inner_paths(paths, graph, resources.less(paths.nbytes))
    return math.fsum(paths[block].sum() for block in blocks(len(paths))) / 2


def _check_budget(graph: Graph, resources: Resources, held: int = 0) -> int:
    """Refuse, before any work, a budget that some step would exceed. Return the least that is enough."""
    if resources.max_memory is None:
        return 0
    entries, rows = min(len(graph.indices), BLOCK), min(graph.num_vertices, BLOCK)
    temporaries = _BYTES_PER_ENTRY * entries + _BYTES_PER_ROW * rows
    windows = sum(
        min(array.nbytes, _WINDOW_BYTES) for array in (graph.indptr, graph.indices) if is_mapped(array)
    )
    needs = [4 * graph.num_vertices + temporaries + windows, _engine.least_budget(graph, "vertex")]
    if graph.num_left is None:
        needs.append(_engine.least_budget(graph, "triangles"))
    check_fits(held + max(needs), resources.max_memory)
    return held + max(needs)


def _fill_square_clustering(
    values: NDArray[np.float64], graph: Graph, cycles: Counts, resources: Resources, undefined: float
) -> None:
    _fill_inner_paths(values, graph, resources)
    for block in blocks(len(values)):
        # A cycle closes two of the vertex's paths, and counts as one possibility.
        possible = values[block] - cycles[block]
        values[block] = np.where(possible > 0, cycles[block] / np.maximum(possible, 1), undefined)
        release_behind(cycles, block.stop)


def _fill_inner_paths(paths: NDArray[np.float64], graph: Graph, resources: Resources) -> None:
    """Count for each vertex v the paths w-v-u-x, into an array of zeros.

    They are the walks that never turn back, less those that go round a triangle. The counts are floats,
    which cannot overflow, and are exact below 2**53.
    """
    if graph.num_left is None:
        triangles = paths.view(np.int64)  # Borrowing the array saves a second one of its size.
        _engine.count(graph, "triangles", triangles, resources)
        for block in blocks(len(paths)):
            paths[block] = -2 * triangles[block]

    # A walk that arrives at a vertex can leave it by any other edge.
    exits = transient_array(graph.num_vertices, np.uint32)
    for block in blocks(len(exits)):
        exits[block] = np.maximum(np.diff(graph.indptr[block.start : block.stop + 1]), 1) - 1
        release_behind(graph.indptr, block.stop)
    for vertices, lengths, neighbours in entry_blocks(graph.indptr, graph.indices):
        running = np.concatenate([[0], exits.take(neighbours).cumsum(dtype=np.int64)])
        onward = np.diff(running[lengths.cumsum()], prepend=0)
        paths[vertices] += onward.astype(np.float64) * exits[vertices]
