"""Tip numbers. docs/dense-groups.md explains the method."""

from typing import Any

import numpy as np

from ..._engine import _groups
from ..._graph import Graph, labels_of
from ..._io import as_graph
from ..._utils.errors import InputError
from ..._utils.progress import part_of
from ..._utils.resources import Resources
from ..._utils.steps import edge_blocks
from ..._utils.types import Counts, Path, Report
from .peeling import Flags, Peeling

_BYTES_PER_EDGE = 44
_UNKNOWN = -1
# Each thread visits all the neighbours of each removed vertex, so more would add more work than they share.
_MOST_THREADS = 8
_WEDGES_WORTH_A_THREAD = 1 << 19
# Less work than this is done before a second thread could be told of it.
_STEPS_WORTH_THREADS = 3000


def tip_numbers(
    graph: Any,
    *,
    side: str = "left",
    threads: int | None = None,
    progress: bool = False,
    max_memory: int | str | None = None,
    scratch_dir: Path | None = None,
) -> Counts:
    """Find the tip number of each vertex on one side of a bipartite graph.

    The k-tip is the largest set of that side's vertices in which each lies in at least k 4-cycles, with
    the other side kept whole. A vertex's tip number is the highest k whose k-tip has it.

    Parameters
    ----------
    graph, threads, progress, max_memory, scratch_dir
        As for `count`.
    side : {"left", "right"}, default "left"

    Returns
    -------
    ndarray of int64
        One number for each vertex of that side, in vertex order.

    Raises
    ------
    InputError
        If the graph has no sides.

    Examples
    --------
    >>> ratings = [("ann", 1), ("ann", 2), ("bob", 1), ("bob", 2), ("cy", 2)]
    >>> fc.tip_numbers(fc.as_graph(ratings, bipartite=True))
    array([1, 1, 0])
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    if side is None:
        raise InputError("side must be 'left' or 'right', not None")
    return tip_column(as_graph(graph), resources, side=side)


def tip_column(graph: Graph, resources: Resources, *, side: str | None) -> Counts:
    """Compute the measure for one side. Without a side, each is peeled in turn."""
    if graph.num_left is None:
        raise InputError(
            "tip numbers need two sides, but this graph is one set of vertices: "
            "build or read it with bipartite=True (--bipartite)"
        )
    if side is None:
        return np.concatenate([tip_column(graph, resources, side=each) for each in ("left", "right")])
    vertices = labels_of(graph).vertices_on(side)
    peeling = Peeling.within(graph, resources, _BYTES_PER_EDGE)
    with resources.bar("peeling") as report:
        return find_tips(peeling, vertices, report)


def find_tips(peeling: Peeling, side: slice, report: Report | None = None) -> Counts:
    """Peel until a batch is so large that a new count is quicker, count what is left, and go on."""
    tips = np.full(side.stop - side.start, _UNKNOWN, np.int64)
    graph, level = peeling.graph, 0
    while left := np.count_nonzero(tips == _UNKNOWN):
        done = 1 - left / len(tips)
        if done > 0:
            del graph
            graph = peeling.keep(_edges_at(peeling.graph, tips == _UNKNOWN, side), part_of(report, done, 0))
        cycles, most_steps = peeling.count(graph, "vertex", part_of(report, done, 0))
        tips[(tips == _UNKNOWN) & (cycles[side] == 0)] = level
        call = peeling.call(graph, part_of(report, done, 1 - done), _useful_threads(peeling, graph, side))
        _groups.peel_tips(call, side.start, cycles, level, most_steps, _STEPS_WORTH_THREADS, tips)
        level = int(tips.max())
        del call, cycles
    return tips


def _edges_at(graph: Graph, chosen: Flags, side: slice) -> Flags:
    """Flag the edges of the chosen vertices of a side. The left end of an edge comes first."""
    end = int(side.start > 0)
    parts = [chosen[ends[end] - np.uint32(side.start)] for ends in edge_blocks(graph.indptr, graph.indices)]
    return np.concatenate([np.empty(0, bool), *parts])


def _useful_threads(peeling: Peeling, graph: Graph, side: slice) -> int:
    middles = graph.indptr[side.stop :] if side.start == 0 else graph.indptr[: side.start + 1]
    wedges = np.square(np.diff(middles), dtype=float).sum() / 2
    return min(peeling.threads, _MOST_THREADS, 1 + int(wedges // _WEDGES_WORTH_A_THREAD))
