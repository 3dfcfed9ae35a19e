"""Facts about a table's first rows that need no vocabulary: of each column, and of each pair of columns."""

import itertools
import math
import re
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

SAMPLE_ROWS = 1000
SAMPLE_COLUMNS = 24
# In fewer rows, any pattern may be chance.
TELLING_ROWS = 10
# Ratings and kinds take about this many values, and ids take more.
FEW_VALUES = 5

NUMBER = re.compile(r"[+-]?([0-9]+([.,][0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
DATE = re.compile(
    r"(\d{4}([-/.]\d\d?){2}|(\d\d?[-/.]){2}\d{4}|(\d\d?[-/]|\d\d\.){2}\d\d|\d\d?[- ][A-Za-z]{3,9}[- ]\d{2,4}"
    r"|[A-Za-z]{3,9}\.? \d\d?,? \d{4})([ T].*)?"
    r"|\d\d?:[0-5]\d(:[0-9.]+)?( ?[AP]M)?|(19|20)\d\d-(0[1-9]|1[0-2])"
)
MISSING = {"", "na", "n/a", "nan", "null", "(null)", "none", "#n/a", "\\n", "<na>", "-", "?", "inf", "-inf"}
SPREADSHEET_ERRORS = {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!"}
# What the reader of workbooks puts for a formula with no saved value.
SPREADSHEET_ERRORS |= {"#UNSAVED!"}
# What a cell of a matrix may be. Writers put a mark on the diagonal, where it can be no edge.
ENTRY = re.compile(rf"(?i){NUMBER.pattern}|true|false|x|\.|-+|" + "|".join(map(re.escape, MISSING)))
_YEAR = re.compile(r"(19[0-9]|20[0-3])[0-9]((0[1-9]|1[0-2])([0-3][0-9])?)?")
# Seconds or milliseconds, from 1995 to 2033.
_UNIX_TIME = re.compile(r"([89]|1[0-9])[0-9]{8}([0-9]{3})?(\.[0-9]+)?")


@dataclass
class Sample:
    """The start of a table, as text. `complete` says that no rows follow."""

    rows: list[list[str]]
    complete: bool
    exact: bool = False  # This package seems to have written it, with every id as it is meant.
    # For text:
    delimiter: str | None = None
    comments: list[str] = field(default_factory=list)  # Those above the first row.
    after_gap: set[int] = field(default_factory=set)  # The rows below a blank line.
    quoted: set[str] = field(default_factory=set)  # The first few hundred cells that stand in quotes.
    starts_each_part: bool = False  # Every part of a folder has the same first row.
    # For typed columns, of which `rows` may hold only the first:
    names: list[str] | None = None
    width: int = 0
    index: Sequence[int] = ()  # The positions of the columns that are pandas' index.
    is_array: bool = False
    in_memory: bool = False  # The caller holds the ids, and expects them back in their own types.
    # The columns that come last, from the names of subfolders, with their values.
    keys: dict[str, set[str]] = field(default_factory=dict)


def number_in(cell: str) -> float:
    return float(cell.replace(",", "."))


def is_total_row(first: str = "", second: str = "") -> bool:
    """A spreadsheet's row of totals has that word in place of one end, and nothing in place of the other."""
    return not (first and second) and (first or second).lower() in ("total", "totals", "grand total")


def tokens(text: str) -> list[str]:
    """Split at everything that could be a delimiter."""
    return re.findall(r"[^\s,;|]+", text)


def stem_of(cell: str) -> str:
    """What ids such as "gene12" and "gene7" have in common."""
    return re.sub("[0-9]+", "0", cell)


class Column:
    """The first cells of one column. Most facts pass over the empty ones."""

    def __init__(self, cells: list[str]) -> None:
        self.cells, self.counts = cells, Counter(cells)
        self.gaps = self.counts.pop("", 0)
        self.unique = len(self.counts) == len(cells)

    def holds(self, pattern: re.Pattern[str]) -> bool:
        return bool(self.counts) and all(map(pattern.fullmatch, self.counts))

    @cached_property
    def numeric(self) -> bool:
        words = itertools.filterfalse(NUMBER.fullmatch, self.counts)
        return all(word.lower() in MISSING for word in words) and any(map(NUMBER.fullmatch, self.counts))

    @cached_property
    def numbers(self) -> list[float]:
        if not self.numeric:
            return []
        values = {cell: number_in(cell) for cell in filter(NUMBER.fullmatch, self.counts)}
        return [values[cell] for cell in self.cells if cell in values]

    @cached_property
    def values(self) -> Sequence[Hashable]:
        """The cells, so that 2 and 2.0 compare as equal."""
        return self.numbers if len(self.numbers) == len(self.cells) else self.cells

    @cached_property
    def fractional(self) -> bool:
        return not all(map(float.is_integer, self.numbers))

    @cached_property
    def steps(self) -> list[float]:
        return [later - earlier for earlier, later in itertools.pairwise(self.numbers)]

    @cached_property
    def rising(self) -> bool:
        return bool(self.steps) and min(self.steps) >= 0

    @cached_property
    def counted(self) -> bool:
        return set(self.steps) == {1} and self.numbers[0] in (0, 1)

    @cached_property
    def stem(self) -> str:
        """The stem that all the cells have, if they are words with numbers in them."""
        stems = set(map(stem_of, itertools.islice(self.counts, 100)))
        return stems.pop() if len(stems) == 1 and "0" in min(stems) and not self.numeric else ""

    @cached_property
    def calendar(self) -> str:
        """The kind of time that each cell looks like, if any."""
        for kind, pattern in (("dates", DATE), ("times", _UNIX_TIME), ("years", _YEAR)):
            if self.holds(pattern) and (kind == "dates" or len(self.cells) >= TELLING_ROWS):
                return kind
        return ""

    @cached_property
    def clock(self) -> str:
        """The same, or else whether the cells rise as times do."""
        if self.calendar:
            return self.calendar
        ticking = self.rising and len(self.counts) > FEW_VALUES and not self.fractional
        return "the ticks of a clock" if ticking and math.gcd(*map(int, self.steps)) > 2 else ""

    @cached_property
    def quantiles(self) -> list[float]:
        ordered = sorted(self.numbers)
        return [ordered[percent * (len(ordered) - 1) // 100] for percent in (0, 10, 50, 90, 100)]

    def describes(self, ids: "Column") -> bool:
        """Tell whether each id has one value here, as it has one name or one class."""
        return len(set(zip(ids.cells, self.cells, strict=True))) == len(set(ids.cells))


class Pairs:
    """The different pairs of values in two columns. They stand for `scale` times as many."""

    def __init__(self, firsts: Sequence[Hashable], seconds: Sequence[Hashable], scale: int = 1) -> None:
        self.pairs = {pair for pair in zip(firsts, seconds, strict=True) if "" not in pair}
        self._scale = scale
        self.left, self.right = (Counter(pair[end] for pair in self.pairs) for end in (0, 1))
        self.shared = self.left.keys() & self.right.keys()
        self.loops = sum((value, value) in self.pairs for value in self.shared)
        sizes = len(self.left) or 1, len(self.right) or 1
        self.containment, self.overlap = len(self.shared) / min(sizes), len(self.shared) / max(sizes)

    @cached_property
    def chance(self) -> float:
        """How many values would meet themselves in a row, if the columns were independent."""
        means = (
            self._scale * self.left[value] * self.right[value] / len(self.pairs) for value in self.shared
        )
        return -sum(math.expm1(-mean) for mean in means)

    @cached_property
    def mirrored(self) -> float:
        """The share of the pairs that occur both ways."""
        both = sum((second, first) in self.pairs for first, second in self.pairs)
        return (both - self.loops) / max(len(self.pairs) - self.loops, 1)


class Profile:
    """The rows of a sample that hold data, under the names of their columns if those are known."""

    def __init__(self, sample: Sample, skipped: int, names: list[str] | None) -> None:
        self.sample, self.names = sample, names
        self.rows = [row for row in sample.rows[skipped:] if all(row) or not is_total_row(*row[:2])]
        self.widths = Counter(map(len, self.rows))
        self.width = sample.width or max(self.widths, key=self.widths.__getitem__, default=len(names or "uv"))
        self.value_column: int | None = None  # That of a sign or a time, which is no end.
        self._columns: dict[int, Column] = {}
        self._pairs: dict[tuple[int, int], Pairs] = {}

    @property
    def positions(self) -> list[int]:
        """The columns that are looked at, in the order of a CSV file, where pandas puts its index first."""
        keys = range(self.width - len(self.sample.keys), self.width)
        return list(dict.fromkeys([*self.sample.index, *range(min(self.width, SAMPLE_COLUMNS)), *keys]))

    @property
    def possible_ends(self) -> list[int]:
        return [at for at in self.positions if at != self.value_column]

    def __getitem__(self, at: int) -> Column:
        if at not in self._columns:
            self._columns[at] = Column([row[at] if at < len(row) else "" for row in self.rows])
        return self._columns[at]

    def name(self, at: int) -> str:
        keys = list(self.sample.keys)
        if self.width - len(keys) <= at < self.width:
            return keys[at - self.width]
        return self.names[at] if self.names and at < len(self.names) else ""

    def describe(self, *positions: int) -> str:
        shown = (repr(self.name(at)[:40]) if self.name(at) else str(at) for at in positions)
        return f"column{'s' * (len(positions) > 1)} {' and '.join(shown)}"

    def pairs(self, i: int, j: int) -> Pairs:
        if (i, j) not in self._pairs:
            one, other = self[i], self[j]
            as_numbers = one.values is one.numbers and other.values is other.numbers
            self._pairs[i, j] = (
                Pairs(one.values, other.values) if as_numbers else Pairs(one.cells, other.cells)
            )
        return self._pairs[i, j]

    def have_same_gaps(self, i: int, j: int) -> bool:
        """Tell whether each row has both of these columns, or neither."""
        one, other = self[i], self[j]
        return not (one.gaps or other.gaps) or list(map(bool, one.cells)) == list(map(bool, other.cells))

    def kinship(self, i: int, j: int) -> int:
        """Say how much two columns are like the ends of one graph: 2 clearly, 1 in kind, and 0 not at all."""
        one, other = self[i], self[j]
        if one.numeric != other.numeric or not (one.counts and other.counts):
            return 0
        pairs = self.pairs(i, j)
        few = max(len(one.counts), len(other.counts)) <= FEW_VALUES and len(self.rows) > 4 * TELLING_ROWS
        if few or 2 * pairs.loops > len(pairs.pairs):
            return 0
        if not one.numeric:
            if len(pairs.shared) > 1 and pairs.containment >= 0.25:
                return 2
            return int(len(pairs.shared) > 2 or one.stem == other.stem != "")
        # The ends of edges avoid each other, but an id and a weight agree as often as chance has it.
        if pairs.loops <= pairs.chance / 10:
            if pairs.chance >= 5 and pairs.overlap >= 0.3:
                return 2
        elif pairs.loops <= 3 * pairs.chance + 2:
            return 0
        return int(self._are_sorted_ends(i, j) or pairs.overlap >= 0.6 or spread_alike(one, other))

    def _are_sorted_ends(self, i: int, j: int) -> bool:
        """Tell whether the rows go through each vertex's neighbours in order, and list none twice."""
        steps = zip(self[i].steps, self[j].steps, strict=False)
        within = [step for lead, step in steps if lead == 0]
        restarts = sum(step < 0 for step in self[i].steps)
        return (
            len(within) >= TELLING_ROWS and min(within) > 0 and restarts <= FEW_VALUES and not self[j].counted
        )


def spread_alike(one: Column, other: Column) -> bool:
    """Tell whether two columns of many numbers cover one range alike, as a large graph's ends do."""
    if not (one.numbers and other.numbers) or min(len(one.counts), len(other.counts)) < 2 * TELLING_ROWS:
        return False
    spans = [column.quantiles[4] - column.quantiles[0] for column in (one, other)]
    inner = [column.quantiles[3] - column.quantiles[1] for column in (one, other)]
    close = all(abs(one.quantiles[at] - other.quantiles[at]) <= max(spans) / 4 for at in (0, 4))
    return close and min(inner) > max(inner) / 3 and min(inner) > min(spans) / 10
