"""The tables of pandas, Polars and Arrow, which are read as the same table in a file is."""

import functools
import sys
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from ..._construct.columns import object_array
from ..._graph import Graph, labels_of, mirrored_of
from ..._utils.errors import AmbiguousInput, InputError, Reading
from .. import log_notes
from ..request import Request

if TYPE_CHECKING:
    from ..table.frame import Frame
    from ..table.profile import Sample

_TABLE_TYPES = {
    "pandas": ("DataFrame",),
    "polars": ("DataFrame", "LazyFrame"),
    "pyarrow": ("Table", "RecordBatch"),
}


def is_data_frame(source: Any) -> bool:
    return _library_of(source) is not None


def from_data_frame(table: Any, bipartite: bool | None, columns: Any, format: str | None) -> Graph:
    from ..table.build import read_table

    request = Request(format, bipartite, as_names(table, columns))
    if request.format not in (None, "edgelist", "adjlist", "baskets", "matrix"):
        raise InputError(
            f"the format of a table must be edgelist, adjlist, baskets or matrix, not {format!r}"
        )
    is_crosstab = _library_of(table) == "pandas" and table.index.name and table.columns.name
    if is_crosstab and columns is None and format is None:
        request.format = "matrix"
    graph = read_table(as_frame(table, request), request)
    request.note_dropped(graph.dropped, mirrored_of(graph))
    log_notes("the table", request.notes)
    return graph


def edge_columns(table: Any, graph: Graph) -> tuple[Any, Any]:
    """Return the columns that the graph came from, by name, or else the only ones that fit it."""
    from ..table.readings import choose

    request = Request(format="edgelist", bipartite=graph.num_left is not None)
    frame, names = as_frame(table, request), labels_of(graph).column_names
    is_known = names is not None and all((frame.sample.names or []).count(name) == 1 for name in names)

    def ids_in(columns: Any) -> tuple[Any, Any]:
        request.columns = columns
        layout = choose(frame.sample, request)
        if len(layout.columns) == 2:
            return frame.whole_columns(layout, layout.columns)
        kinds, ids = (frame.whole_columns(layout, layout.columns[at::2]) for at in (0, 1))
        sources, targets = (list(zip(kinds[end].tolist(), ids[end].tolist(), strict=True)) for end in (0, 1))
        return object_array(sources), object_array(targets)

    if is_known or frame.sample.width == 2:
        return ids_in(names if is_known else None)
    fitting = _fitting_columns(frame.sample, graph)
    if len(fitting) < 2:
        return ids_in(fitting[0] if fitting else None)
    spelled = (" and ".join(repr((frame.sample.names or [])[at]) for at in pair) for pair in fitting)
    readings = [
        Reading(f"the columns {text}", {"pairs": ids_in(pair)})
        for text, pair in zip(spelled, fitting[:4], strict=False)
    ]
    raise AmbiguousInput(
        "several columns of pairs hold ids of this graph: pass the two that you mean", readings
    )


def _fitting_columns(sample: "Sample", graph: Graph) -> list[tuple[int, int]]:
    """Return the pairs of columns whose first rows are all edges, or else those that mostly hold vertices."""
    from ..table.frame import spelled
    from ..table.profile import Profile
    from ..table.questions.fitness import candidate_pairs, flaws_of

    profile, labels = Profile(sample, 0, sample.names), labels_of(graph)
    sides = [labels.vertices_on(side) for side in ([None] if graph.num_left is None else ["left", "right"])]
    pairs = candidate_pairs(profile)
    pairs += [pair[::-1] for pair in pairs] * (len(sides) == 2)
    wanted = {cell for pair in pairs for at in pair for cell in profile[at].counts}
    numbers = [
        {
            text: at
            for at, label in enumerate(labels.array[side].tolist(), side.start)
            if (text := spelled(label)) in wanted
        }
        for side in sides
    ]
    known, edges = [], []
    for i, j in pairs:
        rows = [
            (numbers[0].get(u), numbers[-1].get(v))
            for u, v in zip(profile[i].cells, profile[j].cells, strict=True)
        ]
        ends = [(u, v) for u, v in rows if u is not None and v is not None]
        if 2 * len(ends) > len(rows) and not flaws_of(profile, (i, j)):
            known.append((i, j))
        joined = (u == v or v in graph.indices[graph.indptr[u] : graph.indptr[u + 1]] for u, v in ends)
        if len(ends) == len(rows) and any(u != v for u, v in ends) and all(joined):
            edges.append((i, j))
    return [pair for pair in edges if pair in known] or edges or known


def _library_of(source: Any) -> str | None:
    for library, names in _TABLE_TYPES.items():
        if library in sys.modules:
            types = tuple(getattr(sys.modules[library], name, ()) for name in names)
            if isinstance(source, types):
                return library
    return None


def as_names(table: Any, columns: Any) -> Any:
    """In pandas an integer can be the name of a column, and then that is what it means."""
    if _library_of(table) != "pandas" or not isinstance(columns, list | tuple):
        return columns
    names = table.columns.tolist()
    return list(map(str, columns)) if all(column in names for column in columns) else columns


def as_frame(table: Any, request: Request) -> "Frame":
    from ..table.frame import Frame, arrow_cells, sample_of
    from ..table.profile import SAMPLE_ROWS

    library = _library_of(table)
    if type(table).__name__ == "LazyFrame":
        raise InputError("a LazyFrame has no rows yet: pass frame.collect()")
    layouts = {"pandas": _pandas_layout, "polars": _polars_layout, "pyarrow": _arrow_layout}
    names, index, column_at = layouts[str(library)](table)
    if len(names) < 2:
        raise InputError(f"an edge needs two columns, but the table has only {names}")

    def first_cells(at: int) -> list[Any]:
        column: Any = column_at(at)
        head = getattr(column, "iloc", column)[:SAMPLE_ROWS]
        return arrow_cells(head) if library == "pyarrow" else list(head.to_list())

    sample = sample_of(list(map(str, names)), len(names), len(table), first_cells, index)
    sample.in_memory = True
    return Frame(sample, lambda columns: iter([list(map(column_at, columns))]), request)


_Layout = tuple[list[Any], Sequence[int], Callable[[int], Any]]


def _pandas_layout(table: Any) -> _Layout:
    """Return the names, the positions of the index, and a way to the columns. The index comes last."""
    names, width = table.columns.tolist(), table.shape[1]
    # Three edges with weights make a square table too.
    is_square = width > 3 and table.index.equals(table.columns)
    if type(table.index).__name__ != "RangeIndex" or table.index.name is not None or is_square:
        levels = enumerate(table.index.names)
        names += [f"__index_level_{level}__" if name is None else name for level, name in levels]

    @functools.cache
    def column_at(at: int) -> Any:
        return table.iloc[:, at] if at < width else table.index.get_level_values(at - width)

    return names, range(width, len(names)), column_at


def _polars_layout(table: Any) -> _Layout:
    return table.columns, (), table.to_series


def _arrow_layout(table: Any) -> _Layout:
    names = table.schema.names
    stored = (table.schema.pandas_metadata or {}).get("index_columns", [])
    return names, [names.index(name) for name in stored if name in names], table.column
