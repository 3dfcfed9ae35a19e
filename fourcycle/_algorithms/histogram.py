"""The distribution of local counts."""

import itertools
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._utils.errors import InputError, require
from .._utils.steps import blocks

if TYPE_CHECKING:
    import boost_histogram

_MOST_LEVEL_LABELS = 7  # More would run into each other.


def histogram(counts: ArrayLike, *, bins: ArrayLike | None = None) -> "boost_histogram.Histogram[Any]":
    """Sort per-vertex or per-edge counts into bins. This needs the ``histogram`` extra.

    Parameters
    ----------
    counts : array_like of int
        One-dimensional and not negative, as from `count_per_vertex` or `count_per_edge`.
    bins : array_like, optional
        Rising bin edges; a bin includes its lower edge. The default is 0, 1, 2, 4, 8, ... up to the
        first power of two above the largest count, so zeros have their own bin and no value is lost.
        With your own edges, values outside them go to the underflow and overflow bins.

    Returns
    -------
    boost_histogram.Histogram
        With one variable axis and integer storage.

    Examples
    --------
    >>> histogram([0, 0, 1, 5, 7]).values().tolist()
    [2, 1, 0, 2]
    """
    bh = require("boost_histogram", extra="histogram", purpose="a histogram")
    # NumPy would take a NetworkX graph for the list of its nodes.
    values = np.asarray(counts if isinstance(counts, Sequence) or hasattr(counts, "__array__") else None)
    if values.ndim != 1 or values.dtype.kind not in "iuf":
        raise InputError("counts must be a one-dimensional array of integers, as from count_per_vertex")
    largest = max((_largest(values[block], block.start) for block in blocks(len(values))), default=0)
    # The axis compares floats, in which a count just below a large power of two rounds up to it.
    edges = [0, *(2.0**power for power in range(int(float(largest)).bit_length() + 1))]
    try:
        axis = bh.axis.Variable(edges if bins is None else bins)
    except (TypeError, ValueError) as error:
        raise InputError(f"bins must be two or more rising bin edges, not {bins!r}") from error
    result: boost_histogram.Histogram[Any] = bh.Histogram(axis, storage=bh.storage.Int64())
    for block in blocks(len(values)):
        result.fill(values[block].astype(np.float64))
    return result


def _largest(values: NDArray[Any], first_position: int) -> int:
    valid = values >= 0
    if values.dtype.kind == "f":
        valid &= (values == np.floor(values)) & (values < 2.0**64)
    if not valid.all():
        wrong = int(valid.argmin())
        raise InputError(
            f"counts must be whole numbers of at least 0, not {values[wrong]} (at {first_position + wrong})"
        )
    return int(values.max())


def plot_histogram(counts: Any, *, ax: Any = None) -> Any:
    """Draw the distribution of local counts, as the command's ``--plot`` does. This needs the ``plot`` extra.

    Parameters
    ----------
    counts : array_like of int
        As for `histogram`.
    ax : matplotlib.axes.Axes, optional
        By default, pyplot's current axes.

    Returns
    -------
    matplotlib.axes.Axes
    """
    distribution = histogram(counts)
    axes = require("matplotlib.pyplot", extra="plot", purpose="plot_histogram").gca() if ax is None else ax
    draw_bins(distribution, axes)
    axes.set_xlabel("4-cycles")
    return axes


def draw_bins(histogram: Any, axes: Any) -> None:
    """Draw the bins side by side, each over its span. That is a logarithmic axis with a place for zero."""
    spans, sizes = zip(*(spelled_bins(histogram) or [("0", 0)]), strict=True)
    colours = ["#9aa3ad" if span == "0" else "#2a6fb0" for span in spans]
    axes.bar(range(len(spans)), sizes, width=0.9, color=colours)
    labels = [span.replace(" - ", "\N{EN DASH}") for span in spans]
    axes.set_xticks(range(len(spans)), labels, rotation=90 if len(spans) > _MOST_LEVEL_LABELS else 0)
    axes.set_ylim(0.6, max(2 * max(sizes), 10))
    axes.set_yscale("log")
    axes.yaxis.set_major_formatter("{x:,.0f}")
    axes.tick_params(axis="y", which="minor", labelleft=False)
    axes.grid(axis="y", color="0.9")
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)


def spelled_bins(histogram: Any) -> list[tuple[str, int]]:
    """Return the span and the size of each bin, from the first that is not empty."""
    edges = itertools.pairwise(map(int, histogram.axes[0].edges))
    spans = [f"{low:,}" if high == low + 1 else f"{low:,} - {high - 1:,}" for low, high in edges]
    bins = zip(spans, histogram.values().tolist(), strict=True)
    return list(itertools.dropwhile(lambda entry: entry[1] == 0, bins))
