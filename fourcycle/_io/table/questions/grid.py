"""A table seen as a matrix: which columns name its rows, and whether the others look like entries."""

import itertools
import re
from functools import cached_property

from ...._construct.axes import name_same_vertices
from ..profile import ENTRY, FEW_VALUES, NUMBER, TELLING_ROWS, Column, Profile

_EMPTY = re.compile(r"(?i)0*([.,]0*)?(e\+00)?|false|-1")
_BIT = re.compile(r"(?i)[01](\.0*)?(e\+00)?|true|false")
# What pandas and R leave above the names of the rows.
_CORNERS = ("", "X", "Unnamed: 0", "...1")
# An edge seldom has so many values beside it.
_WIDE = 10


def emptiness(column: Column) -> float:
    """The entries of a matrix are often 0, blank, or -1 for an empty block. One id is seldom so common."""
    zeros = sum(count for cell, count in column.counts.items() if _EMPTY.fullmatch(cell))
    return (column.gaps + zeros) / len(column.cells)


class Grid:
    def __init__(self, profile: Profile) -> None:
        self._profile, self.height = profile, len(profile.rows)
        self.labels = self._find_labels()
        self.positions = [at for at in profile.positions if at not in self.labels]
        self.values = [profile[at] for at in self.positions]
        self.width = profile.width - len(self.labels)

    def _find_labels(self) -> list[int]:
        profile, names = self._profile, self._profile.names or []
        if profile.sample.index or profile.sample.is_array:
            return list(profile.sample.index)
        leading = range(min(profile.width - 1, FEW_VALUES))
        # Remarks, or the names themselves, may follow many values.
        trailing = range(profile.width - 1, FEW_VALUES, -1)[:2] if names and not profile.sample.keys else ()
        last = max((at for at in leading if not _are_entries(profile[at])), default=-1)
        remarks = itertools.takewhile(lambda at: not _are_entries(profile[at]), trailing)
        if words := [*range(last + 1), *remarks]:
            return words
        first, others = profile[0], [profile[at] for at in profile.positions[1:]]
        if names:
            above_numbers = not NUMBER.fullmatch(names[0]) and all(map(NUMBER.fullmatch, names[1:]))
            repeated = first.cells == names[1 : self.height + 1] and self.height > 1
            if not names[0] or len(names) < profile.width or above_numbers or repeated:
                return [0]
        # Whole numbers that all differ stand out if the other columns repeat their values.
        is_square = profile.sample.complete and self.height == profile.width
        if not (first.unique and first.numbers and not first.fractional and self.height > 3 - first.counted):
            return []
        repeating = not is_square and not any(column.unique for column in others)
        stands_out = repeating and (first.counted or 0 not in first.numbers)
        return [0] if stands_out or all(_holds(column, _BIT) for column in others) else []

    @cached_property
    def is_numeric(self) -> bool:
        """Whether the rows are equally wide, and all but the labels could be entries."""
        return len(self._profile.widths) == 1 and self.width > 1 and all(map(_are_entries, self.values))

    @cached_property
    def bits(self) -> bool:
        return all(_holds(column, _BIT) for column in self.values)

    @cached_property
    def whole(self) -> bool:
        return not any(column.fractional for column in self.values)

    def is_sparse(self, share: float) -> bool:
        return 2 * sum(emptiness(column) >= share for column in self.values) > len(self.values)

    @property
    def has_corner(self) -> bool:
        """Whether the header leaves the labels without a name, as that of a matrix does."""
        profile = self._profile
        if not (profile.names and self.labels):
            return False
        is_blank = len(profile.names) < profile.width or profile.name(self.labels[0]) in _CORNERS
        return is_blank or bool(profile.sample.index)

    @cached_property
    def has_same_names(self) -> bool:
        """Whether the rows and the columns name the same vertices."""
        profile, names = self._profile, self._profile.names or []
        may_be_square = self.height == self.width or not profile.sample.complete
        if len(self.labels) != 1 or self.height < 2 or not may_be_square:
            return False
        rows, lacks_corner = profile[self.labels[0]].cells, len(names) < profile.width
        columns = [name for at, name in enumerate(names) if lacks_corner or at not in self.labels]
        return name_same_vertices(rows, columns[: self.height]) or sorted(rows) == sorted(columns)

    @property
    def is_plain(self) -> bool:
        """Whether it can only be a matrix: it has names on both axes, around values that are no edges."""
        profile = self._profile
        if profile.sample.is_array:
            return self.width > 2 and (self.bits or (self.width >= _WIDE and not self._starts_with_ids))
        if not (profile.names and len(self.labels) == 1 and self.height > 1 and self.is_numeric):
            return False
        labels = profile[self.labels[0]]
        if self.has_same_names:
            # pandas gives the names 0, 1, 2 to both axes of three weighted edges too.
            return not labels.numeric or self.width > (2 if self.bits else 4)
        if labels.numeric:
            return self.bits and self.width >= _WIDE
        is_long = self.height >= 2 * TELLING_ROWS
        if len(labels.counts) < 0.8 * self.height or (is_long and self._starts_with_ids):
            return False
        if not self.has_corner:
            is_large = min(self.width, self.height) > 3
            return labels.unique and is_large and self.is_sparse(0.1) and emptiness(self.values[0]) > 0
        if self.bits or self.is_sparse(0.1):
            return True
        has_zeros = sum(map(emptiness, self.values)) >= 0.1 * len(self.values)
        return has_zeros and (self.width > 3 or not is_long) and not profile.kinship(*self.positions[:2])

    @property
    def _starts_with_ids(self) -> bool:
        """Whether two columns of many whole numbers, seldom 0, come before values of another kind."""
        ends, others = self.values[:2], self.values[2:]
        for end in ends:
            if not end.numbers or end.fractional or end.quantiles[0] < 0 or emptiness(end) > 0.2:
                return False
        if not self._profile.sample.is_array:
            return all(emptiness(end) <= 0.05 and len(end.counts) > 2 for end in ends)
        greatest_value = max(max(column.numbers, default=0) for column in others)
        smaller = all(2 * greatest_value < max(end.numbers) for end in ends)
        unlike = smaller or any(column.fractional for column in others) or self._profile.kinship(0, 1) == 2
        return unlike and len(ends[0].counts | ends[1].counts) > FEW_VALUES

    @property
    def is_possible(self) -> bool:
        """Whether the column that would be an edge's second end is like the entries after it."""
        profile, height, width = self._profile, self.height, self.width
        if not self.is_numeric:
            return False
        if profile.sample.is_array:
            if height < 3 or self.bits or width >= _WIDE or (width > 2 and height < TELLING_ROWS):
                return True
        elif profile.width < 3:
            return False
        if len(self.labels) > 1:
            holds_counts = width > 3 and self.whole and self.is_sparse(0.2)
            return bool(profile.names) and holds_counts and not profile.kinship(*self.labels[:2])
        has_empty_blocks = "-1" in profile[0].cells + profile[profile.positions[1]].cells and width > 3
        is_flat = profile.sample.complete and width > max(height, 5) and self.whole and not profile.names
        return (
            (has_empty_blocks and self.may_be_shifts)
            or is_flat
            or self._has_shape_of_matrix
            or self._has_entries_of_matrix
            or self._has_named_rows
        )

    @property
    def _has_words(self) -> bool:
        return bool(self.labels) and not self._profile[self.labels[0]].numeric

    @property
    def _has_shape_of_matrix(self) -> bool:
        profile, height, width = self._profile, self.height, self.width
        is_square = profile.sample.complete and height - width in (0, 1)
        # Edges between the vertices 0 and 1 alone would be no graph worth saving.
        if self.bits and (width > 3 or (height > 2 and (self._has_words or (is_square and not self.labels)))):
            return True
        if not is_square or height <= 3:
            return False
        transposed = [column.cells for column in self.values]
        return height > 5 or transposed == [row[-width:] for row in profile.rows]

    @property
    def _has_entries_of_matrix(self) -> bool:
        """Whether the first columns are like the others: mostly empty, fractions, or the same values."""
        profile, height, width = self._profile, self.height, self.width
        first, second = self.values[0], profile[profile.positions[1]]
        # The ends of edges seldom agree, whereas two entries are often both 0.
        agree = self.labels or first.fractional or profile.pairs(0, 1).loops
        is_large = min(width, height) > 2 and width + height > 6
        if agree and is_large and self.is_sparse(0.2) and min(emptiness(first), emptiness(second)) >= 0.2:
            return True
        are_weights = all(column.fractional or emptiness(column) > 0.5 for column in self.values)
        if (agree or second.fractional) and width > 2 and are_weights:
            return True
        if width <= 3 or height < TELLING_ROWS or profile.kinship(*profile.positions[:2]):
            return False
        return all(profile.pairs(*pair).overlap >= 0.5 for pair in itertools.pairwise(self.positions))

    @property
    def _has_named_rows(self) -> bool:
        profile = self._profile
        if not (self._has_words and profile.names):
            return False
        are_often_empty = all(emptiness(column) > 0.05 for column in self.values)
        if profile[self.labels[0]].unique and self.height > 3 and are_often_empty:
            return True
        return self.has_corner and (
            self.width >= _WIDE or self.height < 2 * TELLING_ROWS or self.is_sparse(0.01)
        )

    @property
    def may_be_shifts(self) -> bool:
        """A base matrix is wide, and has -1 for an empty block or else repeats no shift in a row."""
        profile = self._profile
        if self.bits or not (profile.sample.complete and self.whole and profile[0].numeric):
            return False
        is_wide = self.height < profile.width
        if any("-1" in row for row in profile.rows):
            return is_wide or (profile.sample.is_array and self.height < TELLING_ROWS**2)
        return is_wide and all(len(set(row)) in (1, len(row)) for row in profile.rows)


def _are_entries(column: Column) -> bool:
    """One spoilt cell leaves a matrix a matrix, so that reading can name it."""
    words = sum(count for cell, count in column.counts.items() if not ENTRY.fullmatch(cell))
    return words <= (len(column.cells) > FEW_VALUES)


def _holds(column: Column, pattern: re.Pattern[str]) -> bool:
    return column.holds(pattern) or not column.counts
