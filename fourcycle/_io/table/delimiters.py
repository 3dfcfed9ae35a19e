"""Finds how a table's lines are split, and splits the first of them."""

import re
from typing import NamedTuple

from ..request import Request
from ..scan.native import Scanner
from ..scan.text import Text, decode
from .names import named_pairs
from .profile import NUMBER, SPREADSHEET_ERRORS, TELLING_ROWS
from .questions.header import has_numeric_ids, is_all_numbers, later_half, usual_width

DELIMITERS = {"\t": "tabs", "::": "'::'", ";": "semicolons", ",": "commas", "|": "'|'", "": "spaces or tabs"}

_EXCEL_HINT = re.compile(rb'(?i)"?sep=([^"0-9\n])"?[,;\t]*\n')
_SINGLE_QUOTED = re.compile(rb"(?m)^'[^'\n]*'[,;\t ]+'[^'\n]*'.*\n\Z")
_INTEGER = re.compile(r"-?[0-9]+")
_COMMENT = re.compile(rb"[ \t]*([#%]|// |\([0-9]+ row)")
_BLANK_LINES = re.compile(rb"[ \t\n]*\n")
_REMARK = re.compile(r"^([^\0]*\0[^\0]*(?:\0[^\0{#%][^\0]*)*+)\0[{#%].*")
_COMPARED_ROWS = 80
_MAX_CELLS = 1 << 17

Rows = list[list[str]]


class Record(NamedTuple):
    """The fields of one row, and where in the sample it starts and ends."""

    fields: list[str]
    start: int
    end: int
    after_gap: bool


def spelled_delimiter(delimiter: str) -> str:
    return DELIMITERS.get(delimiter, repr(delimiter))


def stated_delimiter(text: Text, request: Request) -> str | None:
    """Return the option, or what a first line such as "sep=;" tells Excel. Runs of blanks are ""."""
    if hint := _EXCEL_HINT.match(text.sample()[0]):
        text.skip(hint.end())
    stated = request.delimiter or (decode(hint[1]) if hint else None)
    return stated and stated.strip(" ")


def find_syntax(text: Text, request: Request) -> tuple[str, str]:
    """Return the delimiter and the quote."""
    delimiter, sample = stated_delimiter(text, request), text.sample()[0]
    quote = "'" if _SINGLE_QUOTED.search(sample[-4096:]) and b'\n"' not in sample else '"'
    return _find_delimiter(sample, quote) if delimiter is None else delimiter, quote


def split_lines(sample: bytes, delimiter: str, quote: str, limit: int) -> tuple[list[Record], list[Record]]:
    """Split the first lines into rows and comments. Blank ones are left out."""
    scanner, view = Scanner(delimiter=delimiter, quote=quote), memoryview(sample)
    rows: list[Record] = []
    comments: list[Record] = []
    start, cells, after_gap = 0, 0, False
    while start < len(sample) and len(rows) < limit and (cells < _MAX_CELLS or len(rows) < 8):
        line_end = sample.index(b"\n", start) + 1
        is_comment = _COMMENT.match(sample, start)
        encoded, size = scanner.split(view[start : line_end if is_comment else None])
        if any(encoded):
            line = decode(b"\0".join(encoded)).lstrip("\ufeff")
            # Between blanks, a brace or a mark after the ids starts a remark.
            fields = (line if delimiter else _REMARK.sub(r"\1", line)).split("\0")
            (comments if is_comment else rows).append(Record(fields, start, start + size, after_gap))
        start, cells, after_gap = start + size, cells + len(encoded), not any(encoded)
        if after_gap and (gap := _BLANK_LINES.match(sample, start)):
            start = gap.end()
    return rows, comments


def is_tag_row(comment: list[str], width: int) -> bool:
    """Tell whether a comment could be a row whose first label starts with # or %."""
    return len(comment) == width > 1 and bool(re.match(r"[#%]\w", comment[0]))


def are_rows(tags: list[Record], records: list[Record]) -> bool:
    """Tell whether lines that start with # or % are rows of labels such as hashtags, and not comments."""
    if any(re.match("[#%].", cell) for record in records + tags for cell in record.fields[1:2]):
        return True
    if any(tag.fields[0] in SPREADSHEET_ERRORS for tag in tags):
        return True
    # A row that was commented out has a known id behind its mark, and prose stands above the data.
    ids, labels = {cell for record in records for cell in record.fields}, [tag.fields[0][1:] for tag in tags]
    unknown = [label for label in labels if label not in ids and not label.isdecimal()]
    above = bool(records and tags) and tags[-1].start < records[0].start
    numbered = bool(records) and records[-1].fields[0].isdecimal()
    return not numbered and len(unknown) > max(len(labels) / 2, TELLING_ROWS if above else 1)


def _rows(sample: bytes, delimiter: str, quote: str) -> Rows:
    rows, comments = split_lines(sample, delimiter, quote, _COMPARED_ROWS)
    tags = (row for row in comments if delimiter and is_tag_row(row.fields, len(row.fields)))
    return [row.fields for row in rows or tags]


def _find_delimiter(sample: bytes, quote: str) -> str:
    present = [delimiter for delimiter in DELIMITERS if delimiter and delimiter.encode() in sample]
    words, candidates = _rows(sample, "", quote) if present else [], []
    for rank, delimiter in enumerate(present):
        rows = _rows(sample, delimiter, quote)
        body, width = later_half(rows), usual_width(rows)
        split = [row for row in body if len(row) > 1]
        covers = 2 * len(split) > len(body) or 2 * sum(len(row) > 1 for row in rows) > len(rows)
        if not covers or (delimiter == "\t" and _tabs_are_blanks(rows, words)):
            continue
        if not _is_inside_words(delimiter, split, later_half(words)):
            named = (
                bool(named_pairs(rows[0][:2]))
                and " " not in "".join(rows[0][:2])
                and rows[0][:1] != rows[0][1:2]
            )
            even = sum(len(row) == width for row in rows)
            # A decimal comma cuts a number in two, and leaves the true delimiter inside a field.
            clean = delimiter != "," or not any(
                re.fullmatch("[0-9]+;[-0-9;]+", cell) for row in split for cell in row[1:9]
            )
            whole = clean and 2 * sum(all(map(_INTEGER.fullmatch, row[:2])) for row in split) > len(split)
            # A tab is seldom part of a label, and "::" is, unless the ids beside it are numbers.
            candidates.append((named, delimiter == "\t", whole, delimiter != "::", even, -rank, delimiter))
    return max(candidates)[-1] if candidates else ""


def _tabs_are_blanks(rows: Rows, words: Rows) -> bool:
    """Tell whether tabs only line up columns of numbers, or take turns with spaces between them."""
    later = later_half(words)
    body = [row for row in rows if is_all_numbers(row[:2])] + later_half(rows)
    unclear = [row[:2] for row in body if not has_numeric_ids(row)]
    if not unclear or not later or not all(map(has_numeric_ids, later)):
        return False
    even = len(set(map(len, later))) == 1
    # Under two names, "1<TAB>555 123 4567" has a telephone number for its second id.
    headed = not is_all_numbers(rows[0]) and len(words[0]) != len(later[0])
    numbers = all(is_all_numbers(cells) and (even or all(cells)) for cells in unclear)
    return (numbers and not headed) or (even and len(later[0]) <= 3)


def _is_inside_words(delimiter: str, rows: Rows, words: Rows) -> bool:
    """Tell whether a delimiter that every row holds is only part of the space-separated fields."""
    if not words or min(map(len, words)) < 2:
        return False
    even = len(set(map(len, words))) == 1
    is_in_both_ids = all(delimiter in cell[1:-1] for row in words for cell in row[:2])
    if even and is_in_both_ids and delimiter in ("|", "::"):
        return True
    # Quoted labels with spaces between them may hold any delimiter.
    if even and all(row[0][:1] == '"' and '" "' in row[0] + row[1] for row in rows):
        return True
    if any(_INTEGER.fullmatch(row[0]) for row in rows):
        return False
    if all(_INTEGER.fullmatch(cell) for row in words for cell in row[:2]):
        return True
    # What is left is a decimal comma in a weight.
    holders = [(at, cell) for row in words for at, cell in enumerate(row) if delimiter in cell]
    return delimiter != "\t" and even and all(at > 1 and NUMBER.fullmatch(cell) for at, cell in holders)
