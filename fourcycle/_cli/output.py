"""Where a verb's answer goes: to a table, or into JSON."""

import argparse
import contextlib
import json
from collections.abc import Callable, Iterator

from .._utils.progress import Progress
from . import tables, writers
from .console import inform, shows_progress
from .tables import Table


@contextlib.contextmanager
def table_output(
    options: argparse.Namespace, *, is_graph: bool = False
) -> Iterator[Callable[[Table, int], None]]:
    """Give a function that writes a table, given the number of rows to expect."""
    format = writers.table_format(options.output, options.output_format, is_graph=is_graph)
    with writers.open_output(options.output) as file:

        def write(table: Table, rows: int) -> None:
            with Progress("writing", shows_writing(options) and rows > 0) as report:
                table = table._replace(batches=tables.with_progress(table.batches, rows, report))
                notes = writers.write_table(file, table, format, verbatim=options.verbatim, is_graph=is_graph)
            for message in notes:
                inform(options, message)

        yield write


def as_json(answer: dict[str, object], options: argparse.Namespace) -> str:
    return json.dumps({**answer, "warnings": options.warnings})


def shows_writing(options: argparse.Namespace) -> bool:
    """Rows on standard output may reach the terminal, even through a pipe, and a bar would garble them."""
    return shows_progress(options) and options.output is not None
