"""Looks for the few edges that hold much of a count. A sample that misses one cannot know of it."""

import math

import numpy as np
from numpy.typing import NDArray

from ..._graph import Graph
from ..._utils.steps import blocks
from ..._utils.types import Vertices
from ..neighbourhoods import degrees_of, row_of, wedges_from

_MOST_SUSPECTS = 1 << 10


def hangs_on_few_edges(graph: Graph, sample: Graph, fraction: float, deviation: float) -> bool:
    """Tell whether so few edges that a sample may miss them all hold more cycles than its deviation."""
    few = math.ceil(3 / fraction)  # All of this many are missed one time in twenty.
    if 2 * graph.num_edges * few <= deviation:  # Each other edge is opposite in at most two cycles.
        return False
    suspects = _suspects(graph, deviation / few)
    paths: list[int] = []
    for u in np.unique(suspects[:, 0]).tolist():
        # Each path of three sampled edges from u to v stands for cycles through their edge.
        middles, ends = (np.concatenate(part) for part in zip(*wedges_from(sample, u), strict=True))
        order = np.sort(ends)
        for v in suspects[suspects[:, 0] == u, 1].tolist():
            closers = row_of(sample, v)
            walks = (order.searchsorted(closers, "right") - order.searchsorted(closers)).sum()
            paths.append(int(walks - np.count_nonzero(middles == v)))
    return sum(sorted(paths)[-few:]) / fraction**3 > deviation


def _suspects(graph: Graph, least: float) -> Vertices:
    """Return the edges whose degrees allow more than `least` cycles, or the likeliest of them."""
    edges, bounds = np.empty((0, 2), np.uint32), np.empty(0)
    for block in blocks(graph.num_vertices):
        vertices = np.arange(block.start, block.stop, dtype=np.uint32)
        hubs = vertices[(degrees_of(graph, vertices) - 1) > math.sqrt(least)]
        for hub in hubs.tolist():
            row = row_of(graph, hub)
            others = degrees_of(graph, row)
            limits: NDArray[np.float64] = (others - 1.0) * (len(row) - 1)
            chosen = (limits > least) & ((others < len(row)) | ((others == len(row)) & (row > hub)))
            edges = np.concatenate([edges, np.insert(row[chosen, None], 0, hub, axis=1)])
            bounds = np.concatenate([bounds, limits[chosen]])
            if len(bounds) > 2 * _MOST_SUSPECTS:
                kept = np.argsort(-bounds, kind="stable")[:_MOST_SUSPECTS]
                edges, bounds, least = edges[kept], bounds[kept], float(bounds[kept[-1]])
    return edges
