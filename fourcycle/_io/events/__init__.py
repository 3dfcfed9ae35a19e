"""Reads the rows of a table as *events*: arcs in their order, with their repeats, and perhaps a value."""

import operator
import os
import sys
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._construct.columns import label_array, object_array
from ..._graph import Graph
from ..._utils.errors import InputError
from ..._utils.resources import Resources
from ..._utils.types import Vertices
from ..detect import detect, load
from ..objects.data_frames import as_frame, as_names, is_data_frame
from ..objects.rows import may_be_pairs
from ..open.paths import opened
from ..request import EventColumns, Request, plural
from ..table.build import read_table, without_edges
from ..table.frame import Frame, sample_of
from ..table.profile import SAMPLE_ROWS
from .cells import Cells

_TABLE_FORMATS = ("edgelist", "konect", "parquet", "xlsx", "json", "npy", "npz", "mat")
_NEEDS_TABLE = "this count needs a table with a row for each edge"


class Events(NamedTuple):
    vertices: Graph  # It has the ids and the sides, and no edges.
    sources: Vertices
    targets: Vertices
    values: Cells
    has_ends: NDArray[np.bool_] | None  # If some rows of the input have neither end, a mask of the others.
    request: Request

    def input_rows(self, events: Any) -> Any:
        return events if self.has_ends is None else np.flatnonzero(self.has_ends)[events]


def read_events(
    source: Any, value_column: Any, resources: Resources, *, needs_directions: bool, **options: Any
) -> Events:
    """Read a file, a table in memory, or another library's graph. `options` are those of `read`."""
    found = EventColumns(_checked_column(value_column), needs_directions)
    if is_data_frame(source):
        options["columns"] = as_names(source, options.get("columns"))
        (found.value_column,) = (
            as_names(source, [found.value_column]) if value_column is not None else (None,)
        )
    request = Request(**options, events=found)
    if isinstance(source, str | os.PathLike):
        vertices = _from_file(source, request, resources)
    elif is_data_frame(source) or isinstance(source, np.ndarray) or may_be_pairs(source):
        request.allow("a table in memory", "columns")
        vertices = read_table(
            as_frame(source, request) if is_data_frame(source) else _frame_of(source, request), request
        )
    else:
        vertices = _from_library(source, found, request)
    if found.ends is None:
        raise InputError(f"{_NEEDS_TABLE}, and this file holds a whole graph")
    sources, targets = found.ends
    loops = int(np.count_nonzero(sources == targets))
    request.note(f"{plural(len(sources), 'row')}; dropped {plural(loops, 'loop') if loops else 'nothing'}")
    values = Cells(found.values, found.described, found.has_ends)
    return Events(vertices, sources, targets, values, found.has_ends, request)


def _checked_column(column: Any) -> str | int | None:
    if column is None or isinstance(column, str):
        return column
    if isinstance(column, bool) or not isinstance(column, int | np.integer) or not 0 <= column < 2**20:
        raise InputError(
            f"a sign or a time is named by its column's name, or its position from 0, not {column!r:.60}"
        )
    return operator.index(column)


def _from_file(path: Any, request: Request, resources: Resources) -> Graph:
    with opened(path, request, resources.progress, resources.scratch_dir) as source:
        format, content = detect(source, request)
        if format.name not in _TABLE_FORMATS:
            raise InputError(f"{_NEEDS_TABLE}, and this file is in the format {format.name}")
        vertices: Graph = load(format.reader)(content, request)
    return vertices


def _frame_of(rows: Any, request: Request) -> Frame:
    """Take an array or a list of rows for a table. Only named tuples give it a header."""
    if isinstance(rows, np.ndarray):
        if rows.ndim != 2 or rows.shape[1] < 2 or len(rows) in (2, rows.shape[1]):
            raise InputError(
                f"{_NEEDS_TABLE}, which an array of shape {rows.shape} may not be: pass its rows as a list"
            )
        names, columns = None, list(rows.T)
    else:
        rows = list(rows)
        are_rows = all(issubclass(kind, tuple | list) for kind in set(map(type, rows)))
        if not are_rows or len(widths := set(map(len, rows))) > 1 or widths & {0, 1}:
            raise InputError(
                f"{_NEEDS_TABLE}: give a list of tuples of one length, or a data frame of records"
            )
        names = list(getattr(rows[0], "_fields", ())) or None if rows else None
        columns = list(map(list, zip(*rows, strict=True))) or [[]] * (2 + (request.value_column is not None))
    sample = sample_of(names, len(columns), len(rows), lambda at: list(columns[at][:SAMPLE_ROWS]))
    sample.in_memory, request.format = True, request.format or "edgelist"
    return Frame(sample, lambda positions: iter([[columns[at] for at in positions]]), request)


def _is_graph_of(graph: Any, library: str) -> bool:
    return isinstance(graph, getattr(sys.modules.get(library), "Graph", ()))


def _from_library(graph: Any, found: EventColumns, request: Request) -> Graph:
    """The attributes of the edges are the columns, and the rows are in the order of the graph's own edges."""
    name = found.value_column
    if _is_graph_of(graph, "networkx"):
        labels, edges = list(graph), list(graph.edges(data=name if name is not None else False))
        number = {label: at for at, label in enumerate(labels)}
        ends = [(number[edge[0]], number[edge[1]]) for edge in edges]
        values = [edge[-1] for edge in edges]
    elif _is_graph_of(graph, "igraph"):
        labels = graph.vs["name"] if "name" in graph.vs.attributes() else []
        labels = labels if len(set(labels) - {None}) == graph.vcount() else list(range(graph.vcount()))
        ends = graph.get_edgelist()
        values = graph.es[name] if name in graph.es.attributes() else [None] * len(ends)
    else:
        raise InputError(
            f"{_NEEDS_TABLE}, or a graph of NetworkX or igraph, and not a {type(graph).__name__}"
        )
    if found.are_directed and not graph.is_directed():
        raise InputError("this count needs the directions of the edges, and this graph is undirected")
    for option in request.given:
        raise InputError(f"the option {option} does not apply to a graph, whose edges say what they join")
    sources, targets = np.array(ends, np.uint32).reshape(-1, 2).T.copy()
    found.ends, found.described = (sources, targets), f"the attribute {name!r}"
    found.values = [] if name is None else [object_array(values)]
    return without_edges([label_array(labels)])
