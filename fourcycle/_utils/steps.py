"""Cuts long work into short steps, so that Python can see Ctrl-C and show progress between them.

- `slices` and `blocks` cover an array, in large and in small pieces.
- `row_ranges`, `entry_blocks` and `edge_blocks` cover a graph's CSR arrays.
- `Ranges` covers the vertices, for a kernel whose work grows with the square of the degree.

A Cython loop that cannot be cut calls `poll`, from `_types.pxd`.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .mapped import release_behind
from .types import Offsets, Report, Vertices
from .wedge_work import range_end

# The items that one call of a compiled loop takes.
STEP = 1 << 21
# The items that NumPy takes at a time, so that its temporaries stay in cache.
BLOCK = 1 << 16
# The inner-loop steps in one of the `Ranges`: a fraction of a second, even if each misses the cache.
# A range of several vertices has fewer than RANGE_WORK ** 1.5 cycles, so its count also fits 64 bits.
RANGE_WORK = 1 << 24


def slices(length: int, step: int | None = None) -> Iterator[slice]:
    """Cover `range(length)` with short slices."""
    step = step or STEP
    return (slice(start, min(start + step, length)) for start in range(0, length, step))


def blocks(length: int) -> Iterator[slice]:
    """Cover `range(length)` with slices that are small enough for NumPy's temporaries."""
    return slices(length, BLOCK)


def passing_over(array: NDArray[Any]) -> Iterator[NDArray[Any]]:
    """Yield the blocks of an array. A mapped one does not stay in memory behind the pass."""
    for block in blocks(len(array)):
        yield array[block]
        release_behind(array, block.stop)


def row_ranges(indptr: Offsets, step: int | None = None) -> Iterator[tuple[int, int]]:
    """Cover the rows with ranges of at most `step` entries. A longer row is a range of its own."""
    step = step or STEP
    first, rows = 0, len(indptr) - 1
    while first < rows:
        ends = indptr[first + 1 : first + 1 + step]
        limit = min(int(indptr[first]) + step, int(ends[-1]))
        last = first + max(int(ends.searchsorted(ends.dtype.type(limit), side="right")), 1)
        yield first, last
        first = last


def entry_blocks(
    indptr: Offsets, indices: Vertices
) -> Iterator[tuple[Vertices, NDArray[np.int64], Vertices]]:
    """Yield the CSR entries in order: some rows, how many entries of each follow, and those entries.

    A hub's row may span several blocks. A mapped graph does not stay in memory behind the pass.
    """
    for rows in blocks(len(indptr) - 1):
        offsets = indptr[rows.start : rows.stop + 1].astype(np.int64)
        for start in range(offsets[0], offsets[-1], BLOCK):
            stop = min(start + BLOCK, int(offsets[-1]))
            first, last = np.searchsorted(offsets, [start, stop - 1], side="right")
            vertices = np.arange(rows.start + first - 1, rows.start + last, dtype=np.uint32)
            lengths = np.diff(offsets[first - 1 : last + 1].clip(start, stop))
            yield vertices, lengths, indices[start:stop]
            release_behind(indices, stop)
        release_behind(indptr, rows.stop)


def edge_blocks(indptr: Offsets, indices: Vertices) -> Iterator[tuple[Vertices, Vertices]]:
    """Yield the two columns of `Graph.edges`, a block at a time."""
    for vertices, lengths, targets in entry_blocks(indptr, indices):
        sources = np.repeat(vertices, lengths)
        upper = np.flatnonzero(sources < targets)
        yield sources[upper], targets[upper]


class Ranges:
    """The vertices of a graph, cut into ranges that each take a short time at most."""

    def __init__(self, indptr: Offsets, report: Report | None = None) -> None:
        self._report = report
        self._done = 0.0
        self._cuts = [0]
        while self._cuts[-1] < len(indptr) - 1:
            self._cuts.append(range_end(indptr, self._cuts[-1], RANGE_WORK))

    def sweep(self, fraction: float = 0.0) -> Iterator[tuple[int, int]]:
        """Yield each (first, last). One sweep is reported as this `fraction` of the whole work."""
        for bounds in pairwise(self._cuts):
            yield bounds
            if self._report:
                self._done += fraction / (len(self._cuts) - 1)
                self._report(round(self._done, 9), 1.0)
