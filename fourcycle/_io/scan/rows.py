"""Scans the two ids in each row of an edge list, a MatrixMarket file or a DIMACS file."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._construct.csr import Chunk
from ..._utils.allocation import transient_array
from .native import MAX_LINE_BYTES, VALUE_BYTES, Scanner
from .text import Block, Text, long_line

# The faults of edges.hpp.
_REFUSED_ID, _SHORT_ROW, _MISSING_ID, _UNCLOSED_QUOTE, _LONG_LINE, _BAD_TAG, _JOINED_ROWS = range(1, 8)
_MISSING_VALUE, _LONG_VALUE = range(8, 10)
_TALLIES = ("rows", "marked_lines", "repeated_headers", "vertex_rows", "total_rows", "quoted_texts")


class TextIds(NamedTuple):
    """Ids in the order of the text: id i is text[bounds[i]:bounds[i + 1]]."""

    text: NDArray[np.uint8]
    bounds: NDArray[np.uint32]


class Width(NamedTuple):
    """A number of fields, and the first line that has it."""

    fields: int
    line: int


class Rows:
    """Reads blocks in one layout. The attributes describe the rows that were read so far."""

    def __init__(
        self, columns: tuple[int, ...] = (0, 1), value_column: int | None = None, **layout: Any
    ) -> None:
        self.values: list[NDArray[np.bytes_]] = []  # Those of `value_column`, a block at a time.
        self.tally: Counter[str] = Counter()
        self.narrowest, self.widest = Width(MAX_LINE_BYTES, 0), Width(0, 0)
        self.first_text_line = 0
        self.scanner, self._columns = Scanner(columns=columns, value_column=value_column, **layout), columns
        self._value_column = value_column

    def indices(self, text: Text, limits: tuple[int, int]) -> list[Chunk]:
        """Return ids that must run from 1 to each column's limit, as numbers from 0."""
        return list(self._read(text, partial(self.scan_indices, limits)))

    def ids(self, text: Text) -> Iterator[Chunk | TextIds]:
        """Yield each block's ids in the narrowest form that holds them."""
        return self._read(text, self.scan_ids)

    def _read(self, text: Text, scan: Callable[[Block], Any]) -> Iterator[Any]:
        for block, (found, ids) in text.scan(
            lambda block: (block, scan(block)), MAX_LINE_BYTES, self.scanner
        ):
            self.record(block, found)
            if found["rows"]:
                yield ids

    def record(self, block: Block, found: dict[str, Any]) -> None:
        self.tally.update({name: found[name] for name in _TALLIES})
        if found.get("values") is not None and found["rows"]:
            cells = found.pop("values")[: found["rows"], : found["longest_value"]]
            self.values.append(cells.copy().view(f"S{cells.shape[1]}")[:, 0])
        narrowest, widest = found["narrowest"], found["widest"]
        if widest["count"] > self.widest.fields:
            self.widest = Width(widest["count"], block.line_at(widest["place"]))
        if narrowest["count"] < self.narrowest.fields:
            self.narrowest = Width(narrowest["count"], block.line_at(narrowest["place"]))
        if "first_text" in found and not self.first_text_line:
            self.first_text_line = block.line_at(found["first_text"])

    def scan_indices(self, limits: tuple[int, int], block: Block) -> tuple[dict[str, Any], Chunk]:
        ends = transient_array(2 * block.lines, np.uint32).reshape(2, -1)
        found = self._checked(block, self.scanner.indices(block.data, ends, limits), limits)
        return found, (ends[0, : found["rows"]], ends[1, : found["rows"]])

    def scan_ids(self, block: Block) -> tuple[dict[str, Any], Chunk | TextIds]:
        first_text = 0
        values = None if self._value_column is None else np.zeros((block.lines, VALUE_BYTES), np.uint8)
        for dtype in () if self.first_text_line else (np.uint32, np.uint64):
            ends = transient_array(2 * block.lines, dtype).reshape(2, -1)
            found, unsigned = self.scanner.integers(block.data, ends, values)
            if found["fault"] != _REFUSED_ID:
                ends = ends if unsigned or dtype is np.uint32 else ends.view(np.int64)
                found = self._checked(block, found) | {"values": values}
                return found, (ends[0, : found["rows"]], ends[1, : found["rows"]])
            first_text = found["fault_place"]
        text, bounds = np.empty(2 * len(block.data), np.uint8), np.empty(2 * block.lines + 1, np.uint32)
        found = self._checked(block, self.scanner.texts(block.data, text, bounds, values))
        found |= {"first_text": first_text, "values": values}
        return found, TextIds(text, bounds[: 2 * found["rows"] + 1])

    def _checked(
        self, block: Block, found: dict[str, Any], limits: tuple[int, int] = (0, 0)
    ) -> dict[str, Any]:
        if not found["fault"]:
            return found
        line, end = block.line_at(found["fault_place"]), found["fault_end"]
        problems = {
            _REFUSED_ID: f"the {('first', 'second')[end]} id must be a whole number from 1 to {limits[end]}",
            _SHORT_ROW: f"expected {max(self._columns) + 1} fields, split as in the other rows",
            _MISSING_ID: f"the id in column {self._columns[end]} (counted from 0) is missing",
            _UNCLOSED_QUOTE: "a quote is never closed",
            _MISSING_VALUE: f"the value in column {self._value_column} (counted from 0) is missing",
            _LONG_VALUE: f"the value in column {self._value_column} (counted from 0) is too long",
            _BAD_TAG: "expected an edge or a comment",
            _JOINED_ROWS: "a quote joins lines that each look like a row, so quote the field as in CSV",
        }
        raise long_line(line) if found["fault"] == _LONG_LINE else block.fault(line, problems[found["fault"]])
