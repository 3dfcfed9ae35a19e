"""Converts any graph file to .fcg, and an edge list of integers within a memory budget."""

import itertools
import os
from collections.abc import Iterator
from typing import Any

from .._construct.csr import Chunk
from .._construct.numbering import id_range
from .._graph import Graph, mirrored_of
from .._io.detect import detect, load
from .._io.formats import konect
from .._io.open.paths import opened
from .._io.request import LineError, Request
from .._io.scan.rows import TextIds
from .._io.scan.text import BLOCK_BYTES, Text
from .._io.table import build
from .._io.table.readings import Layout, choose, settle
from .._io.table.table import Edges
from .._io.table.text import TextTable
from .._io.table.text_ids import TextNumbering
from .._utils.atomic import atomic_write
from .._utils.checks import format_size
from .._utils.errors import InputError
from .._utils.resources import Resources
from .._utils.scratch import Scratch
from .large_lists import LargeList

MIN_BUDGET = 8 << 20
# The modules that reading loads, the threads' stacks and a decompressor's state.
_FIXED_BYTES = 4 << 20
# Up to sixteen blocks are in hand, and each may grow fourfold as 64-bit ids.
_BLOCKS_IN_BUDGET = 192
# Bounds on what building in memory takes: 64-bit ids beside the CSR, a hash table caught as it
# grows, and Python's strings with a dict of them.
_BYTES_PER_ROW = 32
_BYTES_PER_INTEGER = 96
_BYTES_PER_TEXT = 200


def convert(
    source: Any,
    target: str | os.PathLike[str],
    resources: Resources | None = None,
    **options: Any,
) -> list[str]:
    """Write `source` as the .fcg file `target`, and return phrases that say how it was read.

    Scratch files go beside the target by default, because the system's folder may live in memory.
    """
    resources = resources or Resources()
    request, budget = Request(**options), resources.budget()
    if budget < MIN_BUDGET:
        raise MemoryError(
            f"converting needs {format_size(MIN_BUDGET)}, but the budget is {format_size(budget)}"
        )
    if source != "-" and os.path.exists(target) and os.path.samefile(source, target):
        raise InputError(f"{os.fspath(target)} is the input, and an output never replaces that")
    folder = resources.scratch_dir or os.path.dirname(os.path.abspath(target))
    if not os.path.isdir(folder):
        raise InputError(f"there is no folder {folder}")

    with Scratch(folder) as scratch, opened(source, request, resources.progress, folder) as file:
        format, content = detect(file, request)
        is_list = format.name in ("edgelist", "konect")
        if is_list and isinstance(content, Text) and not konect.is_dynamic(content):
            content.block_bytes = min((budget - _FIXED_BYTES) // _BLOCKS_IN_BUDGET, BLOCK_BYTES)
            is_konect = format.name == "konect" and konect.is_specified(content, request)
            graph = _Conversion(request, budget - _FIXED_BYTES, scratch, is_konect).run(
                content, target, resources
            )
        else:
            request.note("read whole, as the budget holds only for edge lists")
            graph = load(format.reader)(content, request)
    if graph is not None:
        graph.save(target)
        request.note_dropped(graph.dropped, mirrored_of(graph))
    return request.notes


class _Conversion:
    """Reads a table of text, and keeps its rows in memory while that is sure to fit."""

    def __init__(self, request: Request, budget: int, scratch: Scratch, is_konect: bool) -> None:
        self._request, self._budget, self._scratch, self._is_konect = request, budget, scratch, is_konect

    def run(self, text: Text, target: Any, resources: Resources) -> Graph | None:
        """Return the graph, or else write it from the rows on disk."""
        request = self._request
        table, specified = (
            konect.open_konect(text, request)
            if self._is_konect
            else (build.open_text_table(text, request), None)
        )
        with build.offering_readings(table.sample, request):
            layout = specified or choose(table.sample, request)
            if len(layout.columns) != 2 or build.hidden_kinds(layout, request):
                request.note("read whole, as the budget holds only for plain edge lists")
                return build.build(table, layout, request)
            rows = self._read(table, layout)
            if isinstance(rows, Edges):
                return (konect.konect_graph if specified else build.edges_graph)(rows, layout, request)
            table.check_rows(layout)
            totals = rows.totals()
            chosen, layout = layout, specified or settle(layout, totals, request)
            if layout.top.sizes != chosen.top.sizes:
                rows.drop_first_row()
                totals.rows -= 1
            two_sides = build.note_layout(layout, totals.rows, request)
            request.note("sorted on disk")
            with resources.bar("sorting") as report, atomic_write(target) as output:
                edges, dropped = rows.write(output, two_sides, report)
                if specified:
                    highest = [high for _, high in rows.ranges]
                    konect.check_sizes(
                        layout,
                        (totals.rows, edges + dropped.loops),
                        highest if two_sides else [max(highest)],
                        request,
                    )
                else:
                    build.check_whole(layout, totals, rows.sizes, lambda: (edges, dropped.loops), request)
        request.note_dropped(dropped._asdict(), None)
        return None

    def _read(self, table: TextTable, layout: Layout) -> Edges | LargeList:
        blocks, numbering = table.blocks(layout, layout.columns), TextNumbering()
        held: list[Chunk | TextIds] = []
        rows, text_bytes, lowest, highest = 0, 0, 2**64, -(2**63)
        for block in blocks:
            held.append(block)
            if (chunk := _as_integers(table, block)) is None:
                return table.collect(
                    layout, self._watched(table, itertools.chain(_drain(held), blocks), numbering), numbering
                )
            low, high = id_range([chunk])
            rows, lowest, highest = rows + len(chunk[0]), min(lowest, low), max(highest, high)
            text_bytes += block.text.nbytes + block.bounds.nbytes if isinstance(block, TextIds) else 0
            vertices = min(
                2 * rows,
                (highest - lowest + 1) * (1 + bool(layout.top.names or (layout.sides and layout.sides[0]))),
            )
            per_vertex = _BYTES_PER_TEXT if text_bytes else _BYTES_PER_INTEGER
            if text_bytes + _BYTES_PER_ROW * rows + per_vertex * vertices > self._budget * 3 // 4:
                break
        else:
            return table.collect(layout, _drain(held), numbering)

        large = LargeList(self._scratch, self._budget)
        for block in itertools.chain(_drain(held), blocks):
            if (chunk := _as_integers(table, block)) is None:
                raise _too_large_for_text(table)
            large.add(chunk)
        return large

    def _watched(
        self, table: TextTable, blocks: Iterator[Chunk | TextIds], numbering: TextNumbering
    ) -> Iterator[Chunk | TextIds]:
        for block in blocks:
            yield block
            labels = 2 * numbering.table.nbytes + _BYTES_PER_TEXT * len(numbering.table)
            if _BYTES_PER_ROW * table.rows.tally["rows"] + labels > self._budget:
                raise _too_large_for_text(table)


def _drain(held: list[Chunk | TextIds]) -> Iterator[Chunk | TextIds]:
    held.reverse()
    while held:
        yield held.pop()


def _as_integers(table: TextTable, block: Chunk | TextIds) -> Chunk | None:
    if not isinstance(block, TextIds):
        return block
    if table.quotes_mark_text:
        return None
    numbering = TextNumbering()
    sources, targets = numbering.encode(block)
    integers = numbering.integers()
    return None if integers is None else (integers[sources], integers[targets])


def _too_large_for_text(table: TextTable) -> InputError:
    return LineError(
        table.rows.first_text_line,
        "from here on, not all ids are plain integers; text ids must fit in memory, and these do not: "
        "raise --max-memory",
    )
