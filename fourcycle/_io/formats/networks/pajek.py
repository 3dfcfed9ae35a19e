"""Pajek's networks and projects, and Infomap's dialect of them.

igraph's parser reports success after it has stopped at a line that it does not know. The sections are
rows of numbers, so the native scanners read them instead.
"""

import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...._construct.csr import Chunk, check_vertex_count
from ...._graph import Graph
from ...._utils.errors import InputError
from ...request import LineError, Request
from ...scan.native import Scanner, count_lines
from ...scan.rows import Rows
from ...scan.text import Block, Text, decode
from ..sized import check_claimed_vertices
from .network import Network

_HEADING = re.compile(rb"[ \t]*\*([0-9]?[A-Za-z]+)(.*)\n")
_SIZES = re.compile(rb"\s*+(?:([0-9]{1,15})(?:\s++([0-9]{1,15}))?)?\s*+(?:[%#].*)?")
# A name in quotes, among which a backslash may escape one, or else a word.
_NAME = rb'(?:"([^"\n]*+(?:(?<=\\)"(?=[^"\n]*+")[^"\n]*+)*+)"|(\S*+))'
_VERTEX = re.compile(rb"(?m)^[ \t]*+\+?([0-9]{1,15})(?!\S)[ \t]*+" + _NAME)
_RELATION = re.compile(rb"(?m)^[ \t]*+[0-9]++[ \t]*+:")
_TWO_NUMBERS = re.compile(rb"(?m)^[ \t]*+[0-9]++[ \t:]++-?[0-9]")
# A line in which no word starts with a digit.
_PROSE = re.compile(rb"(?:[ \t]*+[^\s0-9]\S*+)++[ \t]*+\n")

_PAIRS = {"arcs", "edges", "links", "bipartite"}
_LISTS = {"arcslist", "edgeslist"}
_DIRECTED = {"arcs", "arcslist", "matrix"}
# In a project, each of these has a *Vertices of its own.
_COMPANIONS = {"partition", "vector", "permutation", "cluster", "hierarchy"}
_OTHER_NETWORKS = {"states", "multilayer", "multiplex", "intra", "inter", "paths", "3grams", "events"}
_SEVERAL = "the Pajek file holds several networks, and the second starts here: save the one to read"


def read_pajek(text: Text, request: Request) -> Graph:
    request.allow("a Pajek file")
    reader, size = _Reader(request), 0
    for block in text.blocks():
        size += len(block.data)
        for piece in _cut_at_headings(block):
            if isinstance(piece, Block):
                reader.read_rows(piece)
            else:
                reader.start_section(*piece)
    reader.end_section()
    if not reader.has_rows:
        raise InputError(
            "the Pajek file lacks *Vertices, or *Edges, *Arcs or *Matrix, so it may be truncated"
        )
    check_claimed_vertices(reader.count, size // len("1 1\n"))
    numbers = sorted(reader.names) if len(reader.names) == reader.count else []
    kinds = set(filter(reader.has_rows.get, reader.has_rows))
    return Network(
        "Pajek",
        reader.count,
        reader.chunks,
        directed=bool(kinds) and kinds <= _DIRECTED,
        names=[[decode(reader.names[number]) for number in numbers], numbers],
        num_left=reader.num_left,
        sides_need="*Vertices needs a second number, which counts the vertices of the first mode",
    ).to_graph(request)


def _cut_at_headings(block: Block) -> Iterator[Block | tuple[str, bytes, int]]:
    """Yield runs of rows, and each heading's word, the rest of its line, and its line number."""
    data, done, searched, line = bytes(block.data), 0, 0, block.line
    while (star := data.find(b"*", searched)) >= 0:
        start, searched = data.rfind(b"\n", 0, star) + 1, data.index(b"\n", star) + 1
        if heading := _HEADING.match(data, start):
            if start > done:
                rows = block.data[done:start]
                yield Block(rows, line, count_lines(rows))
                line += count_lines(rows)
            yield heading[1].decode().lower(), heading[2], line
            done, line = searched, line + 1
    if done < len(data):
        yield Block(block.data[done:], line, block.line + block.lines - line)


class _Reader:
    """Takes the headings and rows of a file in turn."""

    def __init__(self, request: Request) -> None:
        self.count, self.names, self.chunks = 0, dict[int, bytes](), list[Chunk]()
        self.num_left: int | None = None
        self.has_rows: dict[str, bool] = {}  # For each kind of section of edges that the file has.
        self._own_numbers: NDArray[np.int64] | None = None  # Infomap lets a file list any numbers.
        self._request, self._vertices_lines, self._has_title = request, list[int](), False
        self._prose: LineError | None = None
        # The current section: its heading, and how many edges or matrix values it has had.
        self._kind, self._line, self._sizes, self._entries = "", 0, list[int](), 0

    def start_section(self, kind: str, title: bytes, line: int) -> None:
        self.end_section()
        sizes, previous = _SIZES.fullmatch(title), self._kind
        self._kind, self._line, self._entries, self._prose = kind, line, 0, None
        self._sizes = list(map(int, filter(None, sizes.groups()))) if sizes else []
        if kind == "network":
            if self._has_title or self.has_rows:
                raise self._fault(_SEVERAL)
            self._has_title = True
        elif kind == "vertices" and previous in _COMPANIONS:
            self._kind = "values"
        elif kind == "vertices":
            self._vertices_lines.append(line)
            self._start_vertices(sizes is not None)
        elif kind in _PAIRS | _LISTS | {"matrix"}:
            self._start_edges()
        elif kind in _OTHER_NETWORKS:
            raise self._fault("layers, states and events are not read: save the edges to count under *Edges")

    def _fault(self, problem: str) -> LineError:
        return LineError(self._line, problem)

    def _start_vertices(self, has_sizes: bool) -> None:
        if len(self._vertices_lines) > 1:
            self._kind = "values"  # This is a partition without its heading, unless edges follow.
            return
        self.count, num_left = [*self._sizes, 0, 0][:2]
        if not has_sizes or num_left > self.count:
            raise self._fault("expected the number of vertices, and perhaps of those in the first mode")
        check_vertex_count(self.count)
        self.num_left = num_left or None

    def _start_edges(self) -> None:
        if not self._vertices_lines:
            raise self._fault("the Pajek file lacks *Vertices before its edges")
        if len(self._vertices_lines) > 1:
            raise LineError(self._vertices_lines[1], _SEVERAL)
        self.has_rows.setdefault(self._kind, False)
        if self._kind == "bipartite":
            if len(self._sizes) != 1:
                raise self._fault("expected the first vertex of the second side after *Bipartite")
            own, first = self._own_numbers, self._sizes.pop()
            self.num_left = (
                min(max(first - 1, 0), self.count) if own is None else int(own.searchsorted(first))
            )

    def end_section(self) -> None:
        has_names = self._kind == "vertices" and self.names
        if has_names and not 1 <= min(self.names) <= max(self.names) <= self.count:
            if self._sizes and len(self.names) != self.count:
                raise self._fault(f"expected vertices from 1 to {self.count} below this line")
            self._own_numbers, self.count = np.array(sorted(self.names), np.int64), len(self.names)
        elif self._kind == "matrix" and self._entries != (wanted := math.prod(self._matrix_shape())):
            raise self._fault(f"the Pajek matrix needs {wanted:,} values, but has {self._entries:,}")
        elif self._kind in _PAIRS and len(self._sizes) == 1 and self._entries < self._sizes[0]:
            raise self._fault(
                f"this gives {self._sizes[0]:,} edges, but {self._entries:,} follow, so it is truncated"
            )

    def read_rows(self, block: Block) -> None:
        if self._kind == "vertices":
            # A row with no number holds no edge. It is most often the rest of a name with a line break in it.
            rows, known = _VERTEX.findall(block.data), len(self.names)
            self.names.update((int(number), quoted or bare) for number, quoted, bare in rows)
            if len(self.names) < known + len(rows):
                raise self._fault(
                    "*Vertices lists a vertex twice; if edges start there, put *Edges above them"
                )
        elif self._kind == "matrix":
            self._read_matrix(block)
        elif self._kind in _PAIRS | _LISTS and not self._prose:
            self._read_until_prose(block)
        elif self._kind not in {"", "network", "values", *_COMPANIONS} and _TWO_NUMBERS.search(block.data):
            raise self._prose or self._fault("this section is unknown: name it *Edges if its rows are edges")

    def _read_until_prose(self, block: Block) -> None:
        """A line of prose is a fault among the edges, but no edge is lost if it comes after the last."""
        try:
            self._read_edges(block)
        except LineError as fault:
            rest = bytes(block.data).split(b"\n", fault.line - block.line)[-1]
            if not _PROSE.match(rest):
                raise
            if fault.line > block.line:
                self._read_edges(Block(block.data[: -len(rest)], block.line, fault.line - block.line))
            if not self.chunks:
                raise
            self._request.note("skipped the text after the last edge")
            self._prose = fault
            self.read_rows(block._replace(data=memoryview(rest)))

    def _read_edges(self, block: Block) -> None:
        if b":" in (data := bytes(block.data)):
            block = block._replace(data=memoryview(_RELATION.sub(b"", data)))
        if self._kind in _PAIRS and self._own_numbers is None:
            return self._add(*Rows(comments="%#").scan_indices((self.count, self.count), block)[1])
        values, widths, lines, _ = block.cells(Scanner(comments="%#/"))
        widths, lines = widths[widths > 0], lines[widths > 0]
        firsts = widths.cumsum() - widths
        if self._kind in _LISTS:
            # In a list, a minus sign only turns a line into an arc.
            ends = self._positions(np.abs(values))
            sources, targets = ends[firsts].repeat(widths - 1), np.delete(ends, firsts)
            faulty = np.minimum.reduceat(ends, firsts) < 0
        else:
            sources, targets = self._positions(values[firsts]), self._positions(values[firsts + (widths > 1)])
            faulty = (widths < 2) | (sources < 0) | (targets < 0)
        if faulty.any():
            raise block.fault(int(lines[faulty.argmax()]), "expected the numbers of vertices")
        return self._add(sources, targets)

    def _positions(self, numbers: NDArray[np.float64]) -> NDArray[np.int64]:
        """Return the position of each of these vertices, or -1 if there is no such vertex."""
        if self._own_numbers is None:
            known = (numbers >= 1) & (numbers <= self.count) & (numbers == np.floor(numbers))
            return np.where(known, numbers - 1, -1).astype(np.int64)
        places = self._own_numbers.searchsorted(numbers).clip(max=self.count - 1)
        return np.where(self._own_numbers[places] == numbers, places, -1)

    def _read_matrix(self, block: Block) -> None:
        values, (height, width) = block.numbers().values, self._matrix_shape()
        entries = self._entries + len(values)
        if len(values) and entries <= height * width:
            rows, columns = np.divmod(np.flatnonzero(values) + self._entries, width)
            self._add(rows, columns + (self.num_left or 0))
        self._entries = entries

    def _matrix_shape(self) -> tuple[int, int]:
        return (self.num_left, self.count - self.num_left) if self.num_left else (self.count, self.count)

    def _add(self, sources: NDArray[Any], targets: NDArray[Any]) -> None:
        if len(sources):
            self.chunks.append((sources.astype(np.uint32), targets.astype(np.uint32)))
            self.has_rows[self._kind], self._entries = True, self._entries + len(sources)
