"""Adjacency lists, where each line starts with its vertex, and baskets, where the line is the vertex."""

import re
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._construct.csr import Chunk
from ..._construct.numbering import LEFT, number_codes, number_integers
from ..._graph import Graph, from_chunks, from_sides
from ..._utils.errors import InputError, Reading
from ..._utils.steps import slices
from ..detect import Start
from ..request import ONE_SET, TWO_SIDES, Request, excerpt
from ..scan.native import COMMENT_LINE, UNCLOSED_LINE, Scanner
from ..scan.rows import TextIds
from ..scan.text import Block, Text, decode
from .delimiters import spelled_delimiter, stated_delimiter
from .questions.header import HEADER, NO_HEADER
from .questions.strays import check_missing
from .table import Lists
from .text_ids import TextNumbering

NETWORKX_BANNER = re.compile(rb"#.*\n# GMT ")
HMETIS_SUFFIXES = (".hgr", ".hmetis")
# What may follow the vertex, and the start of a line that has it.
_MARKS = {":": r"[0-9]+\s*:(?!:)|[^:]+:(\s|$)", "->": r".+?->", "\t": r"[^\s,;|]+\t[^\t]*$"}
_ATTRIBUTES = re.compile(r"""[\s,;|]\{(\}|['"].*\})$""")
_UNSPLIT_ID = re.compile(r"[\[({]?[0-9.]+([\s,;:|]+[0-9.]+)+[\])}]?|[\[(][0-9]+|[0-9]+[\]),;:]")
_SNIFFED_LINES = 200


def looks_like_adjlist(start: Start) -> bool:
    """NetworkX's banner is known to be there. Its earliest versions put it above edge lists too."""
    lines = start.filled_lines[:_SNIFFED_LINES]
    rows = [re.split(r"[\s,;|]+", line) for line in lines]
    one_line_each = len({row[0] for row in rows}) == len(rows)
    return not any(map(_ATTRIBUTES.search, lines)) and (one_line_each or min(map(len, rows)) == 1)


def read_baskets(text: Text, request: Request) -> Graph:
    return read_adjlist(text, request, "baskets")


def read_adjlist(text: Text, request: Request, format: str = "adjlist") -> Graph:
    request.allow("lists of ids", "delimiter", "header")
    by_networkx = NETWORKX_BANNER.match(text.sample()[0]) is not None
    scanner = _choose_scanner(text, request, format)
    lists = _collect(list(text.scan(partial(_scan, scanner, format))))
    if lists.ids is not None:
        check_missing(lists.ids.tolist())
        odd = next(filter(_UNSPLIT_ID.fullmatch, lists.ids[: 1 << 16]), None)
        if odd and request.delimiter is None and not by_networkx:
            raise InputError(
                f"{excerpt(odd)} is no one id: give the delimiter, "
                "or remove any weights and brackets from the lists"
            )
    if by_networkx and format == "adjlist":
        starts = _starts(lists)
        if request.bipartite and np.isin(lists.items[starts], np.delete(lists.items, starts)).any():
            raise InputError(
                "NetworkX gives a line to the vertices of both sides, so its file has one set of vertices"
            )
        return adjacency_graph(lists, request, is_declared=True)
    if format == "baskets" and request.header is None and (hyperedges := _hmetis(lists, text.source.name)):
        request.note("hMETIS hypergraph")
        return _baskets_graph(hyperedges, request, 1)
    return lists_graph(lists, format, request)


def lists_graph(lists: Lists, format: str, request: Request) -> Graph:
    lists = _without_marks(lists, request, format)
    return _baskets_graph(lists, request, 0) if format == "baskets" else adjacency_graph(lists, request)


def _choose_scanner(text: Text, request: Request, format: str) -> Scanner:
    delimiter = stated_delimiter(text, request)
    lines = [line.strip() for line in decode(text.sample()[0]).split("\n")]
    lines = [re.sub(r"\s#\s.*", "", line) for line in lines if line[:1] not in "#%"][:_SNIFFED_LINES]
    if found := next(filter(_ATTRIBUTES.search, lines), None):
        raise InputError(
            f"{excerpt(found)} ends in an edge's attributes: read it as an edge list, "
            "or with networkx.read_multiline_adjlist"
        )
    if request.header or (request.header is None and _starts_with_names(lines)):
        request.note(f"skipped the line {excerpt(text.next_line(('#', '%')))}")
        del lines[:1]
    several = [line for line in lines if re.search(r"[\s,;|:>]", line)] if format == "adjlist" else []
    marks = (mark for mark, start in _MARKS.items() if all(re.match(start, line) for line in several))
    mark = next(marks, "") if several else ""
    if delimiter is None:
        delimiter = _find_delimiter([line.partition(mark)[2].strip() for line in lines] if mark else lines)
    request.note(
        f"{'baskets' if format == 'baskets' else 'adjacency list'} split at {spelled_delimiter(delimiter)}"
    )
    return Scanner(delimiter=delimiter, comments="#%", mark="" if mark == delimiter else mark)


def _starts_with_names(lines: list[str]) -> bool:
    """Know a line of words above numbers, and one such as "Item 1,Item 2" above other words."""
    names, below = re.findall(r"[^,;|\t]+", "".join(lines[:1])), "".join(lines[1:])
    if not (below and names and all(re.search(r"[^\W\d]", name) for name in names)):
        return False
    stems = {re.sub("[0-9]+", "", name).strip('" ') for name in names}
    is_numbered = len(names) > 2 and len(stems) == 1 and min(stems) not in below
    return is_numbered or not re.search(r"[^\W\d]", below)


def _find_delimiter(lines: list[str]) -> str:
    if all(re.fullmatch(r"[-0-9\s]*", line) for line in lines):
        return ""
    counts = {delimiter: sum(delimiter in line for line in lines) for delimiter in "\t,;|"}
    for delimiter, split in counts.items():
        only_spaced = sum(" " in line and delimiter not in line for line in lines)
        if 2 * split > max(counts.values()) and (split > only_spaced or delimiter in lines[0]):
            return delimiter
    return ""


def _scan(scanner: Scanner, format: str, block: Block) -> tuple[Any, NDArray[np.int64]]:
    """Return a block's ids, as integers if all are plain ones, and how many each line has."""
    values, widths, lines, plain = block.cells(scanner)
    if plain:
        filled = ~np.signbit(values)
        dtype = np.uint32 if values.max(initial=0) < 2**32 else np.int64
        ids: Any = (values if filled.all() else values[filled]).astype(dtype)
    else:
        text = np.empty(len(block.data), np.uint8)
        bounds = np.empty(len(block.data) + block.lines + 1, np.uint32)
        widths = np.empty(block.lines, np.int64)
        bounds = bounds[: scanner.fields(block.data, text, bounds, widths) + 1]
        if UNCLOSED_LINE in widths:
            raise block.fault(block.line + int(widths.argmin()), "a quote is never closed")
        widths, filled = widths[widths != COMMENT_LINE], bounds[1:] > bounds[:-1]
        ids = TextIds(text, bounds[np.append(True, filled)])
    if not filled.all():
        lines, widths = lines[widths > 0], widths[widths > 0]
        starts = widths.cumsum() - widths
        widths = np.add.reduceat(filled, starts, dtype=np.int64)
        if format == "adjlist" and (headless := (widths > 0) & ~filled[starts]).any():
            raise block.fault(int(lines[headless.argmax()]), "the vertex is missing")
    return ids, widths[widths > 0]


def _collect(blocks: list[tuple[Any, NDArray[np.int64]]]) -> Lists:
    lengths = np.concatenate([np.empty(0, np.int64), *(widths for _, widths in blocks)])
    if not any(isinstance(ids, TextIds) for ids, _ in blocks):
        return Lists(np.concatenate([np.empty(0, np.uint32), *(ids for ids, _ in blocks)]), lengths)
    numbering = TextNumbering()
    codes = np.concatenate(
        [
            numbering.codes(ids) if isinstance(ids, TextIds) else numbering.encode((ids, ids))[0]
            for ids, _ in blocks
        ]
    )
    if (integers := numbering.integers()) is not None:
        return Lists(integers[codes], lengths)
    chunks = [(codes, codes.copy())]
    texts = numbering.texts(chunks)
    return Lists(chunks[0][0], lengths, texts)


def _starts(lists: Lists) -> NDArray[np.int64]:
    starts: NDArray[np.int64] = lists.lengths.cumsum() - lists.lengths
    return starts


def _without(lists: Lists, places: NDArray[Any]) -> Lists:
    """Leave out the items at these places."""
    lost = np.bincount(_starts(lists).searchsorted(places, side="right") - 1, minlength=len(lists.lengths))
    lengths = lists.lengths - lost
    return Lists(np.delete(lists.items, places), lengths, lists.ids)


def _hmetis(lists: Lists, name: str) -> Lists | None:
    """Return the hyperedges, if the first line gives their number, the vertices and perhaps a code."""
    items, lengths, _ = lists
    may_give_sizes = lists.ids is None and len(lengths) and lengths[0] in (2, 3)
    sizes = items[: lengths[0]].tolist() if may_give_sizes else []
    code = sizes[2] if len(sizes) == 3 else 0
    if sizes and code in (0, 1, 10, 11) and len(lengths) == 1 + sizes[0] + code // 10 * sizes[1]:
        lists = Lists(items[len(sizes) : lengths[: sizes[0] + 1].sum()], lengths[1 : sizes[0] + 1])
        lists = _without(lists, _starts(lists)) if code % 10 else lists
        if lists.items.min(initial=1) >= 1 and lists.items.max(initial=0) <= sizes[1]:
            return lists
    if name.endswith(HMETIS_SUFFIXES):
        raise InputError(
            "the lines are not those that the hMETIS header gives, so the file is truncated or was edited"
        )
    return None


def _without_marks(lists: Lists, request: Request, format: str) -> Lists:
    """Leave out what some programs add: -1 at the end, and a length or a degree near the start."""
    if lists.ids is not None or not len(lists.lengths):
        return lists
    if lists.items.dtype.kind == "i" and len(marks := np.flatnonzero(lists.items < 0)) > 1:
        is_last = np.isin(marks + 1, np.append(marks, lists.lengths.cumsum()))
        if is_last.all() and (lists.items[marks] == -1).all():
            request.note("took -1 for the end of a list")
            lists = _without(lists, marks)
            lists = lists._replace(lengths=lists.lengths[lists.lengths >= (format == "adjlist")])
    items, lengths, starts = lists.items, lists.lengths, _starts(lists)
    if len(lengths) < 3 or not lengths.all():
        return lists
    if format == "adjlist" and request.header is None:
        _check_first_line(lists, request)
    # In a complete graph, vertex k may list the k vertices before it.
    if (items[starts] == lengths - 1).all() and len(np.unique(lengths)) < len(lengths):
        request.note("each line starts with its length")
        if format == "baskets":
            return _without(lists, starts)
        items[starts] = np.arange(len(lengths))
        return lists
    has_degrees = format == "adjlist" and lengths.min() > 1 and (items[starts + 1] == lengths - 2).all()
    # With few different degrees, the numbers could be the ids of hubs, unless a hub would list itself.
    if has_degrees and (len(np.unique(lengths)) > 2 or (items[starts] == items[starts + 1]).any()):
        request.note("the second number of each line is its degree")
        return _without(lists, starts + 1)
    return lists


def _check_first_line(lists: Lists, request: Request) -> None:
    """Refuse a short line that starts with the number of later lines, unless that is plainly its vertex."""
    items, lengths, _ = lists
    if len(lengths) < 4 or lengths[0] > 3 or items[0] != len(lengths) - 1:
        return
    if np.count_nonzero(items[_starts(lists)] == items[0]) > 1 or np.count_nonzero(items == items[0]) == 1:
        readings = [
            Reading(f"{first.meaning} ({side.meaning})", first.options | side.options)
            for side in (ONE_SET, TWO_SIDES)
            for first in (HEADER, NO_HEADER)
            if request.bipartite in (None, side.options["bipartite"])
        ]
        raise request.ambiguous("the first line may give the graph's size", *readings)


def _number(
    items: NDArray[Any], ids: NDArray[Any] | None, first: int = 0
) -> tuple[NDArray[np.uint32], NDArray[Any]]:
    """Return the items as vertex numbers from `first`, and the id of each vertex."""
    chunks: list[Chunk] = [(items[part],) * 2 for part in slices(len(items))]
    labels = number_integers(chunks, LEFT, first) if ids is None else number_codes(chunks, LEFT, ids, first)
    in_place = all(np.may_share_memory(chunk[0], items) for chunk in chunks) and items.dtype == np.uint32
    if not in_place:
        items = np.concatenate([np.empty(0, np.uint32), *(chunk[0] for chunk in chunks)])
    return items, labels


def _chunks(
    owners: NDArray[np.uint32], degrees: NDArray[np.int64], neighbours: NDArray[np.uint32]
) -> list[Chunk]:
    sources = owners.repeat(degrees)
    return [(sources[part], neighbours[part]) for part in slices(len(sources))]


def _baskets_graph(lists: Lists, request: Request, first: int) -> Graph:
    count = len(lists.lengths)
    if request.two_sides(True, "lines and their ids"):
        members, labels = _number(lists.items, lists.ids, count)
        return from_sides(
            _chunks(np.arange(count, dtype=np.uint32), lists.lengths, members),
            [np.arange(first, first + count), labels],
        )
    items = lists.items
    if lists.ids is not None:
        raise InputError("with one set of vertices, the ids in baskets must be the numbers of lines")
    # R and MATLAB count from 1.
    first = int(items.min(initial=1) >= 1 and items.max(initial=0) == count)
    numbered = np.insert(items.astype(np.int64), _starts(lists), np.arange(first, first + count))
    request.note(f"the lines are numbered from {first}")
    return adjacency_graph(Lists(numbered, lists.lengths + 1), request)


def adjacency_graph(lists: Lists, request: Request, *, is_declared: bool = False) -> Graph:
    starts, degrees = _starts(lists), lists.lengths - 1
    if request.two_sides(False):
        owners, left = _number(lists.items[starts], lists.ids)
        neighbours, right = _number(np.delete(lists.items, starts), lists.ids, len(left))
        return from_sides(_chunks(owners, degrees, neighbours), [left, right])
    numbers, labels = _number(lists.items, lists.ids)
    owners, entries = numbers[starts], int(degrees.sum())
    chunks = _chunks(owners, degrees, np.delete(numbers, starts))
    # An undirected graph lists each edge at both of its ends, or always at the earlier or the later.
    line_of = np.full(len(labels), len(owners))
    line_of[owners] = np.arange(len(owners))
    is_plain = is_declared or request.bipartite is not None or labels.dtype.kind == "O"
    pieces = [(u[part], v[part]) for u, v in chunks for part in slices(len(u), 1 << 16)]
    is_plain = is_plain or any(
        all(order(line_of[u], line_of[v]).all() for u, v in pieces) for order in (np.less, np.greater)
    )
    del pieces
    graph = from_chunks(chunks, [len(labels)], labels, matrix=True)
    if not is_plain and entries - sum(graph.dropped.values()) != 2 * graph.num_edges:
        cause = "the lists do not mirror each other, so they are a directed graph, or users with their items"
        raise request.ambiguous(
            cause, *((TWO_SIDES, ONE_SET) if graph.dropped["loops"] else (ONE_SET, TWO_SIDES))
        )
    return graph
