"""The length of the shortest cycle."""

import math
from typing import Any

from .._engine import _lengths
from .._engine._calls import Call
from .._graph import Graph
from .._io import as_graph
from .._utils.resources import Resources
from .._utils.types import Path
from .lengths import Room


def girth(
    graph: Any,
    *,
    threads: int | None = None,
    progress: bool = False,
    max_memory: int | str | None = None,
    scratch_dir: Path | None = None,
) -> int | float:
    """Find the length of the shortest cycle.

    Parameters
    ----------
    graph, threads, progress, max_memory, scratch_dir
        As for `count`.

    Returns
    -------
    int, or `math.inf` if there is no cycle

    Examples
    --------
    >>> fc.girth(fc.Graph.from_qc([[0, 0, 0], [0, 1, 3]], 7))
    12
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    return girth_of(as_graph(graph), resources)


def girth_of(graph: Graph, resources: Resources) -> int | float:
    if not graph.num_edges:
        return math.inf
    n = graph.num_vertices
    room = Room.within(resources, shared=4 * n, per_worker=8 * n, steps=4 * graph.num_edges, copies=0)
    with resources.bar("finding the girth") as report:
        call = Call(graph.indptr, graph.indices, room.threads, report)
        return _lengths.girth(call, 3 if graph.num_left is None else 4) or math.inf
