"""A table as text: how its lines are split, and its rows read by the native scanners."""

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ..._construct.csr import Chunk
from ..._construct.numbering import id_range, integer_type
from ..._utils.errors import InputError
from ..open.parts import Parts
from ..request import EventColumns, LineError, Request, plural
from ..scan.native import MAX_LINE_BYTES, Scanner
from ..scan.rows import Rows, TextIds
from ..scan.text import Block, Text, decode, long_line
from .delimiters import are_rows, find_syntax, is_tag_row, spelled_delimiter, split_lines
from .names import named_pairs
from .profile import NUMBER, SAMPLE_ROWS, Profile, Sample
from .questions.ends import reading_of
from .questions.header import has_numeric_ids, usual_width
from .questions.shapes import ADJACENCY_LIST, BASKETS
from .readings import Layout
from .table import Cells, Edges
from .text_ids import TextNumbering

_PASSED_OVER = {
    "repeated_headers": "skipped the header again on {}",
    "vertex_rows": "skipped {} with neither end",
    "total_rows": "skipped {} of totals",
    "marked_lines": "{} that could be an edge or a comment started with # or %",
}
_CLOCK = re.compile("[0-9]{1,2}:[0-9]{2}.*")
_OWN_HEADERS = (["source", "target"], ["left_side", "right_side"])


class TextTable:
    def __init__(self, text: Text, request: Request) -> None:
        self.text, self._request = text, request
        self._delimiter, self._quote = find_syntax(text, request)
        data, complete = text.sample()
        if not data and not complete:
            raise long_line(text.line)
        records, remarks = split_lines(data, self._delimiter, self._quote, SAMPLE_ROWS)
        if request.delimiter and len(records) > 1 and all(len(record.fields) == 1 for record in records):
            raise InputError(f"the delimiter {request.delimiter!r} is in none of the first rows")
        width = usual_width([record.fields for record in records or remarks])
        tags = [remark for remark in remarks if is_tag_row(remark.fields, width)]
        self._marked_rows = are_rows(tags, records)
        heads_matrix = request.format == "matrix" and tags and not has_numeric_ids(tags[0].fields[1:])
        if self._marked_rows or heads_matrix:
            records = sorted(records + tags, key=lambda record: record.start)
        self._data, self._records, self._held = data, records, list[Block]()
        self._tags = [tag.start for tag in tags]
        first = records[0].start if records else len(data)
        self.sample = Sample(
            [record.fields for record in records],
            complete and len(records) < SAMPLE_ROWS,
            delimiter=self._delimiter or " ",
            comments=[
                decode(data[remark.start : remark.end]).strip() for remark in remarks if remark.start < first
            ],
            after_gap={at for at, record in enumerate(records) if record.after_gap},
            quoted=set(re.findall(r'"([^"\n]*)"', decode(data[:8192]))),
        )
        if len(records) > 1 and records[0].fields in _OWN_HEADERS:
            self.sample.exact = data[records[0].start] != data[records[1].start] == ord('"')
        if isinstance(parts := text.source, Parts):
            self._add_keys(parts)

    def _add_keys(self, parts: Parts) -> None:
        """Give each row the values that the names of its subfolders hold."""
        sample, line, done = self.sample, self.text.line, 0
        sample.starts_each_part = parts.repeats_first_line
        for keys in parts.keys:
            for name, value in keys.items():
                sample.keys.setdefault(name, set()).add(value)
        for record in self._records if sample.keys else ():
            line, done = line + self._data.count(b"\n", done, record.start), record.start
            record.fields.extend(parts.keys[parts.part_at(line)].get(name, "") for name in sample.keys)

    def _skip_top(self, layout: Layout) -> None:
        """Use up what stands above the data. A lone line with a mark there names the columns."""
        top, records = layout.top, self._records
        start = records[top.skipped - 1].end if top.skipped else 0
        if top.skipped < len(records) and top.header is None and (top.names or len(self._tags) == 1):
            start = records[top.skipped].start
        self.text.skip(start)
        self._request.note(f"split at {spelled_delimiter(self._delimiter)}")

    def start_rows(self, layout: Layout, columns: tuple[int, ...]) -> Rows:
        """Make the scanner of two columns. A key is in no row, so the other column stands in for it."""
        top, profile = layout.top, layout.profile
        if not self._held:
            self._skip_top(layout)
        width = profile.width - len(self.sample.keys)
        in_rows = [at for at in columns if not width <= at < profile.width] or [0]
        header = self._records[top.header] if top.header is not None else None
        # A later copy of the header is skipped, unless it could be an edge.
        self._header_line = b""
        if header and not has_numeric_ids(header.fields):
            has_numbers = any(profile[at].numeric for at in (columns[0], profile.width - 1))
            if has_numbers or named_pairs(header.fields):
                self._header_line = self._data[header.start : header.end]
        is_named = self._request.columns is not None or layout.names_ends(columns)
        self.rows = Rows(
            (in_rows[0], in_rows[-1]),
            self._value_column(profile, width),
            delimiter=self._delimiter,
            quote=self._quote,
            comments="#%",
            header=self._header_line,
            width=width,
            marked_rows=self._marked_rows or bool(header and self._delimiter and not profile[0].numeric),
            vertex_rows=is_named and len(in_rows) == 2,
        )
        return self.rows

    def _value_column(self, profile: Profile, width: int) -> int | None:
        if (at := profile.value_column) is None:
            return None
        if at >= max([profile.width, *profile.widths]) and profile.rows:
            raise InputError(f"the table has no column {at} (counted from 0)")
        if width <= at < profile.width:
            raise InputError(
                f"{profile.describe(at)} is only in the names of subfolders: write it in the rows"
            )
        if not self._delimiter and profile[at].calendar == "dates" and profile[at + 1].holds(_CLOCK):
            raise InputError(
                f"a blank splits each time in {profile.describe(at)}: quote it, or join its parts by T"
            )
        return at

    def values(self, layout: Layout, events: EventColumns) -> None:
        events.values, self.rows.values = self.rows.values, []

    def blocks(
        self, layout: Layout, columns: tuple[int, ...], again: bool = False
    ) -> Iterator[Chunk | TextIds]:
        rows, keys = self.start_rows(layout, columns), list(self.sample.keys)
        key_at = dict(enumerate(keys, layout.profile.width - len(keys)))
        key_of = list(map(key_at.get, columns))
        if not (again or self._held or any(key_of)):
            yield from rows.ids(self.text)
            return
        blocks: Iterable[Block] = self._held or self.text.blocks(MAX_LINE_BYTES, rows.scanner)
        if again:
            self._held = blocks = list(blocks)
        for block, values in self._by_part(blocks) if any(key_of) else zip(blocks, itertools.repeat({})):
            rows.first_text_line |= any(key_of)
            found, ids = rows.scan_ids(block)
            rows.record(block, found)
            if found["rows"] and any(key_of):
                yield _with_keys(ids, [key and values.get(key, "") for key in key_of], block)
            elif found["rows"]:
                yield ids

    def _by_part(self, blocks: Iterable[Block]) -> Iterator[tuple[Block, dict[str, str]]]:
        parts: Any = self.text.source
        for block in blocks:
            starts = [0, *(np.flatnonzero(np.frombuffer(block.data, np.uint8) == ord("\n")) + 1).tolist()]
            cuts = {line - block.line for line in parts.first_lines if 0 < line - block.line < block.lines}
            for first, stop in itertools.pairwise([0, *sorted(cuts), block.lines]):
                piece = Block(block.data[starts[first] : starts[stop]], block.line + first, stop - first)
                yield piece, parts.keys[parts.part_at(piece.line)]

    @property
    def quotes_mark_text(self) -> bool:
        """A writer that leaves its header bare quotes an id to have it taken exactly, as "1.0" beside 1."""
        return (
            bool(self._header_line and self.rows.tally["quoted_texts"])
            and self._quote.encode() not in self._header_line
        )

    def edges(self, layout: Layout, columns: tuple[int, ...], *, again: bool = False) -> Edges:
        return self.collect(layout, self.blocks(layout, columns, again), TextNumbering())

    def collect(self, layout: Layout, blocks: Iterable[Chunk | TextIds], numbering: TextNumbering) -> Edges:
        chunks: list[Any] = []
        encoded = 0
        for block in blocks:
            chunks.append(block)
            if encoded or isinstance(block, TextIds):
                # At the first text id, the integers before it become codes too.
                chunks[encoded:] = map(numbering.encode, chunks[encoded:])
                encoded = len(chunks)
        self.check_rows(layout)
        if not encoded and (all(ids.dtype != "u8" for ids, _ in chunks) or integer_type(*id_range(chunks))):
            return Edges(chunks)
        chunks[encoded:] = map(numbering.encode, chunks[encoded:])
        if not self.quotes_mark_text and (integers := numbering.integers()) is not None:
            return Edges(chunks, (integers,))
        late = self.rows.first_text_line and any(
            layout.profile[at].cells[:1] and NUMBER.fullmatch(layout.profile[at].cells[0])
            for at in layout.columns
        )
        self._request.note(
            f"all ids are text, because of {self.text.source.place(self.rows.first_text_line)}"
            if late
            else "text ids"
        )
        self.sample.exact |= self.quotes_mark_text and self.sample.rows[0] in _OWN_HEADERS
        return Edges(chunks, (numbering.texts(chunks),))

    def check_rows(self, layout: Layout) -> None:
        """Hold every row to the width of the first rows, and note the lines that were passed over."""
        rows, request, tally = self.rows, self._request, self.rows.tally
        for name, fact in _PASSED_OVER.items():
            if tally[name]:
                request.note(fact.format(plural(tally[name], "line")))
        if self.text.source.name.endswith(".sif") and rows.widest.fields > 3:
            raise LineError(rows.widest.line, "this row of SIF has several targets: give each its own row")
        names = len(layout.top.names or ()) - len(self.sample.keys) if layout.top.header is not None else 0
        widths = {width - len(self.sample.keys) for width in layout.profile.widths}
        expected = max(rows.narrowest.fields, names)
        if rows.widest.fields <= expected or request.columns is not None or request.format == "konect":
            return
        if not names and len(widths) > 1 and min(widths) <= rows.narrowest.fields:
            return
        lists = [] if names else [BASKETS, ADJACENCY_LIST]
        odd = rows.widest if names or rows.narrowest.fields in widths else rows.narrowest
        cause = (
            f"{self.text.source.place(odd.line)} has {odd.fields} fields, unlike the rest, "
            "so it may be cut or hold an id that needs quotes"
        )
        raise request.ambiguous(cause, reading_of(layout.profile, *layout.columns), *lists)

    def cells(self, layout: Layout, labels: list[int], values: list[int]) -> Iterator[Cells]:
        self._skip_top(layout)
        scanner, width = Scanner(delimiter=self._delimiter, quote=self._quote), layout.profile.width
        has_blanks = any("" in row[:-1] for row in layout.profile.rows)

        def label_cells(line: bytes) -> tuple[str, ...]:
            # The labels end early in a long line, so its start mostly holds a field beyond them.
            fields = scanner.split(line[:200] + b"\n", max(labels) + 2)[0]
            if len(fields) < max(labels) + 2 or line[:200].count(scanner.quote) % 2:
                fields = scanner.split(line + b"\n", max(labels) + 1)[0]
            return tuple(decode(fields[at]) for at in labels)

        def scan(block: Block) -> Cells:
            numbers, lines = block.cells(scanner), bytes(block.data).split(b"\n")
            kept = numbers.widths == width
            for at, line in enumerate(lines[:-1]):
                start = line[:256].lstrip(b" ")
                is_remark = start[:1] in b"#%" and (not kept[at] or start[1:2] in b" #%")
                may_be_zeros = kept[at] and has_blanks and not labels
                if is_remark or not (line.strip(b" \t,;|") or may_be_zeros):
                    kept[at] = False
                elif not kept[at]:
                    raise block.fault(block.line + at, f"expected {width:,} fields as in the other rows")
            cells = numbers.values if kept.all() else numbers.values[kept.repeat(numbers.widths)]
            names = [label_cells(line) if labels else () for line in itertools.compress(lines, kept)]
            return Cells(names, cells.reshape(-1, width)[:, values[0] : values[-1] + 1], numbers.lines[kept])

        return self.text.scan(scan)


def _with_keys(ids: Any, values: list[str | None], block: Block) -> TextIds:
    """Put a subfolder's value in the place of one id of each row, or of both."""
    if "" in values:
        raise LineError(block.line, "the name of the subfolder gives no value for an end")
    text, bounds = ids.text.tobytes(), ids.bounds.tolist()
    cells = [text[start:stop] for start, stop in itertools.pairwise(bounds)]
    for end, value in enumerate(values):
        if value is not None:
            cells[end::2] = [value.encode("utf-8", "surrogateescape")] * (len(cells) // 2)
    return TextIds(
        np.frombuffer(b"".join(cells), np.uint8), np.cumsum([0, *map(len, cells)], dtype=np.uint32)
    )
