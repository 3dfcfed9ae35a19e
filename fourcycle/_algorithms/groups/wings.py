"""Wing numbers and k-wings. docs/dense-groups.md explains the method."""

from typing import Any

import numpy as np

from ..._graph import Graph, assemble, labels_of
from ..._io import as_graph
from ..._io.objects.rows import graph_and_pairs
from ..._utils.checks import natural_number
from ..._utils.resources import Resources
from ..._utils.types import Counts, Path
from ..pairs import checked_missing, edge_positions, edge_values, for_pairs
from .peeling import Peeling
from .wing_parts import fill_wings, shrink_to_wing

# The subgraph with its counts takes 28 bytes, and the rest is for the peeling or for a new count.
_K_WING_BYTES_PER_EDGE = 56
_WINGS_BYTES_PER_EDGE = 72


def wing_numbers(
    graph: Any,
    *,
    pairs: Any = None,
    missing: int | None = None,
    threads: int | None = None,
    progress: bool = False,
    max_memory: int | str | None = None,
    scratch_dir: Path | None = None,
) -> Counts:
    """Find each edge's wing number, or bitruss number: the highest k whose k-wing has that edge.

    The k-wing is the largest subgraph in which every edge lies in at least k 4-cycles.

    Parameters
    ----------
    graph, pairs, missing, threads, progress, scratch_dir
        As for `count_per_edge`. The graph need not be bipartite.
    max_memory : int or str, optional
        As for `count`. If an index of the wedges does not fit, the work is done in parts.

    Returns
    -------
    ndarray of int64
        In the order of `pairs`, or else of `Graph.edges`.

    Examples
    --------
    >>> square_with_tail = [(0, 1), (1, 2), (2, 3), (3, 0), (3, 4)]
    >>> fc.wing_numbers(square_with_tail)
    array([1, 1, 1, 1, 0])
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    missing = checked_missing(missing, pairs)
    graph, columns = graph_and_pairs(graph, pairs)
    if columns is None:
        return wing_column(graph, resources)
    positions = edge_positions(graph, columns, strict=missing is None)
    result: Counts = for_pairs(
        wing_column(graph, resources, edge_values(graph, resources)), positions, missing
    )
    return result


def k_wing(
    graph: Any,
    k: int,
    *,
    threads: int | None = None,
    progress: bool = False,
    max_memory: int | str | None = None,
    scratch_dir: Path | None = None,
) -> Graph:
    """Find the largest subgraph in which every edge lies in at least `k` 4-cycles.

    Its memory is linear in the graph.

    Parameters
    ----------
    graph, threads, progress, max_memory, scratch_dir
        As for `count`.
    k : int
        At least 0.

    Returns
    -------
    Graph
        It has the same vertices, labels and sides, so those that are not in the wing have no edges.

    Examples
    --------
    >>> fc.k_wing([(0, 1), (1, 2), (2, 3), (3, 0), (3, 4)], 1).degrees
    array([2, 2, 2, 2, 0])
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    k = natural_number(k, "k")
    return wing_of(as_graph(graph), k, resources)


def wing_of(graph: Graph, k: int, resources: Resources) -> Graph:
    peeling = Peeling.within(graph, resources, _K_WING_BYTES_PER_EDGE)
    kept = np.ones(graph.num_edges, bool)
    with resources.bar("peeling") as report:
        shrink_to_wing(peeling, kept, min(k, 2 * graph.num_edges), report)
    wing = peeling.keep(kept)
    return assemble(wing.indptr, wing.indices, labels_of(graph), graph.num_left)


def wing_column(graph: Graph, resources: Resources, zeros: Counts | None = None) -> Counts:
    """Compute the measure, in `zeros` if that is given."""
    peeling = Peeling.within(graph, resources, _WINGS_BYTES_PER_EDGE)
    wings = np.zeros(graph.num_edges, np.int64) if zeros is None else zeros
    with resources.bar("peeling") as report:
        fill_wings(peeling, wings, report)
    return wings
