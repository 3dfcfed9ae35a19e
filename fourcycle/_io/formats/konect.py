"""KONECT files: a banner, an optional size line, and rows of numbers split at any white space."""

import dataclasses
import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..._construct.csr import Chunk
from ..._graph import Graph, from_sides
from ..._utils.errors import InputError
from ..request import LineError, Request
from ..scan.text import Block, Text
from ..table.build import AS_IT_IS, build, note_layout, number_edges, open_text_table, read_text_table
from ..table.readings import Layout, choose
from ..table.table import Edges
from ..table.text import TextTable

_START = re.compile(rb"(?:[ \t]*(?:%.*)?\n)*+[ \t]*[0-9]+[ \t]+[0-9]+\s")
_DYNAMIC = re.compile(rb"(?i)\s*%+\s*(\w+)[ \t]+dynamic")
_UNDIRECTED = re.compile(rb"(?i)\s*%+\s*sym")
_SIZES = re.compile(r"%\s*([0-9]{1,19})(?:\s+([0-9]{1,19})\s+([0-9]{1,19}))?")


def is_specified(text: Text, request: Request) -> bool:
    """Tell whether the rows are as KONECT specifies. Other files borrow the banner."""
    plain = request.columns in (None, (0, 1)) and request.delimiter in (None, " ") and not request.header
    return plain and _START.match(text.sample()[0]) is not None


def is_dynamic(text: Text) -> bool:
    return _DYNAMIC.match(text.sample()[0]) is not None


def open_konect(text: Text, request: Request) -> tuple[TextTable, Layout]:
    """Answer every question of a table as the specification does."""
    request.note("KONECT")
    specified = dataclasses.replace(request, format="konect", columns=(0, 1), delimiter=" ", header=False)
    specified.notes = request.notes
    table = open_text_table(text, specified)
    layout = choose(table.sample, specified)
    return table, layout._replace(sides=layout.sides or (False, ""))


def read_konect(text: Text, request: Request) -> Graph:
    dynamic = _DYNAMIC.match(text.sample()[0])
    if not is_specified(text, request):
        if dynamic and re.search(rb"[\s,;]-1\b", text.sample()[0]):
            raise request.ambiguous(
                "rows with -1 remove edges, but these rows are not as KONECT specifies", AS_IT_IS
            )
        return read_text_table(text, request)
    table, layout = open_konect(text, request)
    if request.events and request.events.are_directed and _UNDIRECTED.match(text.sample()[0]):
        raise request.ambiguous(
            "this count needs directions, and the file says 'sym', which means none", AS_IT_IS
        )
    if request.events:
        return build(table, layout, request)
    if not dynamic:
        return konect_graph(table.edges(layout, (0, 1)), layout, request)
    edges, adds, times = _read_events(text)
    return konect_graph(
        edges, layout, request, partial(_last_added, adds, times, dynamic[1].lower() == b"asym", request)
    )


def konect_graph(
    edges: Edges, layout: Layout, request: Request, keep: Callable[[Chunk], Chunk] | None = None
) -> Graph:
    """Build from all the rows, or from those that `keep` returns. Vertices that lose their edges stay."""
    rows = sum(len(sources) for sources, _ in edges.chunks)
    labels = number_edges(edges, note_layout(layout, rows, request))
    if keep:
        edges.chunks[:] = map(keep, edges.chunks)
    graph = from_sides(edges.chunks, labels)
    highest = [int(side[-1]) for side in labels if side.dtype.kind != "O" and len(side)]
    check_sizes(layout, (rows, graph.num_edges + graph.dropped["loops"]), highest, request)
    return graph


def check_sizes(layout: Layout, counts: Sequence[int], highest: Sequence[int], request: Request) -> None:
    """Compare the size line with the ways to count the edges, and with each side's greatest id."""
    if not (sizes := _SIZES.fullmatch("".join(layout.profile.sample.comments[1:2]))):
        return
    if int(sizes[1]) not in counts:
        cause = (
            f"the size line gives {int(sizes[1]):,} edges, but the file has {counts[0]:,}, "
            "so it is truncated or was edited"
        )
        raise request.ambiguous(cause, AS_IT_IS)
    limits = [int(size) for size in sizes.groups()[1:] if size and request.bipartite is None]
    for found, limit in zip(highest, limits if len(highest) == 2 else sorted(limits)[1:], strict=False):
        if found > limit:
            raise InputError(f"the size line gives {limit:,} vertices, but one id is {found}")


def _read_events(text: Text) -> tuple[Edges, Any, Any]:
    """Read a dynamic network's rows: the two ids, whether the row adds its edge, and its time or NaN."""
    columns = [[np.empty(0)] for _ in range(4)]
    for values, widths, lines, _ in text.scan(Block.numbers):
        starts, lines, widths = (array[widths > 0] for array in (widths.cumsum() - widths, lines, widths))
        for at, absent in enumerate((-1, -1, 1, np.nan) if len(starts) else ()):
            columns[at].append(found := np.where(widths > at, values.take(starts + at, mode="clip"), absent))
            if at < 2 and (faulty := (found < 0) | (found >= 2**53) | (found != np.floor(found))).any():
                raise LineError(int(lines[faulty.argmax()]), "expected two ids that are whole numbers")
    sources, targets, signs, times = map(np.concatenate, columns)
    return Edges([(sources.astype(np.int64), targets.astype(np.int64))]), signs >= 0, times


def _last_added(adds: Any, times: Any, directed: bool, request: Request, chunk: Chunk) -> Chunk:
    """Keep the edges whose last event added them. In a directed network, each direction has its own."""
    if adds.all():
        return chunk
    sources, targets = chunk
    if not directed:
        sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
    keys = sources.astype(np.uint64) << np.uint64(32) | targets
    order = np.lexsort((keys,) if np.isnan(times).any() else (times, keys))
    last = order[np.append(keys[order[1:]] != keys[order[:-1]], True)]
    kept = last[adds[last]]
    request.note(f"the network at its end, without {len(last) - len(kept):,} removed")
    return sources[kept], targets[kept]
