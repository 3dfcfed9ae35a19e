"""Reads a table as it was chosen to be read, and builds its graph."""

import contextlib
import functools
import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._construct.columns import join_labels, object_array
from ..._construct.csr import Chunk
from ..._construct.numbering import BOTH, LEFT, RIGHT, number_codes, number_integers
from ..._graph import Graph, assemble, from_sides, labels_of
from ..._utils.errors import AmbiguousInput, InputError, Reading
from ..request import EventColumns, Request, plural
from ..scan.text import Text
from .frame import Frame
from .lists import lists_graph
from .matrix import matrix_graph
from .names import runs_backwards
from .profile import TELLING_ROWS, Sample
from .questions import strays
from .questions.ends import kinds_of, local_ids
from .readings import Layout, choose, completed, settle
from .table import Edges, Table
from .text import TextTable
from .totals import Totals

AS_IT_IS = Reading("the rows that are there", {"format": "edgelist"})
_AT_BLANKS = Reading("rows split at blanks", {"delimiter": " "})
_STATED_EDGES = re.compile(
    r"(?i)\bEdges:\s*([0-9]{1,19})\b(?![,.*][0-9])|^%\s*([0-9]{1,19})\s+[0-9]+\s+[0-9]+$"
)


def read_text_table(text: Text, request: Request) -> Graph:
    return read_table(open_text_table(text, request), request)


def open_text_table(text: Text, request: Request) -> TextTable:
    request.allow("a table", "columns", "delimiter", "header")
    return TextTable(text, request)


def read_table(table: Table, request: Request) -> Graph:
    with offering_readings(table.sample, request):
        return build(table, choose(table.sample, request), request)


@contextlib.contextmanager
def offering_readings(sample: Sample, request: Request) -> Iterator[None]:
    try:
        yield
    except AmbiguousInput as error:
        raise completed(error, sample, request.events) from None


def build(table: Table, layout: Layout, request: Request) -> Graph:
    if request.events and layout.format != "edgelist":
        raise InputError(
            f"this count needs a row for each edge, and this table is in the format {layout.format}"
        )
    if layout.format == "matrix":
        return matrix_graph(table, layout, request)
    if isinstance(table, Frame) and layout.format != "edgelist":
        return lists_graph(table.lists(), layout.format, request)
    edges = _read_edges(table, layout, request)
    if request.events:
        table.values(layout, request.events)
    return edges_graph(edges, layout, request)


def _read_edges(table: Table, layout: Layout, request: Request) -> Edges:
    if len(layout.columns) == 4:
        return _typed_edges(table, layout, layout.ends, layout.columns[::2])
    if kinds := hidden_kinds(layout, request):
        typed = _typed_edges(table, layout, layout.columns, kinds).ids[0]
        if len({id for _, id in typed}) < len(typed):
            raise local_ids(layout.profile, layout.columns, kinds, request)
    return table.edges(layout, layout.columns)


def hidden_kinds(layout: Layout, request: Request) -> tuple[int, int] | None:
    """Return the columns of types, if rows past the first could still show that numbers are local to them."""
    profile = layout.profile
    is_open = (
        request.columns is None and not profile.sample.complete and not (layout.sides and layout.sides[0])
    )
    return kinds_of(profile, layout.columns) if is_open and profile[layout.columns[0]].numeric else None


def _typed_edges(table: Table, layout: Layout, ends: tuple[int, ...], kinds: tuple[int, ...]) -> Edges:
    """Read ends whose ids are pairs of a type and an id."""
    parts = [table.edges(layout, columns, again=True) for columns in (kinds, ends)]
    (kind_ids,), (end_ids,) = (number_edges(part, False) for part in parts)
    codes = [
        [np.concatenate([np.empty(0, np.uint64), *(chunk[end] for chunk in part.chunks)]) for end in BOTH]
        for part in parts
    ]
    if len(codes[0][0]) != len(codes[1][0]):
        raise InputError("some rows have ids and no types, or types and no ids")
    sources, targets = (kind << np.uint64(32) | id for kind, id in zip(*codes, strict=True))
    chunks = [(sources, targets)] if len(sources) else []
    keys = number_integers(chunks, BOTH)
    labels = zip(kind_ids[keys >> 32].tolist(), end_ids[keys & 2**32 - 1].tolist(), strict=True)
    return Edges(chunks, (object_array(list(labels)),))


def edges_graph(edges: Edges, layout: Layout, request: Request) -> Graph:
    chunks, ids = edges
    texts = ids[0] if ids and ids[0].dtype.kind == "O" else None

    def as_ids() -> Iterator[Chunk]:
        return ((ids[0][u], ids[0][v]) if len(ids) == 1 and texts is None else (u, v) for u, v in chunks)

    sample = layout.profile.sample
    for side in ids:
        if side.dtype.kind == "O" and not (sample.exact and sample.delimiter is None):
            strays.check_missing(side.tolist(), exact=sample.exact or sample.delimiter is None)
    totals = Totals(as_ids, sum(len(sources) for sources, _ in chunks), ids[0] if len(ids) == 2 else texts)
    chosen, layout = layout, settle(layout, totals, request)
    if layout.top.sizes != chosen.top.sizes:
        chunks[0] = chunks[0][0][1:], chunks[0][1][1:]
        chunks[:] = [chunk for chunk in chunks if len(chunk[0])]
        totals.rows -= 1
    labels = number_edges(edges, note_layout(layout, totals.rows, request))
    vertices = request.events and _take_events(request.events, chunks, labels, layout)
    # Events need no graph, so it is built for them only if a check asks about it.
    graph = functools.cache(lambda: from_sides(chunks, labels))
    sizes = list(map(len, labels))
    check_whole(layout, totals, sizes, lambda: (graph().num_edges, graph().dropped["loops"]), request)
    if request.columns is None and not sample.exact and any(side.dtype.kind == "O" for side in labels):
        _check_texts(graph(), labels, layout, request)
    if request.events and request.events.ends and _is_turned(layout, request):
        request.events.ends = request.events.ends[::-1]
    if layout.top.names:
        labels_of(vertices or graph()).column_names = tuple(map(layout.profile.name, layout.columns))
    return vertices or graph()


def _take_events(
    events: EventColumns, chunks: list[Chunk], sides: list[NDArray[Any]], layout: Layout
) -> Graph:
    """Keep the rows, and return their vertices as a graph with no edges."""
    sources, targets = (
        np.concatenate([np.empty(0, np.uint32), *(chunk[end] for chunk in chunks)]) for end in BOTH
    )
    events.ends = sources, targets
    if layout.profile.value_column is not None:
        events.described = layout.profile.describe(layout.profile.value_column)
        if sum(map(len, events.values)) > len(sources):  # The first row proved to give sizes.
            events.values[0] = events.values[0][1:]
    return without_edges(sides)


def without_edges(sides: list[NDArray[Any]]) -> Graph:
    labels, num_left = (sides[0], None) if len(sides) == 1 else (join_labels(sides), len(sides[0]))
    return assemble(np.zeros(len(labels) + 1, np.uint32), np.empty(0, np.uint32), labels, num_left)


def number_edges(edges: Edges, two_sides: bool) -> list[NDArray[Any]]:
    """Turn the chunks into vertex numbers, and return the ids of each side."""
    if len(edges.ids) == 2:
        return list(edges.ids)
    labels: list[NDArray[Any]] = []
    for ends in (LEFT, RIGHT) if two_sides else (BOTH,):
        first = sum(map(len, labels))
        labels.append(
            number_codes(edges.chunks, ends, edges.ids[0], first)
            if edges.ids
            else number_integers(edges.chunks, ends, first)
        )
    return labels


def _is_turned(layout: Layout, request: Request) -> bool:
    """Tell whether the arcs go from the second of the chosen columns to the first. Sides keep their order."""
    is_open = request.columns is None and not (layout.sides and layout.sides[0])
    return is_open and runs_backwards(*map(layout.profile.name, layout.columns))


def note_layout(layout: Layout, rows: int, request: Request) -> bool:
    """Say how an edge list was read, and return whether it has two sides."""
    if layout.top.titles:
        request.note(f"skipped {plural(layout.top.titles, 'title row')}")
    if layout.top.sizes:
        request.note("skipped a row of sizes")
    if rows and request.events and request.events.are_directed:
        source, target = map(layout.profile.describe, layout.ends)
        if _is_turned(layout, request):
            source, target = target, source
        request.note(f"arcs from {source} to {target}")
    else:
        request.note(f"edges in {layout.profile.describe(*layout.columns)}" if rows else "it holds no edges")
    return request.two_sides(*(layout.sides or (False, "")))


def check_whole(
    layout: Layout,
    totals: Totals,
    sizes: list[int],
    edges_and_loops: Callable[[], tuple[int, int]],
    request: Request,
) -> None:
    """Refuse a list that is shorter than a comment states, or that is not that of one graph."""
    comments = layout.profile.sample.comments
    if stated := next(filter(None, map(_STATED_EDGES.search, comments)), None):
        count, (edges, loops) = int(stated[1] or stated[2]), edges_and_loops()
        if count not in (totals.rows, edges, edges + loops, 2 * edges):
            fact = f"a comment gives {count:,} edges, and the file has {plural(totals.rows, 'row')}"
            if count > totals.rows and request.format != "edgelist":
                raise request.ambiguous(f"{fact}, so it may be cut short", AS_IT_IS)
            request.note(fact)
    if request.columns is None and request.format is None:
        profile, columns = layout.profile, layout.columns
        cause = strays.melted_matrix(profile, columns, sizes, totals.rows, lambda: edges_and_loops()[0])
        # Events with values are meant to repeat. For others, a quick look mostly saves building the graph.
        if not cause and (not request.events or (profile.value_column is None and totals.first_row_recurs)):
            cause = strays.many_graphs(profile, columns, sum(sizes), sum(edges_and_loops()), totals.rows)
        if cause:
            raise request.ambiguous(cause, strays.as_they_stand(profile, columns))


def _check_texts(graph: Graph, sides: list[NDArray[Any]], layout: Layout, request: Request) -> None:
    """Refuse text ids that seem to be something else: several ids, a gap, a twin or a row of names."""
    profile, columns, delimiter = layout.profile, layout.columns, layout.profile.sample.delimiter
    as_they_stand = strays.as_they_stand(profile, columns)
    # Under a header, a whole column of phone numbers is no accident.
    is_split = delimiter and not request.delimiter and not (profile.names and not profile[columns[1]].numeric)
    for side, degrees in zip(sides, np.split(np.diff(graph.indptr), [len(sides[0])]), strict=False):
        if len(side) and isinstance(side[0], str) and (delimiter or set(map(type, side)) == {str}):
            ids = side.tolist()
            if is_split and (cause := strays.joined_numbers(ids)):
                raise request.ambiguous(cause, *[_AT_BLANKS] * (delimiter == "\t"), as_they_stand)
            if cause := strays.common_gap(ids, degrees) or strays.look_alikes(ids):
                raise request.ambiguous(cause, as_they_stand)
    if not delimiter or sides[0].dtype.kind != "O" or graph.num_edges < TELLING_ROWS:
        return
    if cause := strays.second_header(graph, profile) or strays.vertex_section(graph, profile, columns):
        raise request.ambiguous(cause, as_they_stand)
