"""The verbs for a table with signs, directions or times."""

import argparse
import contextlib
from collections.abc import Callable, Iterator

import numpy as np

from .._algorithms.events import motifs, rings
from .._algorithms.events.work import Counted
from .._algorithms.tables.rows import Batch, in_blocks, row_count, vertex_rows
from .._io.events import Events, read_events
from .._io.events.times import checked_window
from .._utils.errors import InputError
from . import counts, ids, inputs, tables
from .output import as_json, table_output


def signed(options: argparse.Namespace) -> None:
    with _counting(options, options.sign) as (events, show):
        show(motifs.signed(events, options.repeats, options.per, counts.resources_of(options)))


def directed(options: argparse.Namespace) -> None:
    with _counting(options, None) as (events, show):
        show(motifs.directed(events, options.per, counts.resources_of(options)))


def temporal(options: argparse.Namespace) -> None:
    window = checked_window(options.window)
    with _counting(options, options.time) as (events, show):
        show(motifs.temporal(events, window, options.time_format, options.per, counts.resources_of(options)))


def count_rings(options: argparse.Namespace) -> None:
    length, window = rings.checked_rings(options.length, options.time, options.window, options.time_format)
    resources = counts.resources_of(options)
    if not options.list:
        if options.vertex is not None or options.limit is not None:
            raise InputError("--vertex and --limit choose among the rings, so they need --list")
        with _counting(options, options.time) as (events, show):
            times = rings.times_of(events, window, options.time_format)
            show(rings.rings(events, length, times, options.per, resources))
        return
    if options.per != "graph" or options.json:
        raise InputError("--list writes a table of the rings, so it rules out --per and --json")
    _check_flags(options)
    with table_output(options) as write:
        events = _load(options, options.time)
        inputs.report_reading(options, events.request.notes)
        times = rings.times_of(events, window, options.time_format)
        vertex = ids.chosen_vertex(events.vertices, options)
        found = rings.ring_rows(events, length, times, vertex, options.limit, resources)
        write(_with_dates_as_text(events, found, length, bool(times and times.zone)), row_count(found))


def _with_dates_as_text(events: Events, found: Batch, length: int, are_zoned: bool) -> tables.Table:
    texts = {}
    for name in (name for name, column in found.items() if column.dtype.kind in "mM"):
        times, found[name] = np.unique(found[name], return_inverse=True)
        seconds = times.astype(f"{times.dtype.kind}8[s]")
        spelled = (seconds if (seconds == times).all() else times).astype(str)
        texts[name] = np.char.add(spelled, "Z") if are_zoned else spelled
    table = tables.labelled(events.vertices, in_blocks(found), length)
    return table._replace(texts=table.texts | texts)


def _check_flags(options: argparse.Namespace) -> None:
    inputs.protect_input(options.graph, options.output)
    counts.check_scratch_dir(options)


def _load(options: argparse.Namespace, column: str | int | None) -> Events:
    reading = inputs.read_options(options)
    return read_events(
        options.graph, column, counts.resources_of(options), needs_directions=options.directed, **reading
    )


@contextlib.contextmanager
def _counting(
    options: argparse.Namespace, column: str | int | None
) -> Iterator[tuple[Events, Callable[[Counted], None]]]:
    """Give the events, and a function that prints their counts or writes them as a table."""
    is_table = options.per != "graph" or options.output is not None or options.output_format is not None
    if is_table and options.json:
        raise InputError("--json prints the totals, so it rules out --per and a table's output")
    _check_flags(options)
    with table_output(options) as write:
        events = _load(options, column)

        def show(counted: Counted) -> None:
            inputs.report_reading(options, events.request.notes)
            totals, vertices = counted.totals, events.vertices
            if counted.columns is not None:
                columns = dict(zip(totals, counted.columns, strict=True))
                batches = (
                    vertex_rows(vertices, columns, 0) if options.per == "vertex" else _rows(events, columns)
                )
                write(tables.labelled(vertices, batches), row_count(columns))
            elif options.json:
                print(as_json(dict(totals), options))
            elif len(totals) == 1 and not is_table:
                print(*totals.values())
            else:
                write(tables.of_figures(totals), len(totals))

        yield events, show


def _rows(events: Events, columns: Batch) -> Iterator[Batch]:
    rows = events.input_rows(np.arange(len(events.sources)))
    first, second = ("source", "target") if events.vertices.num_left is None else ("left_side", "right_side")
    ends = {"row": rows, first: events.sources, second: events.targets}
    return in_blocks(ends | {name: column[rows] for name, column in columns.items()})
