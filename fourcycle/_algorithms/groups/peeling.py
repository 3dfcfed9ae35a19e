"""What wings and tips have in common: the part of a graph that is left, counted afresh."""

import dataclasses
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ... import _engine
from ..._engine import _groups
from ..._engine._calls import Call
from ..._graph import Graph, assemble
from ..._utils.checks import check_fits
from ..._utils.errors import InputError
from ..._utils.resources import Resources
from ..._utils.types import Counts, Mode, Report, Vertices

Flags: TypeAlias = NDArray[np.bool_]

# An edge's support is below twice the number of edges, and must leave the highest of 32 bits free.
_MOST_EDGES = 2**30 - 1
_BYTES_PER_VERTEX = 48
# For each edge and vertex. The arrays of the peeling itself do not exist yet, so the engine has their room.
_BYTES_FREE_WHILE_COUNTING = 24
_BYTES_PER_WORKER = 1 << 20
_BYTES_PER_WORKER_AND_VERTEX = 16


@dataclasses.dataclass(frozen=True)
class Peeling:
    """The graph to peel, and what each step may use."""

    graph: Graph
    threads: int
    spare_bytes: int  # Beyond the arrays that grow with the graph.
    resources: Resources
    least_bytes: int = 0  # Those arrays.

    @classmethod
    def within(cls, graph: Graph, resources: Resources, bytes_per_edge: int) -> "Peeling":
        """Refuse a budget that is too small, before any work. Threads get a quarter of what is spare."""
        if graph.num_edges > _MOST_EDGES:
            raise InputError(f"peeling takes at most {_MOST_EDGES:,} edges, not {graph.num_edges:,}")
        per_worker = _BYTES_PER_WORKER + _BYTES_PER_WORKER_AND_VERTEX * graph.num_vertices
        least = bytes_per_edge * graph.num_edges + _BYTES_PER_VERTEX * graph.num_vertices + per_worker
        budget = resources.budget()
        check_fits(least, budget)
        helpers = min(resources.thread_count() - 1, (budget - least) // 4 // per_worker)
        spare_bytes = budget - least - helpers * per_worker
        return cls(graph, 1 + helpers, spare_bytes, resources, least)

    def call(self, graph: Graph, report: Report | None = None, threads: int | None = None) -> Call:
        return Call(graph.indptr, graph.indices, threads or self.threads, report)

    def keep(self, kept: Flags, report: Report | None = None, entry_edges: Vertices | None = None) -> Graph:
        """Return the graph with only some edges, in their order. Fill in the edge of each entry, if asked."""
        entries = 2 * np.count_nonzero(kept)
        offsets, neighbors = np.zeros(self.graph.num_vertices + 2, np.uint32), np.empty(entries, np.uint32)
        if entries:
            call = self.call(self.graph, report)
            _groups.keep_edges(call, kept.view(np.uint8), offsets, neighbors, entry_edges)
        return assemble(offsets[:-1], neighbors)

    def for_counting(self) -> Resources:
        size = self.graph.num_edges + self.graph.num_vertices
        room = self.spare_bytes + _BYTES_FREE_WHILE_COUNTING * size
        return self.resources.with_limits(self.threads, room + _BYTES_PER_WORKER)

    def count(self, graph: Graph, mode: Mode, report: Report | None = None) -> tuple[Counts, int]:
        """Return the local counts, and about how many steps of a peeling take as long as a new count."""
        cycles = np.zeros(graph.num_vertices if mode == "vertex" else graph.num_edges, np.int64)
        work = _engine.plan(graph, mode, self.for_counting(), report)
        work.run(cycles)
        # Picking the edges, and building the rows again, cost about this many nanoseconds.
        rebuilding = 5 * self.graph.num_edges + 20 * graph.num_edges + 10 * graph.num_vertices + 100_000
        return cycles, int(work.plan["nanoseconds"]) + rebuilding
