"""What lies within two steps of a vertex, at the cost of that alone."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from .._graph import Graph
from .._utils.types import Vertices


def wedges_from(graph: Graph, corner: int, without: int | None = None) -> Iterator[tuple[Vertices, Vertices]]:
    """Yield the middles and the far ends of the paths of two edges from `corner`, in pieces."""
    neighbors = row_of(graph, corner)
    if without is not None:
        neighbors = neighbors[neighbors != without]
    piece_of = degrees_of(graph, neighbors).cumsum() >> 20
    for middles in np.split(neighbors, np.flatnonzero(np.diff(piece_of)) + 1):
        degrees = degrees_of(graph, middles)
        shifts = graph.indptr[middles].astype(np.int64) - (degrees.cumsum() - degrees)
        far = graph.indices[np.arange(degrees.sum()) + shifts.repeat(degrees)]
        onward = far != corner
        yield middles.repeat(degrees)[onward], far[onward]


def row_of(graph: Graph, vertex: int) -> Vertices:
    return graph.indices[graph.indptr[vertex] : graph.indptr[vertex + 1]]


def degrees_of(graph: Graph, vertices: Vertices) -> NDArray[np.int64]:
    return graph.indptr[1:][vertices].astype(np.int64) - graph.indptr[vertices].astype(np.int64)
