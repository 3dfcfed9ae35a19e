"""A merge sort of more 64-bit keys than fit in memory."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from .._utils.allocation import transient_array
from .._utils.scratch import DiskArray, Scratch
from .._utils.steps import slices

_FAN_IN = 64


class Sorter:
    """Sorts uint64 keys and drops the repeats, or sorts (key, value) `pairs` by key and keeps them all.

    It holds `capacity` items at a time, and a few copies of them while it sorts.
    """

    def __init__(self, scratch: Scratch, capacity: int, *, pairs: bool = False) -> None:
        self._scratch, self._capacity, self._pairs = scratch, capacity, pairs
        self._dtype = np.dtype((np.uint64, (2,)) if pairs else np.uint64)
        self._runs, self._ends = scratch.array(self._dtype), [0]
        self._waiting: list[NDArray[np.uint64]] = []
        self._count = 0

    def add(self, items: NDArray[np.uint64]) -> None:
        if self._count + len(items) > self._capacity:
            self._end_run()
        self._waiting.append(items)
        self._count += len(items)

    def sorted(self, step: int) -> Iterator[NDArray[np.uint64]]:
        """Yield everything that was added, in order, at most `step` items at a time."""
        self._end_run()
        runs, ends = self._runs, self._ends
        while len(ends) > _FAN_IN + 1:
            longer, longer_ends = self._scratch.array(self._dtype), [0]
            for first in range(0, len(ends) - 1, _FAN_IN):
                for items in self._merge(runs, ends[first : first + _FAN_IN + 1]):
                    longer.append(items)
                longer_ends.append(longer.length)
            runs.close()
            runs, ends = longer, longer_ends
        for items in self._merge(runs, ends):
            yield from (items[part] for part in slices(len(items), step))
        runs.close()

    def _end_run(self) -> None:
        if self._count:
            self._runs.append(self._sort(self._waiting))
            self._ends.append(self._runs.length)
        self._waiting, self._count = [], 0

    def _sort(self, parts: list[NDArray[np.uint64]]) -> NDArray[np.uint64]:
        """Join and sort the parts, and empty the list."""
        items = transient_array(sum(part.size for part in parts), np.uint64).reshape(-1, *self._dtype.shape)
        np.concatenate(parts, out=items)
        parts.clear()
        if self._pairs:
            return items.take(np.ascontiguousarray(items[:, 0]).argsort(), axis=0)
        items.sort()
        fresh = np.concatenate([[True], items[1:] != items[:-1]])
        return items if fresh.all() else items[fresh]

    def _merge(self, runs: DiskArray, ends: list[int]) -> Iterator[NDArray[np.uint64]]:
        """Yield the runs' items in order, holding only the head of each run in memory.

        A run's unread keys are no less than the last key of its head. So each round can take, from
        every head, the keys up to the least of those last keys.
        """
        places, stops = ends[:-1], ends[1:]
        head_length = max(self._capacity // max(len(stops), 1), 2)
        heads = [runs.read(0, 0) for _ in stops]
        while True:
            bound = np.uint64(2**64 - 1)
            for run, stop in enumerate(stops):
                if 2 * len(heads[run]) <= head_length and places[run] < stop:
                    start, places[run] = places[run], min(places[run] + head_length - len(heads[run]), stop)
                    heads[run] = np.concatenate([heads[run], runs.read(start, places[run])])
                if places[run] < stop:
                    bound = min(bound, self._keys(heads[run])[-1])
            if not any(map(len, heads)):
                return
            counts = [int(self._keys(head).searchsorted(bound, side="right")) for head in heads]
            taken = [head[:count] for head, count in zip(heads, counts, strict=True)]
            heads = [head[count:] for head, count in zip(heads, counts, strict=True)]
            yield self._sort(taken)

    def _keys(self, items: NDArray[np.uint64]) -> NDArray[np.uint64]:
        return items[:, 0] if self._pairs else items
