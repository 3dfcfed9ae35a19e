"""The orbits of the graphlets of up to four vertices. docs/meaning.md has a picture of them."""

import math
from typing import Any

import numpy as np

from ... import _engine
from ..._graph import Graph
from ..._io import as_graph
from ..._io.objects.rows import graph_and_pairs
from ..._utils.errors import InputError
from ..._utils.mapped import release_behind
from ..._utils.resources import Resources
from ..._utils.steps import blocks
from ..._utils.types import Counts, Mode, Path
from ..counting import cycles_column
from ..pairs import checked_missing, edge_positions, for_pairs
from .cliques import CliqueSearch

VERTEX_ORBITS = 15
EDGE_ORBITS = 12
_EDGE_CYCLES = 5
_LARGEST = 2**63 - 1
# The least degree whose number of stars is above the largest int64.
_OVERFLOWING_DEGREE = 3_810_780


class CountOverflowError(InputError, OverflowError):
    """A count does not fit in the result."""


def vertex_orbits(
    graph: Any,
    *,
    threads: int | None = None,
    progress: bool = False,
    max_memory: int | str | None = None,
    scratch_dir: Path | None = None,
) -> Counts:
    """Count, for each vertex, the induced subgraphs of up to four vertices in which it has each role.

    Parameters
    ----------
    graph, threads, progress, max_memory, scratch_dir
        As for `count`.

    Returns
    -------
    ndarray of int64, shape (num_vertices, 15)
        The orbits are numbered as in ORCA. Orbit 0 is the degree, 3 the triangles, 8 the induced 4-cycles
        and 14 the 4-cliques.

    Raises
    ------
    OverflowError
        If a count does not fit in int64, as with the stars of a hub that has 4 million neighbours.
        It is an `InputError` too.

    Examples
    --------
    >>> fc.vertex_orbits(fc.generators.grid(2, 2))[0]
    array([2, 2, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0])
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    graph = as_graph(graph)
    return _fill(np.zeros((graph.num_vertices, VERTEX_ORBITS), np.int64), graph, resources)


def edge_orbits(
    graph: Any,
    *,
    pairs: Any = None,
    missing: int | None = None,
    threads: int | None = None,
    progress: bool = False,
    max_memory: int | str | None = None,
    scratch_dir: Path | None = None,
) -> Counts:
    """Count, for each edge, the induced subgraphs of three or four vertices in which it has each role.

    Parameters
    ----------
    graph, pairs, missing, threads, progress, max_memory, scratch_dir
        As for `count_per_edge`.

    Returns
    -------
    ndarray of int64, with 12 columns
        The rows follow `pairs`, or else `Graph.edges`. The orbits are numbered as in ORCA: 1 is the
        triangles, 5 the induced 4-cycles and 11 the 4-cliques.

    Examples
    --------
    >>> fc.edge_orbits(fc.generators.grid(2, 2))[0]
    array([2, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0])
    """
    resources = Resources(threads=threads, progress=progress, max_memory=max_memory, scratch_dir=scratch_dir)
    missing = checked_missing(missing, pairs)
    graph, columns = graph_and_pairs(graph, pairs)
    if columns is None:
        return _fill(np.zeros((graph.num_edges, EDGE_ORBITS), np.int64), graph, resources)
    positions = edge_positions(graph, columns, strict=missing is None)
    orbits: Counts = for_pairs(orbit_columns(graph, resources, per_edge=True), positions, missing)
    return orbits


def orbit_columns(
    graph: Graph, resources: Resources, cycles: Counts | None = None, *, per_edge: bool
) -> Counts:
    """Compute the measure. A large result lives in a scratch file."""
    shape = (graph.num_edges, EDGE_ORBITS) if per_edge else (graph.num_vertices, VERTEX_ORBITS)
    return _fill(resources.zeros(math.prod(shape), np.int64).reshape(shape), graph, resources, cycles)


def _fill(orbits: Counts, graph: Graph, resources: Resources, cycles: Counts | None = None) -> Counts:
    if graph.num_edges == 0:
        return orbits
    rows, width = orbits.shape
    per_edge = width == EDGE_ORBITS
    search = CliqueSearch.within(
        graph, resources, sums_per_edge=3 if per_edge else 0, held_per_vertex=20 if per_edge else 48
    )
    degrees = graph.degrees
    # Apart from the stars at a hub, no orbit of a vertex is above this product.
    if not per_edge and int(degrees.max()) * len(graph.indices) > _LARGEST:
        raise CountOverflowError("this graph's hubs are so large that its orbits might not fit in int64")
    hubs = np.flatnonzero(degrees >= _OVERFLOWING_DEGREE)
    del degrees

    mode: Mode = "edge" if per_edge else "vertex"
    has_sides = graph.num_left is not None
    resources = resources if has_sides else _engine.sharing_ranks(graph, resources)
    cycles = cycles_column(graph, resources, mode=mode) if cycles is None else cycles
    with resources.bar("finding orbits") as report:
        work = search.plan(graph, mode, resources, report)
        if per_edge:
            for block in blocks(rows):
                orbits[block, _EDGE_CYCLES] = cycles[block]
                release_behind(orbits, block.stop)
                release_behind(cycles, block.stop)
            del cycles
            work.count_edge_orbits(orbits, has_sides)
        else:
            work.count_vertex_orbits(orbits, has_sides, cycles)
    for hub in () if per_edge else hubs:
        _check_stars(graph, int(hub), orbits[hub].tolist())
    return orbits


def _check_stars(graph: Graph, hub: int, orbits: list[int]) -> None:
    stars = math.comb(orbits[0], 3) - orbits[11] - orbits[13] - orbits[14]
    if stars > _LARGEST:
        raise CountOverflowError(
            f"the vertex {graph.labels.item(hub)!r} has {orbits[0]:,} neighbours, and is the centre of "
            f"{stars:.2e} stars (orbit 7), which is more than int64 can hold"
        )
