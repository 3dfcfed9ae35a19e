"""A text file as blocks of whole lines, whatever its encoding and line ends.

Blocks are bytes, in UTF-8 or Windows-1252: only labels and names are ever decoded.
"""

import codecs
import itertools
import json
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..._utils.checks import format_size
from ..._utils.errors import InputError
from ..._utils.threads import run_together, useful_threads
from ..open.source import Source
from ..request import LineError, excerpt
from .native import COMMENT_LINE, MAX_LINE_BYTES, Scanner, count_lines, with_line_feeds

BLOCK_BYTES = 1 << 20
SAMPLE_BYTES = 1 << 16
# In some formats one line lists all the neighbours of a vertex, or all the degrees.
MAX_LIST_BYTES = 1 << 27
# One string, tag or run of blanks, in the formats whose lines have no limit.
MAX_VALUE_BYTES = 1 << 25
_MAX_SAMPLE_BYTES = 1 << 22
_SAMPLE_ROWS = 32
# `convert` starts a CSV file so. Its quotes always pair up, and a carriage return between them is text.
_OWN_CSV = (b"source,target\n", b"left_side,right_side\n")
_LONG_GAP = re.compile(rb"(?<!\s)\s{1024,}\n")
# The start of a line that is neither blank nor a comment.
_ROW = re.compile(rb"(?m)^(?!c )[^\S\n]*+[^\s#%]")

T = TypeVar("T")

# As in web browsers, the five bytes that Windows-1252 leaves out stand for themselves.
_WINDOWS_1252 = [bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256)]


def _as_windows_1252(error: Any) -> tuple[str, int]:
    return _WINDOWS_1252[error.object[error.start]], error.start + 1


codecs.register_error("fourcycle", _as_windows_1252)


def decode(text: bytes) -> str:
    return text.decode("utf-8", "fourcycle")


class Numbers(NamedTuple):
    """The fields of a block's lines, comments left out. One that is no number is NaN, and a blank is -0.0."""

    values: NDArray[np.float64]
    widths: NDArray[np.int64]
    lines: NDArray[np.int64]
    plain: bool = False  # All are integers, spelled as Python would spell them.

    def line_of(self, position: int) -> int:
        return int(self.lines[self.widths.cumsum().searchsorted(position, side="right")])

    def whole(self) -> "Numbers":
        """Return the values as integers, with -1 for each that is neither zero nor a count."""
        values = self.values
        if not self.plain:
            values = np.where((values == np.floor(values)) & (values >= 0) & (values < 2**53), values, -1)
        return self._replace(values=values.astype(np.int64))


class Block(NamedTuple):
    """Whole lines, the number of the first, and how many there are."""

    data: memoryview
    line: int
    lines: int

    def line_at(self, place: int) -> int:
        return self.line + count_lines(self.data[:place])

    def fault(self, line: int, problem: str) -> LineError:
        text = bytes(self.data).split(b"\n", line - self.line + 1)[line - self.line]
        return LineError(line, f"{problem}: {excerpt(decode(text[:240]))}")

    def cells(self, scanner: Scanner) -> Numbers:
        values, widths = np.empty(len(self.data) + self.lines), np.empty(self.lines, np.int64)
        count, plain = scanner.numbers(self.data, values, widths)
        kept = np.flatnonzero(widths != COMMENT_LINE)
        return Numbers(values[:count], widths[kept], kept + self.line, plain)

    def numbers(self) -> Numbers:
        """Read lines that hold nothing but numbers."""
        numbers = self.cells(Scanner(comments="%#"))
        if not numbers.plain and (words := np.isnan(numbers.values)).any():
            raise self.fault(numbers.line_of(int(words.argmax())), "expected only numbers")
        return numbers


class Text:
    """The lines of a source, from line number `line` on."""

    def __init__(self, source: Source) -> None:
        self.source, self.line, self.block_bytes = source, 1, BLOCK_BYTES
        self.encoding = json.detect_encoding(source.peek(4))
        self._decoder = codecs.getincrementaldecoder(self.encoding)("strict")
        self._buffer, self._held, self._ended = b"", b"", False
        source.put_back(source.read(3).removeprefix(codecs.BOM_UTF8))
        self._quotes = 0 if source.peek(32).startswith(_OWN_CSV) else None

    @property
    def is_wide(self) -> bool:
        return not self.encoding.startswith("utf-8")

    def head(self, size: int) -> bytes:
        """Return the next `size` bytes, which may end within a line, without using them up."""
        self._fill(size)
        return self._buffer[:size]

    def sample(self) -> tuple[bytes, bool]:
        """Return the next lines, enough to pass a long preamble, and whether they are all the rest."""
        size, blanks = SAMPLE_BYTES, 0
        while True:
            self._fill(size + 1)
            rows = list(itertools.islice(_ROW.finditer(self._buffer, 0, size), _SAMPLE_ROWS))
            if gap := _LONG_GAP.search(self._buffer, 0, rows[0].start() if rows else size):
                # Every reader would look at these blank lines one by one.
                self.line += gap[0].count(b"\n") - 2
                self._buffer = self._buffer[: gap.start()] + b"\n\n" + self._buffer[gap.end() :]
                if (blanks := blanks + len(gap[0])) > MAX_VALUE_BYTES:
                    raise long_value(self.line)
                continue
            lines = self._buffer[: self._buffer.rfind(b"\n", 0, size) + 1]
            complete = self._ended and len(lines) == len(self._buffer)
            if complete or len(rows) == _SAMPLE_ROWS or size >= _MAX_SAMPLE_BYTES:
                return lines, complete
            size *= 4

    def skip(self, size: int) -> None:
        """Use up some whole lines of the sample."""
        self.line += self._buffer.count(b"\n", 0, size)
        self._buffer = self._buffer[size:]

    def next_line(self, comments: tuple[str, ...]) -> str:
        """Use up the next line that is neither blank nor a comment, and return it, or nothing."""
        while sample := self.sample()[0]:
            for line in re.finditer(rb"\S.*\n", sample):
                if not (words := decode(line[0]).strip()).startswith(comments):
                    self.skip(line.end())
                    return words
            self.skip(len(sample))
        return ""

    def blocks(self, limit: int = MAX_LIST_BYTES, records: Scanner | None = None) -> Iterator[Block]:
        """Yield the rest of the text. Given the scanner of its `records`, no quoted field is cut."""
        wanted = self.block_bytes
        while self._fill(wanted):
            size = self._buffer.rfind(b"\n") + 1
            if size and records and not self._ended and records.quote in self._buffer:
                size = records.whole_records(memoryview(self._buffer)[:size])
            if size == 0:
                if len(self._buffer) > (3 * limit if b"\n" in self._buffer else limit):
                    raise long_line(self.line, limit)
                wanted = min(2 * len(self._buffer), len(self._buffer) + limit // 8 + 1)
                continue
            data, self._buffer = memoryview(self._buffer)[:size], self._buffer[size:]
            block = Block(data, self.line, count_lines(data))
            self.line += block.lines
            wanted = self.block_bytes
            yield block

    def scan(
        self, scan: Callable[[Block], T], limit: int = MAX_LIST_BYTES, records: Scanner | None = None
    ) -> Iterator[T]:
        """Yield what `scan` makes of each block, in order, working on a few threads."""
        blocks, threads = self.blocks(limit, records), useful_threads(self.block_bytes)

        def next_batch() -> Any:
            return list(itertools.islice(blocks, 2 * threads))

        batch = next_batch()
        while batch:
            # The first call stays on this thread, the only one where Ctrl-C interrupts a silent pipe.
            calls: list[Callable[[], Any]] = [next_batch, *(partial(scan, block) for block in batch)]
            batch, *results = run_together(calls, threads if len(batch) > 1 else 1)
            yield from results

    def integers(self) -> Iterator[Numbers]:
        """Yield the rest of a text that holds nothing but numbers, as `Numbers.whole` gives them."""
        return self.scan(lambda block: block.numbers().whole())

    def pieces(self) -> Iterator[bytes]:
        """Yield the rest of a text whose lines have no limit, cut after a line or a tag if there is one."""
        while self._fill(max(self.block_bytes, SAMPLE_BYTES)):
            # A byte is kept back so that the end of the text can still get its line feed.
            size = self._buffer.rfind(b"\n") + 1 or self._buffer.rfind(b">", 0, -1) + 1
            size = size or len(self._buffer) - 1
            piece, self._buffer = self._buffer[:size], self._buffer[size:]
            self.line += count_lines(piece)
            yield piece

    def decoded(self) -> Iterator[str]:
        return codecs.iterdecode(self.pieces(), "utf-8", "fourcycle")

    def _fill(self, size: int) -> bool:
        """Buffer `size` bytes, or all the rest with a last line feed, and tell whether there are any."""
        parts, filled = [self._buffer], len(self._buffer)
        while filled < size and not self._ended:
            parts.append(self._read(min(size - filled + 8, BLOCK_BYTES)))
            filled += len(parts[-1])
            if (place := parts[-1].find(b"\0")) >= 0:
                line = self.line + count_lines(b"".join([*parts[:-1], parts[-1][:place]]))
                raise LineError(
                    line, "found a zero byte, so the file is damaged, or binary of an unknown kind"
                )
        self._buffer = b"".join(parts)
        if self._ended and self._buffer[-1:] not in b"\n":
            # DOS programs end a file with Ctrl-Z.
            self._buffer = self._buffer.removesuffix(b"\x1a") + b"\n"
        return bool(self._buffer)

    def _read(self, size: int) -> bytes:
        data = self.source.read(size)
        self._ended = len(data) < size
        if self.is_wide:
            try:
                data = self._decoder.decode(data, self._ended).encode()
            except UnicodeError as error:
                raise InputError(f"the {self.encoding.upper()} text is truncated or damaged") from error
        data, self._held = self._held + data, b""
        if b"\r" in data:
            # A carriage return at the end may belong to a line feed that has not come yet.
            kept = len(data) - (0 if self._ended else len(data[-2:]) - len(data[-2:].rstrip(b"\r")))
            data, self._held = self._with_line_feeds(memoryview(data)[:kept]), data[kept:]
        if self._quotes is not None and b'"' in data:
            self._quotes += data.count(b'"')
        return data

    def _with_line_feeds(self, data: memoryview) -> bytes:
        if self._quotes is None:
            return with_line_feeds(data)
        parts, unquoted = bytes(data).split(b'"'), slice(self._quotes % 2, None, 2)
        parts[unquoted] = map(with_line_feeds, parts[unquoted])
        return b'"'.join(parts)


def long_line(line: int, limit: int = MAX_LINE_BYTES) -> LineError:
    return LineError(line, f"the line is longer than the limit of {format_size(limit)}")


def long_value(line: int) -> LineError:
    return LineError(
        line, f"a value or a run of blanks is longer than the limit of {format_size(MAX_VALUE_BYTES)}"
    )
