"""Turns an integer edge list of any length into an .fcg file, in a fixed amount of memory.

The rows go to a scratch file, their ids become vertex numbers, and an external sort of the packed
(row, neighbour) keys gives the CSR in order. Close-lying ids are numbered through a bitmap.
Others are numbered by sorting the rows on one column and then on the other, so not even a word
for each vertex is held.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from .._construct.csr import Chunk, check_vertex_count
from .._construct.numbering import Bitmap, id_range, integer_type
from .._graph import Dropped
from .._io.table.totals import Totals
from .._utils.errors import InputError
from .._utils.scratch import DiskArray, Scratch
from .._utils.steps import STEP, slices
from .._utils.types import Report
from .external_sort import Sorter
from .labels import LabelKind
from .writer import Writer

# Two sorters work at once, each with several copies of its 16-byte pairs; the rest is slack.
_BYTES_PER_SORTED_ITEM = 256
_BITMAPS_IN_BUDGET = 4
_HALF = np.uint64(32)


class LargeList:
    """The rows of an edge list, on disk."""

    def __init__(self, scratch: Scratch, budget: int) -> None:
        self._scratch, self._budget = scratch, budget
        self._capacity = min(budget // _BYTES_PER_SORTED_ITEM, 2 * STEP)
        self._step = max(min(self._capacity // 4, STEP // 16), 1)
        self._rows = scratch.array((np.uint64, (2,)))
        self._labels = scratch.array("<u8")
        self.ranges = [(2**64, -(2**63))] * 2
        self._loops = self._first_row = 0
        self.sizes: list[int] = []

    def add(self, chunk: Chunk) -> None:
        for end, (lowest, highest) in enumerate(self.ranges):
            low, high = id_range([chunk], (end,))
            self.ranges[end] = min(lowest, low), max(highest, high)
        for part in slices(len(chunk[0]), self._step):
            self._rows.append(np.stack([ids[part].astype(np.uint64) for ids in chunk], axis=1))

    @property
    def _range(self) -> tuple[int, int]:
        return min(low for low, _ in self.ranges), max(high for _, high in self.ranges)

    @property
    def _dtype(self) -> Any:
        if (dtype := integer_type(*self._range)) is None:
            raise InputError("the ids are both negative and beyond 2**63, which no 64-bit integer can hold")
        return dtype

    def _pieces(self) -> Iterator[NDArray[np.uint64]]:
        for start in range(self._first_row, self._rows.length, self._step):
            yield self._rows.read(start, min(start + self._step, self._rows.length))

    def totals(self) -> Totals:
        def chunks() -> Iterator[Chunk]:
            return (tuple(rows.view(self._dtype).T) for rows in self._pieces())

        return Totals(chunks, self._rows.length, sharing=self._shares_an_id)

    def drop_first_row(self) -> None:
        self._first_row = 1
        vars(self).pop("_side_bits", None)

    def _shares_an_id(self) -> bool:
        return self._side_bits is None

    @cached_property
    def _side_bits(self) -> DiskArray | None:
        """Sort each id with its column's number. If a shared id meets itself, there are no sides."""
        marked, base = Sorter(self._scratch, self._capacity, pairs=True), np.uint64(self._range[0] % 2**64)
        for rows in self._pieces():
            if np.isin(rows[:, 0], rows[:, 1]).any():
                return None
            ends = np.tile(np.arange(2, dtype=np.uint64), len(rows))
            marked.add(np.stack([rows.ravel() - base, ends], axis=1))
        bits, last, rest = self._scratch.array(np.uint8), np.empty((0, 2), np.uint64), np.empty(0, bool)
        for items in marked.sorted(self._step):
            items = np.concatenate([last, items])
            repeats = items[1:, 0] == items[:-1, 0]
            if (repeats & (items[1:, 1] != items[:-1, 1])).any():
                return None
            rest = np.concatenate([rest, items[np.append(not len(last), ~repeats), 1] == 1])
            whole, rest = np.split(rest, [len(rest) // 8 * 8])
            bits.append(np.packbits(whole, bitorder="little"))
            last = items[-1:]
        bits.append(np.packbits(rest, bitorder="little"))
        return bits

    def write(self, file: IO[bytes], separate: bool, report: Report | None) -> tuple[int, Dropped]:
        """Number the ids, sort the entries and write the graph. Returns its number of edges too."""
        side_bits = None if separate else self._side_bits
        ranges = self.ranges if separate else [self._range]
        close = sum(Bitmap.size(*bounds) for bounds in ranges) <= self._budget // _BITMAPS_IN_BUDGET
        rows, keys = self._rows.length - self._first_row, Sorter(self._scratch, self._capacity)
        done = 0
        for entries in self._by_bitmap(ranges) if close else self._by_sorting(separate):
            keys.add(entries)
            done += len(entries)
            if report is not None:
                report(done, 4 * rows)

        writer, degrees = Writer(file), _Degrees(self._scratch.array(np.uint32), self._step)
        written = 0
        for entries in keys.sorted(self._step):
            writer.add_indices(entries.astype(np.uint32))
            degrees.add((entries >> _HALF).astype(np.int64))
            written += len(entries)
            if report is not None:
                report(2 * rows + written, 4 * rows)
        dropped = Dropped(self._loops, rows - self._loops - written // 2)
        writer.finish(
            degrees.finish(sum(self.sizes)),
            labels=(piece.data for piece in self._labels.pieces(self._step)),
            label_kind=LabelKind.UINT64 if self._dtype is np.uint64 else LabelKind.INT64,
            num_left=self.sizes[0] if separate else None,
            dropped=dropped,
            side_bits=() if side_bits is None else (piece.data for piece in side_bits.pieces(self._step)),
        )
        return written // 2, dropped

    def _by_bitmap(self, ranges: list[tuple[int, int]]) -> Iterator[NDArray[np.uint64]]:
        bitmaps = [Bitmap(*bounds) for bounds in ranges]
        for rows in self._pieces():
            sources, targets = rows.T.copy()
            bitmaps[0].mark(sources)
            bitmaps[-1].mark(targets)
        for bitmap in bitmaps:
            self.sizes.append(bitmap.count(first=sum(self.sizes)))
            for ids in bitmap.ids(self._step):
                self._labels.append(ids)
        for rows in self._pieces():
            numbers = np.empty((2, len(rows)), np.uint32)
            for bitmap, ids, out in zip((bitmaps[0], bitmaps[-1]), rows.T.copy(), numbers, strict=True):
                bitmap.rank(ids, out)
            yield self._entries(*numbers.astype(np.uint64), both_ways=True)

    def _by_sorting(self, separate: bool) -> Iterator[NDArray[np.uint64]]:
        base = np.uint64(self._range[0] % 2**64)
        by_source, by_target = (Sorter(self._scratch, self._capacity, pairs=True) for _ in range(2))
        for rows in self._pieces():
            rows -= base
            by_source.add(rows)
            if not separate:
                # With each edge both ways, both columns hold every id, and both sorts number them alike.
                by_source.add(rows[rows[:, 0] != rows[:, 1], ::-1])
        for sources, targets in self._number_keys(by_source, base, new_side=True):
            by_target.add(np.stack([targets, sources], axis=1))
        for targets, sources in self._number_keys(by_target, base, new_side=separate):
            yield self._entries(targets, sources, both_ways=separate)

    def _number_keys(self, pairs: Sorter, base: np.uint64, *, new_side: bool) -> Iterator[Chunk]:
        """Yield the pairs in order, with each key replaced by its vertex number."""
        first = sum(self.sizes) if new_side else 0
        count, last = first, None
        for items in pairs.sorted(self._step):
            keys = items[:, 0]
            fresh = np.concatenate([[last is None or keys[0] != last], keys[1:] != keys[:-1]])
            numbers = fresh.cumsum() + (count - 1)
            count, last = int(numbers[-1]) + 1, keys[-1]
            check_vertex_count(count)
            if new_side:
                self._labels.append(keys[fresh] + base)
            yield numbers.astype(np.uint64), items[:, 1]
        if new_side:
            self.sizes.append(count - first)

    def _entries(
        self, sources: NDArray[Any], targets: NDArray[Any], *, both_ways: bool
    ) -> NDArray[np.uint64]:
        if (loops := sources == targets).any():
            self._loops += int(loops.sum())
            sources, targets = sources[~loops], targets[~loops]
        keys: NDArray[np.uint64] = sources << _HALF | targets
        return np.concatenate([keys, targets << _HALF | sources]) if both_ways else keys


class _Degrees:
    """Counts the entries of each row as sorted row numbers go by."""

    def __init__(self, counts: DiskArray, step: int) -> None:
        self._counts, self._step = counts, step
        self._unfinished = 0

    def add(self, rows: NDArray[np.int64]) -> None:
        """The last row may go on in the next call, so its count is held back."""
        while len(rows):
            first = self._counts.length
            last = min(int(rows[-1]), first + self._step)
            near = int(rows.searchsorted(last, side="right"))
            counts = np.bincount(rows[:near] - first, minlength=last - first + 1)
            counts[0] += self._unfinished
            self._counts.append(counts[:-1])
            self._unfinished, rows = int(counts[-1]), rows[near:]

    def finish(self, num_vertices: int) -> Iterator[NDArray[np.uint32]]:
        self.add(np.array([num_vertices]))
        return self._counts.pieces(self._step)
