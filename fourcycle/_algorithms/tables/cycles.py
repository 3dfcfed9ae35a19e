"""The cycles themselves, as a table in the user's own ids."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._graph import Graph, labels_of
from ..._io import as_graph
from ..._utils.checks import check_fits, natural_number
from ..._utils.errors import InputError
from ..._utils.resources import Resources
from ..._utils.steps import BLOCK
from ..._utils.types import Path, Vertices
from ..counting import count_into
from ..listing import iter_cycles
from ..neighbourhoods import row_of
from ..pairs import edge_ends
from .libraries import TableLibrary
from .rows import Batch, joined, row_count

_NAMES = dict.fromkeys(("v1", "v2", "v3", "v4"))
_SIDED_NAMES = {"left1": "left", "right1": "right", "left2": "left", "right2": "right"}
# Four vertex numbers, and then their ids.
_BYTES_PER_ROW = 48
_COPIES = 3


def cycle_table(
    graph: Any,
    *,
    vertex: Any = None,
    edge: tuple[Any, Any] | None = None,
    side: str | None = None,
    limit: int | None = None,
    library: str = "pandas",
    threads: int | None = None,
    progress: bool = False,
    max_memory: int | str | None = None,
    scratch_dir: Path | None = None,
) -> Any:
    """Make a table with a row for each 4-cycle. `iter_cycles` is for more cycles than fit in memory.

    Parameters
    ----------
    graph, library, threads, progress, max_memory, scratch_dir
        As for `vertex_table`.
    vertex : id, optional
        Keep only the cycles through this vertex, at the cost of its neighbourhood alone.
    edge : (id, id), optional
        The same for an edge. It is (left, right) if the sides share an id.
    side : {"left", "right"}, optional
        Where to find `vertex`, if both sides have that id.
    limit : int, optional
        Stop after so many cycles.

    Returns
    -------
    pandas.DataFrame, polars.DataFrame or pyarrow.Table
        The ids are in cyclic order, in ``v1`` to ``v4``, or with two sides in ``left1``, ``right1``,
        ``left2`` and ``right2``. The order of the rows is unspecified.

    Raises
    ------
    MemoryError
        If the table would not fit in the free memory.

    Examples
    --------
    >>> len(fc.cycle_table(fc.generators.grid(3, 3), vertex=1))
    2
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    limit, maker = None if limit is None else natural_number(limit, "limit"), TableLibrary(library)
    if side is not None and vertex is None:
        raise InputError("side says where to find the id of vertex, so it needs that option")
    graph = as_graph(graph)
    corner = None if vertex is None else labels_of(graph).find_one(vertex, side)
    ends = None if edge is None else _edge(graph, edge)
    # The engine lists from a ranked copy of the graph, and the paper's method from the graph itself.
    has_room = _COPIES * (graph.indices.nbytes + graph.indptr.nbytes) <= resources.budget()
    check_fits(4 * graph.num_vertices, resources.budget())
    method, size = "auto" if has_room else "array", min(limit or BLOCK, BLOCK)
    batches = iter_cycles(graph, batch_size=size, method=method, vertex=corner, edge=ends, threads=threads)
    room = Resources().budget()
    if corner is None and ends is None and (limit is None or limit * _BYTES_PER_ROW > room):
        rows = count_into(None, graph, "total", resources)
        check_fits(min(rows, limit or rows) * _BYTES_PER_ROW, room)
    parts, rows = [], 0
    for batch in cycle_rows(graph, batches, limit):
        parts.append(batch)
        check_fits((rows := rows + row_count(batch)) * _BYTES_PER_ROW, room)
    table = joined(parts, rows)
    del parts
    return maker.labelled(graph, table, _NAMES if graph.num_left is None else _SIDED_NAMES)


def cycle_rows(graph: Graph, batches: Iterator[Vertices], limit: int | None) -> Iterator[Batch]:
    """Yield a row for each cycle. With two sides, each starts on the left, so a column has one side."""
    for cycles in itertools.chain([np.empty((0, 4), np.uint32)], batches):
        columns = cycles[:limit].T
        if graph.num_left is not None:
            columns = np.where(columns[0] < graph.num_left, columns, np.roll(columns, -1, axis=0))
        yield dict(zip(_NAMES if graph.num_left is None else _SIDED_NAMES, columns, strict=True))
        if limit is not None and (limit := limit - columns.shape[1]) == 0:
            return


def _edge(graph: Graph, edge: Any) -> tuple[int, int]:
    if not isinstance(edge, tuple | list) or len(edge) != 2:
        raise InputError(f"edge must be a pair of ids, not {edge!r}")
    u, v = (int(ends[0]) for ends in edge_ends(graph, ([edge[0]], [edge[1]]), True))
    if v not in row_of(graph, u):
        raise InputError(f"no edge joins {edge[0]!r} and {edge[1]!r}")
    return u, v
