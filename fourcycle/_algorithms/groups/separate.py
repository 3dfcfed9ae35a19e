"""The separate dense groups: the connected parts of a k-wing."""

import bisect
from typing import Any

import numpy as np

from ..._graph import Graph
from ..._io import as_graph
from ..._utils.checks import natural_number, positive_integer
from ..._utils.resources import Resources
from ..._utils.types import Path, Vertices
from ..tables.libraries import TableLibrary
from ..tables.rows import Batch
from .wings import wing_column, wing_of


def group_table(
    graph: Any,
    *,
    k: int | None = None,
    min_vertices: int = 4,
    library: str = "pandas",
    threads: int | None = None,
    progress: bool = False,
    max_memory: int | str | None = None,
    scratch_dir: Path | None = None,
) -> Any:
    """Find the groups of vertices that are joined by edges which each lie in `k` 4-cycles of the group.

    Parameters
    ----------
    graph, library, threads, progress, max_memory, scratch_dir
        As for `vertex_table`.
    k : int, optional
        By default, the highest k from 1 up at which some group is large enough.
    min_vertices : int, default 4
        Leave out smaller groups.

    Returns
    -------
    pandas.DataFrame, polars.DataFrame or pyarrow.Table
        A row for each member, with ``group``, ``k``, ``vertex``, and ``side`` if there are sides.
        The groups are numbered from 0, the largest first.

    Examples
    --------
    >>> fc.group_table([(0, 1), (1, 2), (2, 3), (3, 0), (3, 4)]).vertex.tolist()
    [0, 1, 2, 3]
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    k = None if k is None else natural_number(k, "k")
    min_vertices, maker = positive_integer(min_vertices, "min_vertices"), TableLibrary(library)
    graph = as_graph(graph)
    return maker.labelled(graph, group_rows(graph, k, min_vertices, resources), {"vertex": None})


def group_rows(graph: Graph, k: int | None, min_vertices: int, resources: Resources) -> Batch:
    """Return the columns of `group_table`, with vertex numbers."""
    least = max(min_vertices, 2)  # A vertex with no edge in the wing is no group.
    if k is None:
        k, edges = _highest_wing(graph, least, resources)
    else:
        edges = wing_of(graph, k, resources).edges()
    roots = _roots(edges, graph.num_vertices)
    sizes = np.bincount(roots)[roots]
    members = np.flatnonzero(sizes >= least)
    members = members[np.lexsort((roots[members], -sizes[members]))].astype(np.uint32)
    groups = np.cumsum(members == roots[members], dtype=np.int64) - 1
    side = {} if graph.num_left is None else {"side": (members >= graph.num_left).view(np.uint8)}
    return {
        "group": groups,
        "k": np.full(len(members), k if len(members) else 0, np.int64),
        "vertex": members,
        **side,
    }


def _highest_wing(graph: Graph, least: int, resources: Resources) -> tuple[int, Vertices]:
    wings, edges = wing_column(graph, resources), graph.edges()
    levels = np.unique(wings[wings > 0])[::-1].tolist()

    def has_group(k: int) -> bool:
        return bool(np.bincount(_roots(edges[wings >= k], graph.num_vertices)).max() >= least)

    # Groups only grow as k falls, and the highest level mostly has one.
    at = 0 if levels and has_group(levels[0]) else bisect.bisect_left(levels, True, key=has_group)
    return (levels[at], edges[wings >= levels[at]]) if at < len(levels) else (0, edges[:0])


def _roots(edges: Vertices, num_vertices: int) -> Vertices:
    """Return the least vertex that each is connected to. Each round hangs a root under a lesser one."""
    roots = np.arange(num_vertices, dtype=np.uint32)
    first, second = edges.T
    while len(first):
        np.minimum.at(roots, np.maximum(first, second), np.minimum(first, second))
        while not np.array_equal(higher := roots[roots], roots):
            roots = higher
        first, second = roots[first], roots[second]
        first, second = first[first != second], second[first != second]
    return roots
