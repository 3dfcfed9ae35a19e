"""Run the command in this process, and read the tables that it writes."""

import contextlib
import csv
import io
import sys
from typing import NamedTuple

from fourcycle._cli import main

AS_PROCESS = [sys.executable, "-m", "fourcycle"]


class Outcome(NamedTuple):
    status: int
    output: str
    notes: str

    @property
    def rows(self):
        assert self.status == 0, self.notes
        return read_rows(self.output)


def run(*arguments):
    output, notes = io.TextIOWrapper(io.BytesIO(), "utf-8", newline=""), io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(notes):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
    output.flush()
    return Outcome(status, output.buffer.getvalue().decode(), notes.getvalue())


def read_rows(text, delimiter="\t"):
    return list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))
