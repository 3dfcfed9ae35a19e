"""One function for each verb. Outputs are opened first, so that a bad name costs no long count."""

import argparse
import contextlib
import itertools
import math
import os
import re
import sys
from functools import partial

import numpy as np

from .._algorithms import counting
from .._algorithms import stats as _stats
from .._algorithms.clustering import robins_alexander_of
from .._algorithms.groups.separate import group_rows
from .._algorithms.groups.top_pairs import checked_pair_measures, pair_rows
from .._algorithms.histogram import histogram
from .._algorithms.listing import cycle_batches, is_searched
from .._algorithms.measures import Item, find_measure, measure_columns
from .._algorithms.randomized.estimates import estimate_of
from .._algorithms.randomized.null_model import significance_of
from .._algorithms.randomized.randomness import seed_sequence
from .._algorithms.tables.cycles import checked_width, cycle_rows
from .._algorithms.tables.rows import edge_rows, in_blocks, measure_rows, row_count
from .._graph import Graph, labels_of
from .._utils.errors import InputError, require
from .._utils.resources import Resources
from .._utils.steps import BLOCK
from . import charts, ids, inputs, round_trip, tables, writers
from . import counts as _counts
from .console import warn
from .output import as_json, shows_writing, table_output
from .tables import Table


def count(options: argparse.Namespace) -> None:
    _counts.check_flags(options)
    graph = inputs.load(options)
    sizes = {"vertices": graph.num_vertices, "edges": graph.num_edges, **_sides(graph)}
    if len(options.length) > 1 and not options.json:
        # A longer length may take far longer, so each count is shown when it is known.
        for length, cycles in _counts.totals(graph, options):
            print(length, cycles, sep="\t", flush=True)
        return
    answer, text = _exact(graph, options) if options.sample is None else _estimated(graph, options)
    print(as_json({**answer, **sizes, "dropped": graph.dropped}, options) if options.json else text)


def _exact(graph: Graph, options: argparse.Namespace) -> tuple[dict[str, object], str]:
    cycles, first = dict(_counts.totals(graph, options)), options.length[0]
    answer: dict[str, object] = {"cycles": cycles if len(cycles) > 1 else cycles[first]}
    if len(cycles) == 1 and first != 4:
        answer["length"] = first
    return answer | ({"induced": True} if options.induced else {}), str(cycles[first])


def _estimated(graph: Graph, options: argparse.Namespace) -> tuple[dict[str, object], str]:
    """Neither a bare number nor the key "cycles" appears, so that no script takes this for the count."""
    confidence, seeds = options.confidence or 0.95, seed_sequence(options.seed)
    cycles, low, high = estimate_of(graph, options.sample, confidence, seeds, _counts.resources_of(options))
    answer = {
        "estimate": cycles,
        "low": low,
        "high": high,
        "confidence": confidence,
        "fraction": options.sample,
    }
    return answer, f"estimate {cycles} ({100 * confidence:g}% confidence interval {low} to {high})"


def significance(options: argparse.Namespace) -> None:
    _counts.check_flags(options)
    graph, seeds = inputs.load(options), seed_sequence(options.seed)
    result = significance_of(
        graph, options.samples, options.alternative, seeds, _counts.resources_of(options)
    )
    figures = {**result._asdict(), "samples": options.samples, "model": result.model}
    if options.json:
        figures["z"] = result.z if math.isfinite(result.z) else None  # JSON has no NaN.
        print(as_json(figures, options))
    else:
        print("statistic\tvalue", *(f"{name}\t{value}" for name, value in figures.items()), sep="\n")


def vertices(options: argparse.Namespace) -> None:
    more = ["square_clustering"] if options.square_clustering else []
    _measures(options, "vertex", list(dict.fromkeys(options.measures + more)), options.side)


def edges(options: argparse.Namespace) -> None:
    _measures(options, "edge", options.measures, None)


def pairs(options: argparse.Namespace) -> None:
    names = checked_pair_measures(options.measures.replace(" ", "").split(","), options.vertex is not None)
    inputs.protect_input(options.graph, options.output)
    _counts.check_flags(options)
    with table_output(options) as write:
        graph = inputs.load(options)
        ids.check_side(graph, options.side)
        vertex, resources = ids.chosen_vertex(graph, options), _counts.resources_of(options)
        rows = pair_rows(graph, vertex, names, options.top, options.side, resources)
        write(tables.labelled(graph, in_blocks(rows)), row_count(rows))


def groups(options: argparse.Namespace) -> None:
    inputs.protect_input(options.graph, options.output)
    _counts.check_flags(options)
    with table_output(options) as write:
        graph = inputs.load(options)
        rows = group_rows(graph, options.k, options.min_vertices, _counts.resources_of(options))
        write(tables.labelled(graph, in_blocks(rows)), row_count(rows))


def list_cycles(options: argparse.Namespace) -> None:
    inputs.protect_input(options.graph, options.output)
    length, induced = checked_width(options.length), options.induced
    counting.check_kind(options.method, length, induced)
    resources = Resources(threads=options.threads, progress=options.progress or shows_writing(options))
    with table_output(options) as write:
        graph = inputs.load(options)
        vertex, edge = ids.chosen_vertex(graph, options), ids.chosen_edge(graph, options)
        size = min(options.limit or BLOCK, BLOCK)
        batches = cycle_batches(graph, length, induced, vertex, edge, size, options.method, resources)
        rows = options.limit
        if is_searched(graph, length, induced):
            rows = 0  # The search shows its own progress.
        elif rows is None and vertex is None and edge is None and shows_writing(options):
            rows = counting.count_into(None, graph, "total", resources)  # Far quicker than the listing.
        write(tables.labelled(graph, cycle_rows(graph, length, batches, options.limit), length), rows or 0)


def stats(options: argparse.Namespace) -> None:
    inputs.protect_input(options.graph, options.output)
    if options.json or (options.output_format is None and (options.output or "").lower().endswith(".json")):
        with writers.open_output(options.output) as file:
            # JSON has no infinity, which is the girth of a forest.
            figures = {
                name: None if value == math.inf else value for name, value in _figures(options).items()
            }
            file.write(as_json(figures, options).encode() + b"\n")
        return
    with table_output(options) as write:
        figures = _figures(options)
        if writers.table_format(options.output, options.output_format) == "parquet":
            write(Table([{name: np.array([value]) for name, value in figures.items()}], {}), 1)
        else:
            write(tables.of_figures(figures), len(figures))


def convert(options: argparse.Namespace) -> None:
    target = options.output or ""
    inputs.protect_input(options.graph, options.output)
    _counts.check_flags(options)
    if options.output_format is not None or not target.lower().endswith(".fcg"):
        with table_output(options, is_graph=True) as write:
            graph = inputs.load(options)
            format = writers.table_format(options.output, options.output_format)
            with writers.refusing_invalid_text():
                for loss in round_trip.losses(graph, format, verbatim=options.verbatim):
                    warn(options, loss)
            write(tables.labelled(graph, edge_rows(graph, {})), graph.num_edges)
    elif inputs.is_generated(options.graph):
        inputs.load(options).save(target)
    else:
        from .._store import convert as _convert

        reading = inputs.read_options(options)
        notes = _convert.convert(options.graph, target, _counts.resources_of(options), **reading)
        inputs.report_reading(options, notes)


def _measures(options: argparse.Namespace, item: Item, names: list[str], side: str | None) -> None:
    """Write a table of measures. --top, the histogram and the plot all go by its first column."""
    inputs.protect_input(options.graph, options.output, options.plot)
    _counts.check_flags(options)
    names = _at_lengths(names, options.length)
    for name in filter(re.compile("induced|cycles_").match, names):
        _counts.require_local_engine(options, f"the measure {name}")
    image_format = options.plot and charts.image_format(options.plot)
    if options.histogram or options.plot:
        require("boost_histogram", extra="plot" if options.plot else "histogram", purpose="a histogram")
        if not find_measure(names[0], item).is_whole:
            raise InputError(f"a histogram shows the first measure, which must be a count, not {names[0]}")
    # A histogram takes the table's place, unless some flag asks for a table.
    asks_for_rows = options.output or options.output_format or options.top or names[1:]
    tabulate = bool(asks_for_rows) or not options.histogram

    with contextlib.ExitStack() as stack, contextlib.ExitStack() as plotting:
        write = stack.enter_context(table_output(options))
        image = plotting.enter_context(writers.open_output(options.plot)) if options.plot else None
        graph = inputs.load(options)
        ids.check_side(graph, side)
        cycles = partial(_counts.local_counts, graph, item, options)
        columns = measure_columns(graph, item, names, _counts.resources_of(options), side, {"cycles": cycles})
        name, values = next(iter(columns.items()))
        subject = charts.Subject(name, item, side)
        distribution = histogram(values) if options.histogram or image else None
        if image:
            charts.plot_histogram(distribution, subject, os.path.basename(options.graph), image, image_format)
        plotting.close()  # The plot is kept even if the table's reader stops early.
        if tabulate:
            first_vertex = labels_of(graph).vertices_on(side).start
            rows, length = measure_rows(graph, item, columns, first_vertex, options.top)
            write(tables.labelled(graph, rows), length)
    if options.histogram:
        table_on_stdout = tabulate and options.output is None
        charts.print_histogram(distribution, subject, sys.stderr if table_on_stdout else sys.stdout)


def _at_lengths(names: list[str], lengths: list[int]) -> list[str]:
    """Give the measures `cycles` and `induced` a column for each length."""
    if lengths == [4]:
        return names
    if not (counts := {"cycles", "induced"}.intersection(names)):
        raise InputError(
            "--length applies to the measures cycles and induced, so --measures needs one of them"
        )
    columns = ([f"{name}_{length}" for length in lengths] if name in counts else [name] for name in names)
    return list(dict.fromkeys(itertools.chain(*columns)))


def _figures(options: argparse.Namespace) -> dict[str, object]:
    _counts.check_flags(options)
    graph, resources = inputs.load(options), _counts.resources_of(options)
    clustering = {}
    if graph.num_left is not None:
        # This step needs the most memory, so it goes first, and a refusal names a budget that is enough.
        clustering["robins_alexander_clustering"] = robins_alexander_of(graph, resources)
    return {**_stats.stats_of(graph, resources), **_sides(graph), **clustering}


def _sides(graph: Graph) -> dict[str, int]:
    if graph.num_left is None:
        return {}
    return {"left_vertices": graph.num_left, "right_vertices": graph.num_vertices - graph.num_left}
