"""The pairs of vertices with the most common neighbours."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..._engine import _groups
from ..._engine._calls import Call
from ..._graph import Graph, labels_of
from ..._io import as_graph
from ..._utils.checks import check_fits, positive_integer
from ..._utils.errors import InputError
from ..._utils.resources import Resources
from ..._utils.types import Counts, Path, Report, Vertices
from ..neighbourhoods import degrees_of, row_of, wedges_from
from ..tables.libraries import TableLibrary
from ..tables.rows import Batch

_BYTES_PER_ENTRY = 4
_BYTES_PER_VERTEX = 40
# A worker has a counter and a place in a list for each vertex. Its pairs are in a heap, and then in a list.
_WORKER_BYTES_PER_VERTEX = 8
_WORKER_BYTES_PER_PAIR = 48
_ENTRIES_WORTH_A_THREAD = 1 << 15
_BYTES_PER_PARTNER = 80
_WEDGES_AT_ONCE = 1 << 20

# Each is a function of the number of common neighbours, and of the two degrees.
PAIR_MEASURES: dict[str, Callable[[Counts, Counts, Counts], Any]] = {
    "common_neighbors": lambda common, one, other: common,
    "cycles": lambda common, one, other: (common // 2) * (common - 1 + common % 2),
    "jaccard": lambda common, one, other: common / (one + other - common),
    "cosine": lambda common, one, other: common / np.sqrt(one * other.astype(float)),
}


def pair_table(
    graph: Any,
    *,
    vertex: Any = None,
    measures: str | Sequence[str] = ("common_neighbors", "cycles"),
    top: int = 20,
    side: str | None = None,
    library: str = "pandas",
    threads: int | None = None,
    progress: bool = False,
    max_memory: int | str | None = None,
    scratch_dir: Path | None = None,
) -> Any:
    """Find the pairs of vertices with the most common neighbours, exactly, whether adjacent or not.

    Parameters
    ----------
    graph, library, threads, progress, max_memory, scratch_dir
        As for `vertex_table`.
    vertex : id, optional
        Find the best partners of this vertex, by the first measure, at the cost of its neighbourhood alone.
    measures : str or sequence of str, default ("common_neighbors", "cycles")
        Any of those, ``"jaccard"`` and ``"cosine"``. The last two can come first only with `vertex`.
    top : int, default 20
        The most pairs to return. A pair with no common neighbour is never among them.
    side : {"left", "right"}, optional
        Look only at this side of a bipartite graph, or find `vertex` there.

    Returns
    -------
    pandas.DataFrame, polars.DataFrame or pyarrow.Table
        The columns are ``first``, ``second``, and the measures. ``cycles`` counts the
        4-cycles that have the pair as opposite corners. If the pairs come from two sides, a last column
        gives each one's ``side``. The best pair comes first, and ties are in vertex order.

    Examples
    --------
    >>> fc.pair_table(fc.generators.grid(2, 3), top=2)
       first  second  common_neighbors  cycles
    0      0       4                 2       1
    1      1       3                 2       1
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    top, maker = positive_integer(top, "top"), TableLibrary(library)
    names, graph = checked_pair_measures(measures, vertex is not None), as_graph(graph)
    corner = None if vertex is None else labels_of(graph).find_one(vertex, side)
    rows = pair_rows(graph, corner, names, top, side, resources)
    if corner is not None and graph.num_left is not None:
        side = "left" if corner < graph.num_left else "right"
    return maker.labelled(graph, rows, {"first": side, "second": side})


def checked_pair_measures(measures: Any, has_vertex: bool) -> list[str]:
    names = list(measures) if isinstance(measures, list | tuple) else [measures]
    if not names or not all(isinstance(name, str) and name in PAIR_MEASURES for name in names):
        raise InputError(f"the measures of pairs must be among {', '.join(PAIR_MEASURES)}, not {measures!r}")
    if not has_vertex and names[0] in ("jaccard", "cosine"):
        raise InputError(f"only the partners of one vertex can be ranked by {names[0]}: give that vertex")
    return names


def pair_rows(
    graph: Graph, vertex: int | None, names: list[str], top: int, side: str | None, resources: Resources
) -> Batch:
    """Return the columns of `pair_table`, with vertex numbers."""
    if vertex is None:
        first, second, common = _best_pairs(graph, top, side, resources)
    else:
        second, common = _partners(graph, vertex, resources)
        first = np.full(len(second), vertex, np.uint32)
        # A cosine is ranked by its square, in which equal fractions are equal numbers.
        degrees = degrees_of(graph, first), degrees_of(graph, second)
        ranking = (
            common**2.0 / degrees[1] if names[0] == "cosine" else PAIR_MEASURES[names[0]](common, *degrees)
        )
        best = np.argsort(-ranking, kind="stable")[:top]
        first, second, common = first[best], second[best], common[best]
    degrees = degrees_of(graph, first), degrees_of(graph, second)
    rows = {"first": first, "second": second}
    rows |= {name: PAIR_MEASURES[name](common, *degrees) for name in names}
    if graph.num_left is not None and side is None:
        rows["side"] = (first >= graph.num_left).view(np.uint8)
    return rows


def _partners(graph: Graph, vertex: int, resources: Resources) -> tuple[Vertices, Counts]:
    wedges = int(degrees_of(graph, row_of(graph, vertex)).sum())
    check_fits(_BYTES_PER_PARTNER * min(wedges, graph.num_vertices + _WEDGES_AT_ONCE), resources.budget())
    if wedges < graph.num_vertices:
        return np.unique(np.concatenate([far for _, far in wedges_from(graph, vertex)]), return_counts=True)
    common = np.zeros(graph.num_vertices, np.int64)
    for _, far in wedges_from(graph, vertex):
        np.add.at(common, far, 1)
    return np.flatnonzero(common).astype(np.uint32), common[common > 0]


def _best_pairs(
    graph: Graph, top: int, side: str | None, resources: Resources
) -> tuple[Vertices, Vertices, Counts]:
    vertices, degrees = labels_of(graph).vertices_on(side), graph.degrees
    wedges = np.square(degrees, dtype=float).sum() / 2
    top = max(min(top, math.comb(vertices.stop - vertices.start, 2), int(wedges)), 1)
    threads = _threads_within_budget(graph, top, resources)
    degrees = degrees[vertices]

    def best_among(chosen: Any, least: int, report: Report | None = None) -> Vertices:
        candidates, pairs = (vertices.start + chosen).astype(np.uint32), np.empty((top, 3), np.uint32)
        call = Call(graph.indptr, graph.indices, threads, report)
        return pairs[: _groups.top_pairs(call, candidates, least, pairs) if len(candidates) else 0]

    # The pairs among a few hubs set a bar, and no vertex of lower degree can be in a better pair.
    least, hubs = 1, 256 + 4 * math.isqrt(top)
    if len(degrees) > 2 * hubs:
        trial = best_among(np.sort(np.argpartition(degrees, -hubs)[-hubs:]), least)
        least = int(trial[-1, 2]) if len(trial) == top else least
    with resources.bar("pairing") as report:
        first, second, common = best_among(np.flatnonzero(degrees >= least), least, report).T
    return first, second, common.astype(np.int64)


def _threads_within_budget(graph: Graph, top: int, resources: Resources) -> int:
    shared = _BYTES_PER_ENTRY * len(graph.indices) + _BYTES_PER_VERTEX * graph.num_vertices
    per_worker = _WORKER_BYTES_PER_VERTEX * graph.num_vertices + _WORKER_BYTES_PER_PAIR * top
    budget = resources.budget()
    check_fits(shared + per_worker, budget)
    useful = 1 + len(graph.indices) // _ENTRIES_WORTH_A_THREAD
    return min(resources.thread_count(), (budget - shared) // per_worker, useful)
