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
        return (
            [0]
            if all(_holds(column, _BIT) for column in others)
            or (repeating and (first.counted or 0 not in first.numbers))
            else []
        )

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
        names, profile = self._profile.names, self._profile
        return bool(names and self.labels) and (
            len(names or ()) < profile.width
            or profile.name(self.labels[0]) in _CORNERS
            or bool(profile.sample.index)
        )

    @cached_property
    def has_same_names(self) -> bool:
        """Whether the rows and the columns name the same vertices."""
        profile, names = self._profile, self._profile.names or []
        if (
            len(self.labels) != 1
            or self.height < 2
            or (profile.sample.complete and self.height != self.width)
        ):
            return False
        rows = profile[self.labels[0]].cells
        columns = (
            names
            if len(names) < profile.width
            else [name for at, name in enumerate(names) if at not in self.labels]
        )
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
        if labels.numeric:
            # pandas gives the names 0, 1, 2 to both axes of three weighted edges too.
            return (
                self.width > (2 if self.bits else 4)
                if self.has_same_names
                else self.bits and self.width >= _WIDE
            )
        if self.has_same_names:
            return True
        if len(labels.counts) < 0.8 * self.height or (
            self._starts_with_ids and self.height >= 2 * TELLING_ROWS
        ):
            return False
        if not self.has_corner:
            return (
                labels.unique
                and min(self.width, self.height) > 3
                and self.is_sparse(0.1)
                and emptiness(self.values[0]) > 0
            )
        some_zeros = sum(map(emptiness, self.values)) >= 0.1 * len(self.values) and not profile.kinship(
            *self.positions[:2]
        )
        return (
            self.bits
            or self.is_sparse(0.1)
            or (some_zeros and (self.height < 2 * TELLING_ROWS or self.width > 3))
        )

    @property
    def _starts_with_ids(self) -> bool:
        """Whether two columns of many whole numbers, seldom 0, come before values of another kind."""
        ends, others = self.values[:2], self.values[2:]
        if any(
            not end.numbers or end.fractional or end.quantiles[0] < 0 or emptiness(end) > 0.2 for end in ends
        ):
            return False
        if not self._profile.sample.is_array:
            return all(emptiness(end) <= 0.05 and len(end.counts) > 2 for end in ends)
        smaller = 2 * max(max(column.numbers, default=0) for column in others) < min(
            max(end.numbers) for end in ends
        )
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
            return (
                bool(profile.names)
                and width > 3
                and self.whole
                and self.is_sparse(0.2)
                and not profile.kinship(*self.labels[:2])
            )
        square = profile.sample.complete and height - width in (0, 1)
        second = profile[profile.positions[1]]
        has_words = bool(self.labels) and not profile[self.labels[0]].numeric
        alike = (profile.pairs(*pair).overlap >= 0.5 for pair in itertools.pairwise(self.positions))
        # The ends of edges seldom agree, whereas two entries are often both 0.
        agree = self.labels or (not self.whole and self.values[0].fractional) or profile.pairs(0, 1).loops
        signs = (
            # Edges between the vertices 0 and 1 alone would be no graph worth saving.
            self.bits and (width > 3 or (height > 2 and (has_words or (square and not self.labels)))),
            square
            and (
                height > 5
                or (
                    height > 3
                    and [column.cells for column in self.values] == [row[-width:] for row in profile.rows]
                )
            ),
            "-1" in profile[0].cells + second.cells and width > 3 and self.may_be_shifts,
            profile.sample.complete and width > max(height, 5) and self.whole and not profile.names,
            agree
            and min(width, height) > 2
            and width + height > 6
            and self.is_sparse(0.2)
            and min(emptiness(second), emptiness(self.values[0])) >= 0.2,
            (agree or second.fractional)
            and width > 2
            and all(column.fractional or emptiness(column) > 0.5 for column in self.values),
            width > 3
            and height >= TELLING_ROWS
            and not profile.kinship(*profile.positions[:2])
            and all(alike),
            has_words
            and bool(profile.names)
            and profile[self.labels[0]].unique
            and height > 3
            and all(emptiness(column) > 0.05 for column in self.values),
            has_words
            and self.has_corner
            and (width >= _WIDE or height < 2 * TELLING_ROWS or self.is_sparse(0.01)),
        )
        return any(signs)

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
