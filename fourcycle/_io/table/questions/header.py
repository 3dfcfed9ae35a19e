"""Is the first row an edge? Tells titles, sizes, a header and data apart at the top of a table."""

import itertools
import re
from collections import Counter
from typing import NamedTuple

from ...._utils.errors import Reading
from ...request import Request, excerpt
from ..names import is_measure, named_pairs
from ..profile import (
    DATE,
    ENTRY,
    FEW_VALUES,
    MISSING,
    NUMBER,
    TELLING_ROWS,
    Column,
    Profile,
    Sample,
    stem_of,
    tokens,
)
from ..totals import Totals

MAX_TITLES = 20
HEADER = Reading("a table below a header or a row of sizes", {"header": True})
NO_HEADER = Reading("a table with data in its first row", {"header": False})

_COMPARED_ROWS = 200
_COUNT = re.compile(r"[0-9]{1,19}")
_BITS = {"0", "1", "0.0", "1.0", "true", "false", ""}
_RULE = re.compile(r"[-=+:]{3,}")

Row = list[str]


class Top(NamedTuple):
    """What stands above the data. `header` is the position of that row, if one names the columns."""

    skipped: int = 0
    names: Row | None = None
    header: int | None = None
    titles: int = 0
    sizes: tuple[int, ...] = ()
    prose: bool = False  # The names are the words of a comment, which may be a sentence.


def find_top(sample: Sample, request: Request) -> Top:
    if sample.delimiter is None:
        return Top(names=sample.names)
    rows, keys = sample.rows[:_COMPARED_ROWS], list(sample.keys)
    rows = [row[: len(row) - len(keys)] for row in rows]
    width = usual_width(rows)
    asked = (*(request.columns or ()), request.value_column)
    wanted = {name.strip().casefold() for name in asked if isinstance(name, str)}
    wanted -= {key.casefold() for key in keys}
    names, prose = (None, False) if request.header is False else _comment_names(sample, width, wanted)
    is_matrix = request.format == "matrix"
    at = None if request.header is False or is_matrix else _header_row(rows, sample, width, wanted)
    if at is None:
        titles, most_titles = 0, min(len(rows) - 1, MAX_TITLES) if width > 1 else 0
        while titles < most_titles and _is_title(rows, titles, sample, width):
            titles += 1
        size_rows = [] if request.header is False else _size_rows(rows[titles:], width, request, bool(names))
        at, sizes = titles + len(size_rows), tuple(map(int, itertools.chain(*size_rows)))
        if at == len(rows) or request.header is False:
            has_header = False
        elif is_matrix:
            is_asked = request.header and not sizes
            has_header = is_asked or _heads_matrix(rows[at], rows[at + 1 :], sample.complete, request)
        elif sizes or (names and (not prose or has_numeric_ids(rows[at]))):
            has_header = False
        else:
            is_known = request.header or sample.starts_each_part
            has_header = is_known or _is_unlike_header(rows[at], rows[at + 1 :])
        if not has_header:
            return Top(at, names and names + keys, titles=titles, sizes=sizes, prose=prose)
    header, body = rows[at], rows[at + 1 :]
    ruled = bool(body) and all(map(_RULE.fullmatch, filter(None, body[0])))
    if request.header is None and (word := _recurring_name(header, body, sample)):
        raise request.ambiguous(
            f"the first row looks like a header, but {excerpt(word)} is an id too", HEADER, NO_HEADER
        )
    return Top(at + 1 + ruled, _aligned(header, body, sample) + keys, header=at, titles=at)


def settle_first_row(
    profile: Profile, top: Top, columns: tuple[int, ...], totals: Totals, request: Request
) -> Top:
    """With all rows read, check a row of sizes that was skipped, or a first row that was not."""
    if request.header is not None or profile.sample.delimiter is None or not profile.rows:
        return top
    first = profile.rows[0]
    if top.sizes:
        fits = totals.texts is None and len(top.sizes) == 1 and top.sizes[0] - max(totals.highest) in (0, 1)
        if fits or set(top.sizes) & _edge_counts(totals.rows):
            return top
        cause = "the first row is unlike the others, but does not give their number"
        raise request.ambiguous(cause, HEADER, *[NO_HEADER] * (len(top.sizes) > 1))
    if top.header is not None or totals.rows < 5:
        return top
    if totals.texts is not None:
        # A forest may well have an edge that touches no other, but a denser graph seldom starts with one.
        stems = {stem_of(row[at]) for row in profile.rows[1:] for at in columns if at < len(row)}
        unlike = not top.names and stems.isdisjoint(stem_of(profile[at].cells[0]) for at in columns)
        if unlike and totals.rows >= max(len(totals.texts) - 1, TELLING_ROWS) and totals.first_row_alone:
            raise request.ambiguous("the words of the first row are in no other row", HEADER, NO_HEADER)
    elif columns == (0, 1) and len(first) < 4 and all(map(_COUNT.fullmatch, first)):
        sizes = tuple(map(int, first))
        is_greatest = max(sizes) >= max(profile[0].numbers + profile[1].numbers)
        if is_greatest and _states_sizes(sizes, profile, totals, request):
            return top._replace(sizes=sizes)
    return top


def _edge_counts(rows: int) -> set[int]:
    """A file may list each edge both ways, or count it so."""
    return {rows, 2 * rows, rows // 2}


def _states_sizes(sizes: tuple[int, ...], profile: Profile, totals: Totals, request: Request) -> bool:
    """Tell whether a first row that is as wide as the others gives the numbers of vertices and of edges."""
    rows, highest = totals.rows - 1, max(totals.highest)
    excess = [size - high for size, high in zip(sizes, totals.highest, strict=False)]
    thirds = profile[2].numbers[1:] if len(sizes) == 3 else []
    counts = [(n, m) for n, m in itertools.permutations(sizes[:2]) if n >= highest and n * n >= rows]
    counts += [(min(sizes[:2]), sizes[2])] if thirds and min(excess) >= 0 else []
    stated = [(n, m) for n, m in counts if m == rows or (m in _edge_counts(rows) and n <= highest + 1 < m)]
    if any(m > highest + 1 and m > max(thirds, default=0) for _, m in stated):
        return True
    # A list in descending order starts with its greatest ids too.
    if any(min(profile[at].steps) < 0 >= max(profile[at].steps) for at in (0, 1)):
        return False
    beyond = any(n - highest in (0, 1) and rows / 3 < m < 10 * rows and m > 2 * n + 2 for n, m in counts)
    if len(sizes) == 3:
        beyond = min(excess) >= 0 and max(2 * max(thirds, default=0), rows / 2) < sizes[2] < 10 * rows
    # In a small graph, the edge with the greatest ids may come first by chance.
    if stated or (rows > highest and (beyond or excess == [1, 1] or (excess == [0, 0] and rows > 200))):
        raise request.ambiguous("the first row may give the graph's size", HEADER, NO_HEADER)
    return False


def usual_width(rows: list[Row]) -> int:
    return Counter(map(len, reversed(later_half(rows)))).most_common(1)[0][0] if rows else 2


def later_half(rows: list[Row]) -> list[Row]:
    """The rows that are past any titles and header."""
    return rows[min(len(rows) // 2, MAX_TITLES) :]


def has_numeric_ids(row: Row) -> bool:
    return len(row) > 1 and all(map(NUMBER.fullmatch, row[:2]))


def is_all_numbers(row: Row) -> bool:
    return all(map(NUMBER.fullmatch, tokens(" ".join(row))))


def _filled(row: Row) -> int:
    return len(row) - row.count("")


def _header_row(rows: list[Row], sample: Sample, width: int, wanted: set[str]) -> int | None:
    """Find the row that has the names asked for, known names, or words above numbers."""
    for at, row in enumerate(rows[:MAX_TITLES]):
        if wanted and wanted <= {name.casefold() for name in row}:
            return at
        below = rows[at + 1 :]
        set_apart = at in sample.after_gap or all(_filled(title) != _filled(row) for title in rows[:at])
        numeric = _is_above_numbers(row, below)
        if _has_known_names(row, below) and (set_apart or numeric):
            return at
        if numeric and set_apart and len(row) - width in (-1, 0, 1) and _filled(row) > 1:
            # A title, or a row that names groups of columns, may stand above the real header.
            gap, extra = at + 1 in sample.after_gap, _filled(below[0]) - _filled(row)
            known = (gap or extra) and _has_known_names(below[0], below[1:])
            wordy = 2 * sum(map(_is_value, below[0])) < len(below[0])
            if not known and not ((gap or extra > 0) and wordy and _is_above_numbers(below[0], below[1:])):
                return at
        elif has_numeric_ids(row) and len(row) == width:
            break
    return None


def _is_title(rows: list[Row], at: int, sample: Sample, width: int) -> bool:
    row, below = rows[at], rows[at + 1 :]
    words, ids = tokens(" ".join(row)), {cell for later in below for cell in later[:2]}
    if has_numeric_ids(row) or is_all_numbers(row) or (len(words) > 1 and ids >= set(words[:2])):
        return False
    is_above_gap = not sample.after_gap.isdisjoint(range(at + 1, at + 4))
    set_apart = is_above_gap or all(map(has_numeric_ids, later_half(below)))
    if _filled(row) == 1:
        return len(row) == 1 or set_apart or " " in row[0]
    return len(row) != width and set_apart


def _size_rows(rows: list[Row], width: int, request: Request, is_named: bool) -> list[Row]:
    """Return a first row of a few whole numbers that is unlike the rest, or two that hold one each."""
    # A spreadsheet pads a short row.
    filled = min(map(_filled, rows[2:] or rows), default=0)
    first, second = (
        tokens(" ".join(row)) if row[0] and _filled(row) < filled else row for row in [*rows, [""], [""]][:2]
    )
    if len(rows) < 2 or len(first) > 3 or not all(map(_COUNT.fullmatch, first)):
        return []
    if len(first) != width:
        count = 1 + (len(rows) > 2 and len(first) == len(second) == 1 and bool(_COUNT.fullmatch(second[0])))
        is_even = all(len(row) == width for row in rows[count + (request.format == "matrix") :])
        is_names = request.format == "matrix" and len(first) == 3
        return [first, second][:count] if (request.header or is_even) and not is_names else []
    ids = [cell for row in rows[1:] for cell in row[:2]]
    if request.format == "matrix" or str in map(type, request.columns or ()):
        return []
    if request.header:
        # If a comment names the columns, the option may mean that.
        are_within = (
            len(cell) < 20 and int(cell) <= max(map(int, first)) for cell in ids if cell.isdecimal()
        )
        return [first] if not is_named or all(are_within) else []
    return [first] if first != list(map(str, range(width))) and not any(map(NUMBER.fullmatch, ids)) else []


def _heads_matrix(row: Row, below: list[Row], complete: bool, request: Request) -> bool:
    """Words are names. So are whole numbers that all differ, if the other rows repeat values as zeros do."""
    names = row[1:]
    if not all(map(ENTRY.fullmatch, names)):
        return True
    distinct, firsts = len(set(names)) == len(names), [later[0] for later in below]
    if not below or not distinct:
        return False
    has_labels = not all(map(ENTRY.fullmatch, firsts))
    has_blank_corner = len(row) == len(below[0]) - 1 or (not row[0] and "" not in firsts)
    if has_blank_corner or not (ENTRY.fullmatch(row[0]) or has_labels):
        return True
    counts_up = Column(names).counted and len(names) > 1
    if len(row) < 3 or not all(map(str.isdecimal, names)) or set(row) <= {"0", "1"}:
        return False
    is_square = complete and len(below) + 1 == len(row) - has_labels
    if names != firsts and (is_square or row[0] in names):
        return False
    if not counts_up and all(len(set(later)) == len(later) for later in below):
        return False
    bits = {cell.lower() for later in below for cell in later[1:]} <= _BITS
    if names == firsts:  # A symmetric matrix of weights has the same first row and column too.
        is_plain = len(names) > 8 and (counts_up or bits)
    else:
        is_plain = len(names) > 8 or bits or (counts_up and complete and len(below) == len(row))
    if not is_plain:
        raise request.ambiguous("the first row may hold values, or name the columns", HEADER, NO_HEADER)
    return True


def _is_unlike_header(row: Row, below: list[Row]) -> bool:
    """Know the header that pandas or R writes above an index, and words above codes such as "gene12"."""
    counting = [str(at) for at in range(len(row))]
    if not row[0]:
        are_words = all(name and not NUMBER.fullmatch(name) for name in row[1:])
        return len(row) > 2 and (are_words or row[1:3] == counting[:2])
    columns = [Column([later[at] for later in below if at < len(later)]) for at in range(min(len(row), 8))]
    if row == counting:
        ids = (cell for column in columns[:2] for cell in column.counts)
        return len(below) > 1 and not any(map(NUMBER.fullmatch, ids))
    recurs = any(name in column.counts for name in row for column in columns)
    if len(below) < TELLING_ROWS or recurs or re.search("[0-9]", "".join(row)):
        return False
    has_kinds = any(0 < 3 * len(column.counts) < min(len(below), 3 * FEW_VALUES) for column in columns)
    return (has_kinds and len(row) > 2) or sum(bool(column.stem) for column in columns) > 1


def _has_known_names(row: Row, below: list[Row]) -> bool:
    pairs = [] if has_numeric_ids(row) else named_pairs(row)
    if not pairs or (below and max(pairs[0].columns) >= max(map(len, below))):
        return False
    # In a graph of "node1", "node2", "node3", or of "u", "v", "w", such a first row is an edge.
    names = [row[at] for at in pairs[0].columns]
    stems = {stem_of(name) for name in names if len(name) == 1 or re.search("[0-9]", name)}
    if names[0] == names[1]:
        return _is_above_numbers(row, below)
    recurs = stems and any(stem_of(cell) in stems for later in below if later != row for cell in later)
    return not recurs or _is_above_numbers(row, below)


def _is_above_numbers(row: Row, below: list[Row]) -> bool:
    # Numbers in the first row are ids, unless they are the names that pandas makes up.
    if (has_numeric_ids(row) and row[:2] != ["0", "1"]) or all(map(NUMBER.fullmatch, row)):
        return False
    below = [later for later in below if later != row]
    labels = {cell for later in below for cell in later[:2] if cell and not NUMBER.fullmatch(cell)}
    may_be_matrix = all(ENTRY.fullmatch(later[1]) for later in below if len(later) > 1)
    if labels.intersection(row[:2]) and not (may_be_matrix or named_pairs(row)):
        return False
    for at, name in enumerate(row[:64]):
        # Beside a number, one text id is an id.
        beside_number = at < 2 and len(row) > 1 and NUMBER.fullmatch(row[1 - at])
        if beside_number or name.lower() in MISSING or _is_value(name):
            continue
        cells = [later[at] for later in below if at < len(later) and later[at].lower() not in MISSING]
        numbers = sum(map(_is_value, cells))
        if numbers and numbers >= 0.9 * len(cells) and name not in cells:
            return True
    return False


def _is_value(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell) or DATE.fullmatch(cell)) or cell.lower() in ("true", "false")


def _recurring_name(header: Row, body: list[Row], sample: Sample) -> str | None:
    """Find a name of an end that is an id below, where nothing but the names made the row a header."""
    pairs = named_pairs(header)
    if not pairs or _is_above_numbers(header, body) or sample.starts_each_part:
        return None
    ids = {row[at] for row in body if row != header for at in pairs[0].columns if at < len(row)}
    return min(ids.intersection(header[at] for at in pairs[0].columns) - sample.quoted, default=None)


def _comment_names(sample: Sample, width: int, wanted: set[str]) -> tuple[Row | None, bool]:
    """Find names in a comment, as in "# FromNodeId ToNodeId", and tell whether they may be prose."""
    for comment in reversed(sample.comments[-MAX_TITLES:]):
        line = re.sub(r"(?i)^[#%\s]*((columns?|fields|format)\s*[:\t])?", "", comment)
        for separator in ((sample.delimiter or "").strip(" ") or "\t", ",", None):
            names = [name.strip(' "') for name in line.split(separator)]
            if wanted and wanted <= {name.casefold() for name in names}:
                return names, False
            if wanted:
                continue
            pairs = [ends for ends in named_pairs(names) if len({names[at] for at in ends.columns}) == 2]
            # Prose such as "edges from A to B" must not pass for names, so they have to match the rows.
            if pairs and (len(names) == width or (len(names) <= 4 and max(pairs[0].columns) == 1)):
                others = [name for at, name in enumerate(names) if at not in pairs[0].columns]
                if separator or max(pairs[0].columns) == 1 or names[pairs[0].columns[0]].lower() != "from":
                    return names, not separator and not all(map(is_measure, others))
    for comment in sample.comments[-1:] if sample.delimiter != " " else ():
        names = [name.strip(' "') for name in comment.lstrip("#%").split(sample.delimiter)]
        if len(names) == width > 1 and not any(map(NUMBER.fullmatch, names)):
            return names, True
    return None, False


def _aligned(header: Row, body: list[Row], sample: Sample) -> Row:
    """Add the name that R and pandas leave out above a column of row names."""
    if body and all(len(row) == len(header) + 1 and row[-1] for row in body):
        firsts = Column([row[0] for row in body])
        are_numbered = firsts.counted or firsts.cells in (["0"], ["1"])
        if firsts.unique and (are_numbered or body[0][0] in sample.quoted):
            return ["", *header]
    return header
