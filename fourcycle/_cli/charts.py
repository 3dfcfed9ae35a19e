"""Draw a histogram of local counts, in the terminal or with matplotlib."""

import shutil
from pathlib import PurePath
from typing import IO, Any, NamedTuple, TextIO

from .._algorithms.histogram import draw_bins, spelled_bins
from .._utils.errors import InputError, require
from .console import without_controls

_MAX_WIDTH = 100


class Subject(NamedTuple):
    """What a histogram shows: one column of measures, for vertices or edges."""

    column: str
    item: str
    side: str | None = None

    @property
    def quantity(self) -> str:
        return "4-cycles" if self.column == "cycles" else self.column

    @property
    def items(self) -> str:
        return " ".join(filter(None, [self.side, "vertices" if self.item == "vertex" else "edges"]))


def print_histogram(histogram: Any, subject: Subject, file: TextIO) -> None:
    """Print one bar for each bin."""
    sizes = histogram.values().tolist()
    rows = [(subject.quantity, subject.items, 0)]
    rows += [(span, f"{size:,}", size) for span, size in spelled_bins(histogram)]
    span_width, size_width = max(len(row[0]) for row in rows), max(len(row[1]) for row in rows)
    room = max(min(shutil.get_terminal_size().columns, _MAX_WIDTH) - span_width - size_width - 5, 10)
    full, sliver = "█▏" if (file.encoding or "").lower().startswith("utf") else "#|"
    for span, number, size in rows:
        bar = (full * round(room * size / max(sizes)) or sliver) if size else ""
        print(f"{span:>{span_width}}  {number:>{size_width}}  {bar}".rstrip(), file=file)


def image_format(path: str) -> str:
    """Return the format that the file's name asks for, if matplotlib can write it."""
    canvas = require("matplotlib.backend_bases", extra="plot", purpose="--plot").FigureCanvasBase
    suffix = PurePath(path).suffix.lower().removeprefix(".")
    if suffix not in canvas.get_supported_filetypes() or suffix == "pgf":  # That one needs LaTeX.
        raise InputError(f"{path}: the name of a plot must end in an image type, such as .png, .svg or .pdf")
    return suffix


def plot_histogram(histogram: Any, subject: Subject, title: str, file: IO[bytes], format: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure(
        figsize=(max(7, 2 + len(spelled_bins(histogram)) / 4), 4.5), dpi=150, layout="constrained"
    )
    axes = figure.subplots()
    draw_bins(histogram, axes)
    one_item = "a vertex" if subject.item == "vertex" else "an edge"
    axes.set_xlabel(f"{subject.quantity} {'through' if subject.column == 'cycles' else 'of'} {one_item}")
    axes.set_ylabel(subject.items.capitalize())
    axes.set_title(without_controls(title), loc="left", parse_math=False)
    figure.savefig(file, format=format)
