"""Turns the options and a table's profile into one reading, or into a refusal that offers a few.

Nothing here reads a file. The choice is made from the first rows, and once more with the totals of all.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._utils.errors import AmbiguousInput, InputError, Reading
from ..request import MAX_READINGS, ONE_SET, TWO_SIDES, EventColumns, Request
from .names import named_pairs, runs_backwards
from .profile import Profile, Sample
from .questions.ends import choose_ends, find_column
from .questions.header import Top, find_top, settle_first_row
from .questions.shapes import choose_shape
from .questions.sides import Sides, declared_sides, observed_sides
from .questions.strays import check_cells
from .totals import Totals


class Layout(NamedTuple):
    """How to read a table. `sides` is None until the totals have settled it."""

    format: str
    top: Top
    profile: Profile
    columns: tuple[int, ...] = ()
    sides: Sides | None = None

    @property
    def ends(self) -> tuple[int, ...]:
        """The two columns of ids, without those of their types."""
        return self.columns[1::2] if len(self.columns) == 4 else self.columns

    def names_ends(self, columns: tuple[int, ...]) -> bool:
        return any(set(ends.columns) == set(columns) for ends in named_pairs(self.top.names or []))


def choose(sample: Sample, request: Request) -> Layout:
    """Ask the four questions of the first rows."""
    top = find_top(sample, request)
    profile = Profile(sample, top.skipped, top.names)
    if request.value_column is not None:
        profile.value_column = find_column(profile, request.value_column)
    if (format := choose_shape(profile, request)) != "edgelist":
        return Layout(format, top, profile)
    columns = choose_ends(profile, request, None)
    check_cells(profile, columns, request)
    return Layout(format, top, profile, columns, declared_sides(profile, top, columns, request))


def settle(layout: Layout, totals: Totals, request: Request) -> Layout:
    """Answer what only all the rows can tell."""
    _, top, profile, columns, sides = layout
    if len(columns) == 2:
        top = settle_first_row(profile, top, columns, totals, request)
        choose_ends(profile, request, totals)
    return layout._replace(top=top, sides=sides or observed_sides(profile, top, columns, totals, request))


def completed(error: AmbiguousInput, sample: Sample, events: EventColumns | None) -> InputError:
    """Give each reading the answers to the other questions too, so that it works as it stands."""
    variants = [list(itertools.islice(_complete(reading, sample, events), 2)) for reading in error.readings]
    # Each reading comes in its likelier form before any comes in another, but the first keeps both.
    firsts, seconds = ([each for forms in variants[1:] for each in forms[at : at + 1]] for at in (0, 1))
    readings = [*variants[0][:1], *firsts[:1], *variants[0][1:], *firsts[1:], *seconds]
    return AmbiguousInput(error.cause, readings[:MAX_READINGS]) if readings else InputError(error.cause)


def _complete(reading: Reading, sample: Sample, events: EventColumns | None) -> Iterator[Reading]:
    request = Request(**reading.options, events=events)
    if events and request.format in ("matrix", "adjlist", "baskets", "qc"):
        return
    if request.format == "qc" or request.delimiter not in (None, sample.delimiter):
        yield reading
        return
    try:
        layout = choose(sample, request)
        if len(layout.columns) == 2 and not layout.profile.have_same_gaps(*layout.columns):
            return
        answers = _open_sides(layout, request)
        names = list(map(layout.profile.name, layout.columns))
        if events and len(request.columns or ()) == 2 and runs_backwards(*names):
            reading = reading._replace(options=reading.options | {"columns": request.columns[::-1]})
    except AmbiguousInput as error:
        for meaning, options in error.readings:
            if len(options) > len(reading.options):
                yield from _complete(Reading(f"{reading.meaning}, as {meaning}", options), sample, events)
        return
    except InputError:
        return
    for meaning, options in answers:
        yield Reading(f"{reading.meaning} ({meaning})", reading.options | options)
    if not answers:
        yield reading


def _open_sides(layout: Layout, request: Request) -> list[Reading]:
    """Return the answers on sides that a reading may need, the likelier first."""
    profile, complete = layout.profile, layout.profile.sample.complete
    if request.bipartite is not None or layout.sides is not None or layout.format == "baskets":
        return []
    if layout.format == "adjlist":
        return [ONE_SET, TWO_SIDES] if profile[1].numeric else [ONE_SET]
    if layout.format == "matrix":
        height = len(profile.rows)
        may_be_square = height == profile.width if complete else height <= profile.width
        return [ONE_SET, TWO_SIDES] if may_be_square and not profile.names else []
    ends = [profile[at] for at in layout.columns]
    numbers = [number for end in ends for number in end.numbers if abs(number) < 2**62]
    if len(numbers) == len(ends) * len(profile.rows):
        texts, ids = None, np.array(numbers, np.int64)
    else:
        texts, ids = np.unique(np.array([end.cells for end in ends], object), return_inverse=True)
    totals = Totals(lambda: [(ids.reshape(2, -1)[0], ids.reshape(2, -1)[1])], len(profile.rows), texts)
    if complete:
        settle_first_row(profile, layout.top, layout.columns, totals, request)
    try:
        two_sides, _ = observed_sides(profile, layout.top, layout.columns, totals, request)
    except AmbiguousInput as error:
        return [TWO_SIDES if options["bipartite"] else ONE_SET for _, options in error.readings]
    answers = [TWO_SIDES, ONE_SET] if two_sides else [ONE_SET, TWO_SIDES]
    if complete:
        return answers if not two_sides and totals.loops and texts is None else []
    return answers[: 1 if profile.kinship(*layout.columns) == 2 else 2]
