"""The chain of swaps: which edges it moves, and for how many steps. docs/meaning.md gives the reasons."""

import numpy as np
from numpy.typing import NDArray

from ..._engine import _randomized
from ..._engine._calls import Call
from ..._graph import Graph, labels_of
from ..._utils.errors import InputError
from ..._utils.types import Report, Vertices

SWAPS_PER_EDGE = 5
_LEAST_SWAPS = 1000
# Where fewer of the steps than this make a swap, most edges cannot move, and need no swaps of their own.
_LOW_SHARE = 0.01
_MOST_TRIAL_STEPS = 1 << 31


class Chain:
    """Draws graphs with the degrees of one, and with the sides that it has or shows."""

    def __init__(self, graph: Graph, seed: int, report: Report | None = None) -> None:
        self._graph, self._right = graph, _right_side(graph)
        self.has_sides = self._right is not None
        # In a dense graph nearly every swap is refused, but its complement has the same swaps.
        used = np.flatnonzero(graph.degrees).astype(np.uint32)
        self._axes = (
            (used, used) if self._right is None else (used[~self._right[used]], used[self._right[used]])
        )
        places = len(self._axes[0]) * len(self._axes[1]) // (1 if self.has_sides else 2)
        self._is_dense = 2 * graph.num_edges > places
        self._steps = self._steps_to_mix(seed, report)

    def draw(self, seed: int, report: Report | None = None) -> Vertices:
        edges = self._start()
        self._swap(edges, seed, self._steps, report)
        return self._complement(edges) if self._is_dense else edges

    def _start(self) -> Vertices:
        """Return the edges to move, each with its left end first."""
        edges = self._graph.edges()
        if self._right is not None and self._graph.num_left is None:
            backward = self._right[edges[:, 0]]
            edges[backward] = edges[backward, ::-1]
            if self._right[edges[:, 0]].any() or not self._right[edges[:, 1]].all():
                raise InputError("the graph's edges do not fit the sides that were saved with it")
        return self._complement(edges) if self._is_dense else edges

    def _complement(self, edges: Vertices) -> Vertices:
        rows, columns = self._axes
        absent = np.ones((len(rows), len(columns)), bool)
        absent[rows.searchsorted(edges[:, 0]), columns.searchsorted(edges[:, 1])] = False
        first, second = (absent if self.has_sides else np.triu(absent & absent.T, 1)).nonzero()
        return np.column_stack([rows[first], columns[second]])

    def _swap(self, edges: Vertices, seed: int, steps: int, report: Report | None) -> int:
        if len(edges) < 2 or steps == 0:
            return 0
        call = Call(self._graph.indptr, self._graph.indices, 1, report)
        return _randomized.swap(call, edges, self.has_sides, seed, steps)

    def _steps_to_mix(self, seed: int, report: Report | None) -> int:
        """Find by a trial how many steps give enough swaps.

        To stop the real run after a number of swaps would favour the graphs in which a swap is easy.
        """
        edges = self._start()
        steps = max(len(edges) // 2, 10 * _LEAST_SWAPS)
        swaps = self._swap(edges, seed, steps, report)
        if swaps >= _LOW_SHARE * steps:
            return max(SWAPS_PER_EDGE * len(edges), _LEAST_SWAPS) * steps // swaps
        if swaps == 0 and _is_only_graph(self._graph.degrees, self._right):
            return 0
        original = _keys(self._start())
        while steps <= _MOST_TRIAL_STEPS:
            moved = len(np.setdiff1d(_keys(edges), original, assume_unique=True))
            if swaps >= max(2 * SWAPS_PER_EDGE * moved, _LEAST_SWAPS // SWAPS_PER_EDGE):
                return steps
            swaps += self._swap(edges, (seed + steps) % 2**64, steps, report)
            steps *= 2
        raise InputError(f"this graph is too uneven to mix: only {swaps:,} of {steps:,} steps made a swap")


def _right_side(graph: Graph) -> NDArray[np.bool_] | None:
    if graph.num_left is not None:
        return np.repeat([False, True], labels_of(graph).sizes)
    if (bits := labels_of(graph).side_bits) is None:
        return None
    return np.unpackbits(np.frombuffer(bits, np.uint8), count=graph.num_vertices, bitorder="little").view(
        bool
    )


def _keys(edges: Vertices) -> NDArray[np.uint64]:
    keys: NDArray[np.uint64] = np.sort(edges, axis=1).view(np.uint64).ravel()
    return keys


def _is_only_graph(degrees: NDArray[np.int64], right: NDArray[np.bool_] | None) -> bool:
    """Tell whether no other graph has these degrees. It is so if the neighbourhoods are all nested."""
    own, others = (degrees, degrees) if right is None else (degrees[~right], degrees[right])
    falling = np.sort(own)[::-1]
    # The i-th greatest vertex is then next to just those with more than i neighbours.
    with_more = len(others) - np.searchsorted(np.sort(others), np.arange(len(falling)), side="right")
    if right is not None:
        return np.array_equal(falling, with_more)
    in_clique = falling > np.arange(len(falling))  # Each of these is itself among those vertices.
    return np.array_equal(falling[in_clique] + 1, with_more[in_clique])
