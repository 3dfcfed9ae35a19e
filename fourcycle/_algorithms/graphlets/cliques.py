"""What induced cycles and orbits have in common: a search for triangles and 4-cliques, within a budget."""

import math
from typing import NamedTuple

from ... import _engine
from ..._engine._native import Work
from ..._graph import Graph
from ..._utils.checks import check_fits
from ..._utils.errors import InputError
from ..._utils.resources import Resources
from ..._utils.types import Counts, Mode, Report

# The sums at an edge are below four times the number of edges, and have 32 bits.
_MOST_EDGES = 2**30 - 1
_MOST_PACKED_SLOTS = 2**27  # A larger index takes a second word for each vertex.
_BYTES_PER_WORKER = 1 << 20
_ALWAYS_AFFORDABLE = 2 << 20


class CliqueSearch(NamedTuple):
    """The threads that fit the budget, and the bytes that are left for their copies of the counts."""

    threads: int
    room: int

    @classmethod
    def within(
        cls, graph: Graph, resources: Resources, sums_per_edge: int, held_per_vertex: int = 0
    ) -> "CliqueSearch":
        """Refuse a budget that is too small, before any work."""
        n, m = graph.num_vertices, graph.num_edges
        shared, per_worker = (16 + held_per_vertex) * n, _BYTES_PER_WORKER
        if graph.num_left is None:
            if m > _MOST_EDGES:
                raise InputError(f"the search for cliques takes at most {_MOST_EDGES:,} edges, not {m:,}")
            # Each slot has its top, its triangles and its sums.
            shared += 4 * (2 + sums_per_edge) * (m + n)
            if m + n > _MOST_PACKED_SLOTS:
                shared += 4 * n
            # A worker holds the edges within one list, as pairs and as bits. No list is longer than this.
            longest = min(_greatest_degree(graph), math.isqrt(3 * m))
            per_worker += min(4 * longest**2, 8 * m) + longest**2 // 8
        budget = resources.budget(n + m)
        check_fits(shared + per_worker, budget)
        threads = min(resources.thread_count(), (budget - shared) // per_worker)
        # With copies of this size, the peak for vertices stays within four times the graph.
        wanted_room = max(8 * (m - n) * max(sums_per_edge, 1), _ALWAYS_AFFORDABLE)
        return cls(threads, min(budget - shared - threads * per_worker, wanted_room))

    def plan(self, graph: Graph, mode: Mode, resources: Resources, report: Report | None) -> Work:
        work = _engine.plan_whole(graph, mode, resources, self.threads, report)
        work.revise(copy_room=self.room)
        return work


def _greatest_degree(graph: Graph) -> int:
    return int(graph.degrees.max(initial=0))


def remove_chorded(
    cycles: Counts, graph: Graph, search: CliqueSearch, resources: Resources, mode: Mode
) -> None:
    """Take the cycles with a chord away from the count of each vertex or edge."""
    if graph.num_left is None and graph.num_edges:
        with resources.bar("finding chords") as report:
            search.plan(graph, mode, resources, report).remove_chorded(cycles)
