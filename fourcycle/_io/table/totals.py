"""Facts about the two chosen columns that only the whole table shows. Each is found when it is asked for."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._construct.csr import Chunk
from ..._construct.numbering import LEFT, RIGHT, id_range
from .profile import Pairs

_KEPT = 1 << 14
_MIXER = np.uint64(0x9E3779B97F4A7C15)


class Totals:
    """`chunks` yields the rows anew at each call: integer ids, or else codes of the `texts`.

    Rows that do not fit in memory come with their own way to tell whether the columns share an id.
    """

    def __init__(
        self,
        chunks: Callable[[], Iterable[Chunk]],
        rows: int,
        texts: NDArray[Any] | None = None,
        sharing: Callable[[], float] | None = None,
    ) -> None:
        self._chunks, self.rows, self.texts, self._sharing = chunks, rows, texts, sharing

    def _below_first(self) -> Iterator[Chunk]:
        for position, (sources, targets) in enumerate(self._chunks()):
            if len(sources) > (start := int(position == 0)):
                yield sources[start:], targets[start:]

    @cached_property
    def ranges(self) -> list[tuple[int, int]]:
        """The least and the greatest id of each column, below the first row, which may give sizes."""
        ranges = [(2**64, -(2**63))] * 2
        for chunk in self._below_first():
            found = id_range([chunk], LEFT), id_range([chunk], RIGHT)
            ranges = [(min(a, low), max(b, high)) for (a, b), (low, high) in zip(ranges, found, strict=True)]
        return ranges

    @property
    def highest(self) -> list[int]:
        return [high for _, high in self.ranges]

    @cached_property
    def loops(self) -> int:
        """How many ids meet themselves in a row, counted up to a limit."""
        found: set[int] = set()
        for sources, targets in self._chunks():
            if len(found) < _KEPT:
                found.update(sources[sources == targets][:_KEPT].tolist())
        return len(found)

    @cached_property
    def one_way(self) -> bool:
        """Whether the smaller id is always in the same column."""
        orders = np.less_equal, np.greater_equal
        return any(all(order(*chunk).all() for chunk in self._chunks()) for order in orders)

    @cached_property
    def first_row_alone(self) -> bool:
        first = next(iter(self._chunks()))
        return not any(
            (ids == end[0]).any() for chunk in self._below_first() for ids in chunk for end in first
        )

    @cached_property
    def first_row_recurs(self) -> bool:
        first = next(iter(self._chunks()), None)
        return first is not None and any(
            ((u == first[0][0]) & (v == first[1][0])).any() for u, v in self._below_first()
        )

    @cached_property
    def pairs(self) -> Pairs:
        """A fair share of the pairs. A pair is kept or left with its reverse, and with all its repeats."""
        kept: set[tuple[int, int]] = set()
        for sources, targets in self._chunks():
            chosen = self._chosen(_mixed(sources) + _mixed(targets))
            kept.update(zip(sources[chosen].tolist(), targets[chosen].tolist(), strict=True))
        return Pairs([pair[0] for pair in kept], [pair[1] for pair in kept], self.rows // _KEPT + 1)

    def never_repeats(self, end: int) -> bool:
        seen: set[int] = set()
        rows = 0
        for chunk in self._chunks():
            ids = chunk[end][self._chosen(_mixed(chunk[end]))]
            seen.update(ids.tolist())
            rows += len(ids)
        return len(seen) > 0.9 * rows

    def _chosen(self, hashes: NDArray[np.uint64]) -> NDArray[np.bool_]:
        return hashes <= np.uint64((2**64 - 1) // (self.rows // _KEPT + 1))

    @cached_property
    def sharing(self) -> float:
        """The share of the ids in the smaller column that the other has too."""
        if self._sharing:
            return self._sharing()
        lows, highs = zip(*(id_range(list(self._chunks()), end) for end in (LEFT, RIGHT)), strict=True)
        if not self.rows or max(lows) > min(highs):
            return 0
        if min(lows) < 0 or max(highs) > 8 * self.rows:
            left, right = (np.unique(np.concatenate(ids)) for ids in zip(*self._chunks(), strict=True))
            return len(np.intersect1d(left, right, assume_unique=True)) / min(len(left), len(right))
        used = np.zeros((2, max(highs) + 1), bool)
        for sources, targets in self._chunks():
            used[0][sources] = used[1][targets] = True
        return float(np.count_nonzero(used[0] & used[1]) / min(map(np.count_nonzero, used)))

    @property
    def shares_an_id(self) -> bool:
        return self.loops > 0 or self.sharing > 0


def _mixed(ids: NDArray[Any]) -> NDArray[np.uint64]:
    hashes = (ids.astype(np.uint64) + _MIXER) * _MIXER
    mixed: NDArray[np.uint64] = (hashes ^ hashes >> np.uint64(29)) * _MIXER
    return mixed
