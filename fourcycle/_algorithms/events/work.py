"""Runs one count of events within a budget, and gives its result for the graph, each vertex or each row."""

import contextlib
import os
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._engine._calls import Call
from ..._engine._events import Work
from ..._io import log_notes
from ..._io.events import Events
from ..._io.events.times import Times
from ..._io.open.paths import display_name
from ..._utils.checks import check_not_wrapped
from ..._utils.errors import InputError
from ..._utils.resources import Resources
from ..._utils.types import Counts
from ..lengths import Room, check_size
from ..tables.libraries import TableLibrary
from ..tables.rows import joined, vertex_rows

PERS = ("graph", "vertex", "row")


class Needs(NamedTuple):
    """The bytes that a count takes for each row of the table: once, and for each worker at worst."""

    shared: int
    per_worker: int
    fixed_per_worker: int = 1 << 18
    steps_per_row: int = 8


class Counted(NamedTuple):
    """The totals of some kinds of cycle, and a row of `columns` for each kind unless `per` is the graph."""

    totals: dict[str, int]
    columns: Counts | None


def checked_per(per: Any, library: str) -> TableLibrary | None:
    """Return the library of the result, if that is a table."""
    if not isinstance(per, str) or per not in PERS:
        raise InputError(f"per must be one of {', '.join(map(repr, PERS))}, not {per!r}")
    return TableLibrary(library) if per == "vertex" else None


class Counting:
    def __init__(
        self,
        events: Events,
        kinds: Sequence[str],
        per: str,
        needs: Needs,
        resources: Resources,
        times: Times | None = None,
    ) -> None:
        self._events, self._kinds, self._per = events, kinds, per
        self._resources, self._times = resources, times
        n, rows = events.vertices.num_vertices, len(events.sources)
        check_size(n, rows)
        credits = 8 * len(kinds) * (rows + n) * (per != "graph")
        shared = needs.shared * rows + 40 * n + credits * (1 + (per == "vertex"))
        per_worker = needs.per_worker * rows + 32 * n + needs.fixed_per_worker
        self._room = Room.within(resources, shared, per_worker, needs.steps_per_row * rows, credits)
        self._of_rows = None if per == "graph" else np.zeros((len(kinds), rows), np.int64)

    @contextlib.contextmanager
    def work(self, description: str) -> Iterator[Work | None]:
        """Give the engine's work, or None if the table is empty."""
        events, times = self._events, (self._times.ticks, self._times.window) if self._times else (None, 0)
        if not len(events.sources):
            yield None
            return
        with self._resources.bar(description) as report:
            call = Call.without_graph(self._room.threads, report)
            work = Work(call, events.vertices.num_vertices, events.sources, events.targets, *times)
            if self._of_rows is not None:
                work.credit_rows(self._of_rows, self._per == "vertex", self._room.for_copies)
            yield work

    def result(self, totals: Sequence[int], length: int = 4) -> Counted:
        named, events = dict(zip(self._kinds, totals, strict=True)), self._events
        if (columns := self._of_rows) is None:
            return Counted(named, None)
        if self._per == "vertex":
            # Two rows of a cycle meet at each of its vertices.
            twice = np.zeros((len(columns), events.vertices.num_vertices), np.uint64)
            for sums, of_rows in zip(twice, columns.view(np.uint64), strict=True):
                np.add.at(sums, events.sources, of_rows)
                np.add.at(sums, events.targets, of_rows)
            columns = (twice >> np.uint64(1)).view(np.int64)
        # Only rows with times are in so many cycles, and none of those stands for another.
        for (kind, total), column in zip(named.items(), columns, strict=True):
            if self._per == "vertex" or self._times:
                check_not_wrapped(column, length * total, f"the {kind} of one {self._per}")
        if self._per == "row" and events.has_ends is not None:
            columns, kept = np.zeros((len(columns), len(events.has_ends)), np.int64), columns
            columns[:, events.has_ends] = kept
        return Counted(named, columns)


def answer(
    source: Any, events: Events, counted: Counted, maker: TableLibrary | None, kind: Any = None
) -> Any:
    """Return what a public function does. `kind` is its named tuple, if there are several counts."""
    log_reading(source, events)
    if counted.columns is not None and maker is not None:
        columns = dict(zip(counted.totals, counted.columns, strict=True))
        table = joined(vertex_rows(events.vertices, columns, 0), events.vertices.num_vertices)
        return maker.labelled(events.vertices, table, {"vertex": None})
    values = list(counted.totals.values() if counted.columns is None else counted.columns)
    return kind(*values) if kind else values[0]


def log_reading(source: Any, events: Events) -> None:
    log_notes(
        display_name(source) if isinstance(source, str | os.PathLike) else "the table", events.request.notes
    )
