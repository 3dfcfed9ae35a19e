"""Random graphs with the same degrees, and how a count compares with theirs."""

import math
import statistics
from typing import Any, NamedTuple

import numpy as np

from ... import _engine
from ..._graph import Graph, from_chunks, labels_of
from ..._io import as_graph
from ..._utils.checks import check_fits, positive_integer
from ..._utils.errors import InputError
from ..._utils.progress import part_of
from ..._utils.resources import Resources
from ..._utils.steps import slices
from ..._utils.threads import map_on_threads
from ..._utils.types import Path, Report
from ..counting import count_into
from .mixing import Chain
from .randomness import MOST_EDGES, graph_of_edges, seed_sequence

_MOST_SAMPLES = 10**7
ALTERNATIVES = ("greater", "less", "two-sided")
# For the edges and their table. Once the table is gone, the rewired graph and its count have its room.
_BYTES_PER_EDGE = 40
_BYTES_PER_VERTEX = 24
_BYTES_PER_WORKER = 1 << 20


class _Figures(NamedTuple):
    cycles: int
    mean: float
    std: float
    z: float
    p: float


class Significance(_Figures):
    """A graph's count, beside those of random graphs. `model` is no item, so that it unpacks into five."""

    model = "one set"

    def __repr__(self) -> str:
        return f"{super().__repr__()[:-1]}, model={self.model!r})"


def rewire(
    graph: Any,
    *,
    seed: int | np.random.Generator | None = None,
    threads: int | None = None,
    progress: bool = False,
    max_memory: int | str | None = None,
    scratch_dir: Path | None = None,
) -> Graph:
    """Draw a simple graph with the same degrees, labels and sides, uniformly, by swapping the ends of edges.

    Parameters
    ----------
    graph, threads, progress, max_memory, scratch_dir
        As for `count`. The swaps follow each other, so they use one thread.
    seed : int or numpy.random.Generator, optional
        The same integer gives the same graph.

    Returns
    -------
    Graph

    Examples
    --------
    >>> fc.rewire(fc.generators.grid(3, 3), seed=0).degrees
    array([2, 3, 2, 3, 4, 3, 2, 3, 2])
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    pilot_seed, own_seed = seed_sequence(seed).generate_state(2, np.uint64).tolist()
    graph = as_graph(graph)
    check_fits(_bytes_per_worker(graph), resources.budget())
    with resources.bar("rewiring") as report:
        edges = Chain(graph, pilot_seed, report).draw(own_seed, report)
    chunks = [(edges[part, 0].copy(), edges[part, 1].copy()) for part in slices(len(edges))]
    del edges
    return from_chunks(chunks, labels_of(graph).sizes, labels_of(graph))


def significance(
    graph: Any,
    *,
    samples: int = 100,
    alternative: str = "greater",
    seed: int | np.random.Generator | None = None,
    threads: int | None = None,
    progress: bool = False,
    max_memory: int | str | None = None,
    scratch_dir: Path | None = None,
) -> Significance:
    """Compare a graph's number of 4-cycles with those of random graphs, drawn as `rewire` draws them.

    Parameters
    ----------
    graph, threads, progress, max_memory, scratch_dir
        As for `count`.
    samples : int, default 100
        The number of random graphs. At least 2.
    alternative : {"greater", "less", "two-sided"}, default "greater"
        Which counts are extreme, as in SciPy.
    seed : int or numpy.random.Generator, optional
        The same integer gives the same result, on any number of threads.

    Returns
    -------
    named tuple
        `cycles` is the graph's own count, and `mean` and `std` are those of the samples' counts.
        `z` is ``(cycles - mean) / std``, which is NaN or infinite if `std` is 0. `p` is
        ``(1 + the samples at least as extreme) / (1 + samples)``, or for "two-sided" twice the lesser.
        The attribute `model` is "two sides" if the samples keep sides that the graph has or its input
        showed, and else "one set".

    Examples
    --------
    >>> fc.significance(fc.generators.grid(20, 20), samples=99, seed=0).p
    0.01
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    if positive_integer(samples, "samples") < 2:
        raise InputError("samples must be at least 2, to give a standard deviation")
    if alternative not in ALTERNATIVES:
        raise InputError(
            f"alternative must be one of {', '.join(map(repr, ALTERNATIVES))}, not {alternative!r}"
        )
    return significance_of(as_graph(graph), samples, alternative, seed_sequence(seed), resources)


def significance_of(
    graph: Graph, samples: int, alternative: str, seeds: np.random.SeedSequence, resources: Resources
) -> Significance:
    """Compute `significance`, from arguments that are already checked."""
    if samples > _MOST_SAMPLES:
        raise InputError(f"samples must be at most {_MOST_SAMPLES:,}, not {samples:,}")
    per_worker, budget = _bytes_per_worker(graph), resources.budget()
    check_fits(per_worker, budget)
    workers = min(resources.thread_count(), samples, budget // per_worker)
    one_thread = Resources(
        threads=1, max_memory=budget // workers - graph.indices.nbytes - graph.indptr.nbytes
    )
    pilot_seed, *sample_seeds = seeds.generate_state(1 + samples, np.uint64).tolist()
    cycles = count_into(None, graph, "total", resources)
    chain = Chain(graph, pilot_seed)

    def count_sample(sample_seed: int, check: Report) -> int:
        waiting = part_of(check, 1, 0)  # The swaps take nearly all the time.
        rewired = graph_of_edges(graph, chain.draw(sample_seed, check), waiting)
        return _engine.count(rewired, "total", None, one_thread, report=waiting, is_logged=False).total

    with resources.bar("rewiring") as report:
        counts = map_on_threads(count_sample, sample_seeds, workers, report)
    std, excess = statistics.stdev(counts), (cycles * samples - sum(counts)) / samples
    z = excess / std if std else excess * math.inf
    greater = (1 + sum(count >= cycles for count in counts)) / (1 + samples)
    less = (1 + sum(count <= cycles for count in counts)) / (1 + samples)
    p = {"greater": greater, "less": less, "two-sided": min(2 * greater, 2 * less, 1.0)}[alternative]
    result = Significance(cycles, sum(counts) / samples, std, z, p)
    result.model = "two sides" if chain.has_sides else "one set"
    return result


def _bytes_per_worker(graph: Graph) -> int:
    if graph.num_edges > MOST_EDGES:
        raise InputError(f"rewiring takes at most {MOST_EDGES:,} edges, not {graph.num_edges:,}")
    return _BYTES_PER_EDGE * graph.num_edges + _BYTES_PER_VERTEX * graph.num_vertices + _BYTES_PER_WORKER
