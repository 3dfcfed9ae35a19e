"""Measures as tables in the user's own ids."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._construct.columns import as_column, join_labels, pieces
from ..._graph import Graph, labels_of
from ..._io import as_graph
from ..._io.objects.rows import graph_and_pairs
from ..._utils.checks import positive_integer
from ..._utils.resources import Resources
from ..._utils.types import Path
from ..measures import Item, checked_names, measure_columns
from ..pairs import checked_missing, edge_positions, for_pairs
from .libraries import TableLibrary
from .rows import joined, measure_rows


def vertex_table(
    graph: Any,
    *,
    measures: str | Sequence[str] = ("cycles",),
    side: str | None = None,
    top: int | None = None,
    library: str = "pandas",
    threads: int | None = None,
    progress: bool = False,
    max_memory: int | str | None = None,
    scratch_dir: Path | None = None,
) -> Any:
    """Make a table with a row for each vertex.

    Parameters
    ----------
    graph, threads, progress, max_memory, scratch_dir
        As for `count`.
    measures : str or sequence of str, default ("cycles",)
        Any of ``"cycles"``, ``"degree"``, ``"square_clustering"``, ``"tip"``, ``"induced"`` and
        ``"orbits"``. For another length than 4, write ``"cycles_5"``, ``"induced_6"`` and so on.
    side : {"left", "right"}, optional
        Keep only this side of a bipartite graph.
    top : int, optional
        Keep so many rows: those with the highest first measure, highest first. Ties are in vertex order.
    library : {"pandas", "polars", "pyarrow"}, default "pandas"

    Returns
    -------
    pandas.DataFrame, polars.DataFrame or pyarrow.Table
        The column ``vertex`` has your ids, and a bipartite graph also has ``side``. The measures follow.

    Examples
    --------
    >>> fc.vertex_table(fc.generators.grid(3, 3), measures=["cycles", "degree"], top=2)
       vertex  cycles  degree
    0       4       4       4
    1       1       2       3
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    return _table(graph, "vertex", measures, side, top, library, resources)


def edge_table(
    graph: Any,
    *,
    measures: str | Sequence[str] = ("cycles",),
    pairs: Any = None,
    missing: int | None = None,
    top: int | None = None,
    library: str = "pandas",
    threads: int | None = None,
    progress: bool = False,
    max_memory: int | str | None = None,
    scratch_dir: Path | None = None,
) -> Any:
    """Make a table with a row for each edge, in the order that `count_per_edge` has.

    Parameters
    ----------
    graph, top, library, threads, progress, max_memory, scratch_dir
        As for `vertex_table`.
    measures : str or sequence of str, default ("cycles",)
        Any of ``"cycles"``, ``"wing"``, ``"induced"`` and ``"orbits"``, or such as ``"cycles_5"``.
    pairs, missing
        As for `count_per_edge`. With `top`, the default is each edge once, even for a table.

    Returns
    -------
    pandas.DataFrame, polars.DataFrame or pyarrow.Table
        Your ids are in ``source`` and ``target``, or for a bipartite graph in ``left_side`` and
        ``right_side``. The measures follow.

    Examples
    --------
    >>> fc.edge_table(fc.generators.grid(2, 3), top=1)
       source  target  cycles
    0       1       4       2
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    missing, names = checked_missing(missing, pairs), checked_names(measures, "edge")
    maker = TableLibrary(library)
    graph, ends = (
        (as_graph(graph), None) if top is not None and pairs is None else graph_and_pairs(graph, pairs)
    )
    if ends is None:
        return _table(graph, "edge", measures, None, top, library, resources)
    rows = slice(None if top is None else positive_integer(top, "top"))
    positions = edge_positions(graph, ends, strict=missing is None)
    columns = measure_columns(graph, "edge", names, resources)
    values = {name: for_pairs(column, positions, missing) for name, column in columns.items()}
    order = rows if top is None else np.argsort(~next(iter(values.values())), kind="stable")[rows]
    ids = (join_labels(list(pieces(as_column(column, "pairs"), "pairs"))) for column in ends)
    table = dict(zip(_id_columns(graph, "edge", None), ids, strict=True)) | values
    return maker.table({name: column[order] for name, column in table.items()})


def _table(
    source: Any,
    item: Item,
    measures: str | Sequence[str],
    side: str | None,
    top: int | None,
    library: str,
    resources: Resources,
) -> Any:
    names, maker = checked_names(measures, item), TableLibrary(library)
    top = None if top is None else positive_integer(top, "top")
    graph = as_graph(source)
    first_vertex = labels_of(graph).vertices_on(side).start
    columns = measure_columns(graph, item, names, resources, side)
    table = joined(*measure_rows(graph, item, columns, first_vertex, top))
    return maker.labelled(graph, table, _id_columns(graph, item, side))


def _id_columns(graph: Graph, item: Item, side: str | None) -> dict[str, str | None]:
    """Return the columns that hold vertices, and the side that each keeps to."""
    if item == "vertex":
        return {"vertex": side}
    if graph.num_left is None:
        return {"source": None, "target": None}
    return {"left_side": "left", "right_side": "right"}
