"""Estimates the number of 4-cycles from a sample of the edges."""

import logging
import math
import numbers
import statistics
from typing import Any, NamedTuple

import numpy as np

from ..._engine import _randomized
from ..._engine._calls import Call
from ..._graph import Graph
from ..._io import as_graph
from ..._utils.checks import check_fits
from ..._utils.errors import InputError
from ..._utils.mapped import is_mapped
from ..._utils.resources import Resources
from ..._utils.steps import blocks
from ..._utils.types import Counts, Path
from ..counting import count_into
from ..lengths import require_four
from .heavy_edges import hangs_on_few_edges
from .randomness import MOST_EDGES, graph_of_edges, seed_sequence

# Below this, the fourth power of the fraction is too small to work with.
_LEAST_FRACTION = 1e-12
# With less than the worth of so many independent cycles, the sample's own variance cannot be trusted.
_FEWEST_CYCLES = 30
# A larger sample saves too little over the exact count.
_MOST_RAISED_FRACTION = 0.5
# For the list and the rows of the sample, and then for the rows and the counts.
_BYTES_PER_EDGE = 16
_EDGES_WORTH_A_THREAD = 1 << 18
_WINDOW_BYTES = 12 << 20  # What a pass keeps resident of a mapped graph.


class Estimate(NamedTuple):
    """An estimate of the number of 4-cycles, and a confidence interval for that number."""

    cycles: int
    low: int
    high: int


def estimate(
    graph: Any,
    *,
    length: int = 4,
    fraction: float = 0.1,
    confidence: float = 0.95,
    seed: int | np.random.Generator | None = None,
    threads: int | None = None,
    progress: bool = False,
    max_memory: int | str | None = None,
    scratch_dir: Path | None = None,
) -> Estimate:
    """Estimate the number of 4-cycles, by counting those in a random sample of the edges.

    Parameters
    ----------
    graph, threads, progress, max_memory, scratch_dir
        As for `count`. A mapped graph is read once, and only the sample is kept in memory.
    length : int, default 4
        Any other is refused.
    fraction : float, default 0.1
        The probability with which each edge is kept. With 1, the result is exact. It is raised, up to 1,
        while the sample has too few cycles for a sound interval, or the count hangs on a few edges.
    confidence : float, default 0.95
        The probability with which the interval should hold the true count.
    seed : int or numpy.random.Generator, optional
        The same integer gives the same result, on any number of threads.

    Returns
    -------
    named tuple
        `cycles` is the estimate, and the interval is from `low` to `high`. All are integers.

    Examples
    --------
    >>> found = fc.estimate(fc.generators.grid(301, 301), fraction=0.5, seed=1)
    >>> found.low < 90_000 < found.high
    True
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    require_four(length, "estimate")
    fraction, confidence = checked_fraction(fraction), checked_confidence(confidence)
    seeds = seed_sequence(seed)
    return estimate_of(as_graph(graph), fraction, confidence, seeds, resources)


def checked_fraction(fraction: Any) -> float:
    if not _is_number(fraction) or not _LEAST_FRACTION <= fraction <= 1:
        raise InputError(
            f"fraction must be a number from {_LEAST_FRACTION:g} to 1, such as 0.1, not {fraction!r}"
        )
    return float(fraction)


def checked_confidence(confidence: Any) -> float:
    if not _is_number(confidence) or not 0 < confidence < 1:
        raise InputError(f"confidence must be a number between 0 and 1, such as 0.95, not {confidence!r}")
    return float(confidence)


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def estimate_of(
    graph: Graph, fraction: float, confidence: float, seeds: np.random.SeedSequence, resources: Resources
) -> Estimate:
    """Compute `estimate`, from arguments that are already checked."""
    for seed in seeds.generate_state(64, np.uint64).tolist():
        if fraction == 1 or graph.num_edges < 4:
            break
        sample = _sample(graph, fraction, seed, resources)
        found, variance = _count_with_variance(sample, fraction, resources)
        worth = found**2 / max(variance, found, 1)
        deviation = math.sqrt(variance) / fraction**4
        if worth >= _FEWEST_CYCLES and not hangs_on_few_edges(graph, sample, fraction, deviation):
            return _interval(found, variance, fraction, confidence)
        del sample
        fraction *= 2 if found else 4
        if fraction > _MOST_RAISED_FRACTION or _bytes_needed(graph, fraction) > resources.budget():
            fraction = 1
        logging.getLogger("fourcycle").info("raised the fraction to %.3g, for a sound interval", fraction)
    return Estimate(*[count_into(None, graph, "total", resources)] * 3)


def _count_with_variance(sample: Graph, fraction: float, resources: Resources) -> tuple[int, float]:
    counts = np.zeros(sample.num_edges, np.int64)
    count_into(
        counts, sample, "edge", resources.less(counts.nbytes + sample.indices.nbytes + sample.indptr.nbytes)
    )
    found = sum(int(counts[block].sum()) for block in blocks(len(counts))) // 4
    # The edges come in no fixed order, so only an exact sum is the same on any number of threads.
    squares = sum(_sum_of_squares(counts[block]) for block in blocks(len(counts)))
    # Each cycle varies by itself, and together with each that shares an edge. `squares` counts such pairs
    # once for each shared edge, which makes this a little too high, and counts each cycle four times.
    return found, (1 - fraction**4) * found + (1 - fraction) * (squares - 4 * found)


def _sum_of_squares(counts: Counts) -> int:
    """A count has 31 bits, so its square is summed in halves."""
    squares = counts * counts
    return (int((squares >> 32).sum()) << 32) + int((squares & 0xFFFFFFFF).sum())


def _room(graph: Graph, fraction: float) -> int:
    expected = fraction * graph.num_edges
    return int(expected + 12 * math.sqrt(expected)) + 100  # No sample is so far above its mean.


def _bytes_needed(graph: Graph, fraction: float) -> int:
    window = _WINDOW_BYTES * is_mapped(graph.indices)
    return _BYTES_PER_EDGE * _room(graph, fraction) + 8 * graph.num_vertices + window


def _sample(graph: Graph, fraction: float, seed: int, resources: Resources) -> Graph:
    if (room := _room(graph, fraction)) > MOST_EDGES:
        raise InputError(f"a sample can have at most {MOST_EDGES:,} edges: lower the fraction")
    mapped = is_mapped(graph.indptr), is_mapped(graph.indices)
    check_fits(_bytes_needed(graph, fraction), resources.budget())
    edges = np.empty((room, 2), np.uint32)
    with resources.bar("sampling") as report:
        threads = min(resources.thread_count(), 1 + graph.num_edges // _EDGES_WORTH_A_THREAD)
        size = _randomized.sample(
            Call(graph.indptr, graph.indices, threads, report), mapped, fraction, seed, edges
        )
    return graph_of_edges(graph, edges[:size])


def _interval(found: int, variance: float, fraction: float, confidence: float) -> Estimate:
    """Scale up the sample's cycles."""
    kept, dispersion = fraction**4, variance / found  # `kept` is the probability of a cycle in the sample.
    # The interval holds each mean that is within z of its own deviations of what was found. With few cycles
    # that is wider, and reaches higher, than the normal interval.
    z = -statistics.NormalDist().inv_cdf((1 - confidence) / 2)
    shift = z * z * dispersion / 2
    margin = math.sqrt(2 * shift * found + shift * shift)
    low, high = (found + shift - margin) / kept, (found + shift + margin) / kept
    return Estimate(round(found / kept), max(math.floor(low), found), math.ceil(high))
