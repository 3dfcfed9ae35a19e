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
from ..lengths import checked_length
from ..listing import cycle_batches
from ..neighbourhoods import row_of
from ..pairs import edge_ends
from .libraries import TableLibrary
from .rows import SIDES, Batch, joined, row_count

# A vertex's number, and then its id.
_BYTES_PER_CELL = 12
_COPIES = 3
_LONGEST = 1 << 14  # As many columns as a spreadsheet has.


def cycle_table(
    graph: Any,
    *,
    length: int = 4,
    induced: bool = False,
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
    """Make a table with a row for each cycle. `iter_cycles` is for more cycles than fit in memory.

    Parameters
    ----------
    graph, library, threads, progress, max_memory, scratch_dir
        As for `vertex_table`.
    length, induced
        As for `count`.
    vertex : id, optional
        Keep only the cycles through this vertex. For 4-cycles, that costs its neighbourhood alone.
    edge : (id, id), optional
        The same for an edge. It is (left, right) if the sides share an id.
    side : {"left", "right"}, optional
        Where to find `vertex`, if both sides have that id.
    limit : int, optional
        Stop after so many cycles.

    Returns
    -------
    pandas.DataFrame, polars.DataFrame or pyarrow.Table
        The ids are in cyclic order, in ``v1``, ``v2`` and so on, or with two sides in ``left1``, ``right1``,
        ``left2`` and so on. The order of the rows is unspecified.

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
    length = checked_width(checked_length(length))
    graph = as_graph(graph)
    corner = None if vertex is None else labels_of(graph).find_one(vertex, side)
    ends = None if edge is None else _edge(graph, edge)
    # The engine lists from a ranked copy of the graph, and the paper's method from the graph itself.
    has_room = _COPIES * (graph.indices.nbytes + graph.indptr.nbytes) <= resources.budget()
    check_fits(4 * graph.num_vertices, resources.budget())
    method, size = "auto" if has_room else "array", min(limit or BLOCK, BLOCK)
    batches = cycle_batches(graph, length, induced, corner, ends, size, method, resources)
    room, row_bytes = Resources().budget(), length * _BYTES_PER_CELL
    is_quick_to_count = length <= (4 if induced else 6) and corner is None and ends is None
    if is_quick_to_count and (limit is None or limit * row_bytes > room):
        rows = count_into(None, graph, "total", resources, length=length, induced=induced)
        check_fits(min(rows, limit or rows) * row_bytes, room)
    parts, rows = [], 0
    for batch in cycle_rows(graph, length, batches, limit):
        parts.append(batch)
        check_fits((rows := rows + row_count(batch)) * row_bytes, room)
    table = joined(parts, rows)
    del parts
    return maker.labelled(graph, table, corner_columns(length, graph.num_left is not None))


def checked_width(length: int) -> int:
    if length > _LONGEST:
        raise InputError(f"a table has a column for each vertex, so length may be {_LONGEST:,} at most")
    return length


def corner_columns(length: int, has_sides: bool) -> dict[str, str | None]:
    """Return the name of the column for each vertex of a cycle, and the side that it keeps to."""
    if not has_sides:
        return dict.fromkeys(f"v{place + 1}" for place in range(length))
    return {f"{SIDES[place % 2]}{place // 2 + 1}": SIDES[place % 2] for place in range(length)}


def cycle_rows(graph: Graph, length: int, batches: Iterator[Vertices], limit: int | None) -> Iterator[Batch]:
    """Yield a row for each cycle. With two sides, each starts on the left, so a column has one side."""
    names = corner_columns(length, graph.num_left is not None)
    for cycles in itertools.chain([np.empty((0, length), np.uint32)], batches):
        columns = cycles[:limit].T
        if graph.num_left is not None:
            columns = np.where(columns[0] < graph.num_left, columns, np.roll(columns, -1, axis=0))
        yield dict(zip(names, columns, strict=True))
        if limit is not None and (limit := limit - columns.shape[1]) == 0:
            return


def _edge(graph: Graph, edge: Any) -> tuple[int, int]:
    if not isinstance(edge, tuple | list) or len(edge) != 2:
        raise InputError(f"edge must be a pair of ids, not {edge!r}")
    u, v = (int(ends[0]) for ends in edge_ends(graph, ([edge[0]], [edge[1]]), True))
    if v not in row_of(graph, u):
        raise InputError(f"no edge joins {edge[0]!r} and {edge[1]!r}")
    return u, v
