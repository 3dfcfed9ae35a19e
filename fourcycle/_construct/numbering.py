"""Replaces the user's ids by vertex numbers, in memory that follows the edges and not the largest id."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._utils.allocation import transient_array
from .._utils.steps import STEP, slices
from .._utils.threads import run_together, useful_threads
from .._utils.types import Vertices
from . import tables
from .csr import Chunk, check_vertex_count

# A bitmap with ranks costs a quarter of a byte for each possible id, and beats a hash table
# while it stays smaller than the edges.
_BITMAP_IDS_PER_ENTRY = 4
_SMALL_BITMAP_IDS = 1 << 14
_LONGEST_SORT = 4 * STEP

BOTH, LEFT, RIGHT = (0, 1), (0,), (1,)


def integer_type(lowest: int, highest: int) -> type[np.int64] | type[np.uint64] | None:
    """Return a 64-bit type that holds this range, if there is one."""
    if lowest >= -(2**63) and highest < 2**63:
        return np.int64
    return np.uint64 if lowest >= 0 and highest < 2**64 else None


def id_range(chunks: Sequence[Chunk], ends: Sequence[int] = BOTH) -> tuple[int, int]:
    """Return the lowest and highest id at these ends of the edges, or zeros if there is none."""
    ranges = [
        (int(chunk[end].min()), int(chunk[end].max())) for chunk in chunks for end in ends if len(chunk[0])
    ]
    return min((low for low, _ in ranges), default=0), max((high for _, high in ranges), default=0)


def number_integers(chunks: list[Chunk], ends: Sequence[int], first: int = 0) -> NDArray[Any]:
    """Number the ids at these ends of the edges in ascending order from `first`, and return them.

    The ids must fit one 64-bit type. Writable uint32 columns are overwritten.
    """
    lowest, highest = id_range(chunks, ends)
    dtype = np.int64 if highest < 2**63 else np.uint64
    entries = sum(len(chunk[0]) for chunk in chunks) * len(ends)
    if highest - lowest < _BITMAP_IDS_PER_ENTRY * entries + _SMALL_BITMAP_IDS:
        return _number_by_bitmap(chunks, ends, first, lowest, highest).view(dtype)

    table = tables.IntegerTable()

    def encode(ids: NDArray[Any], codes: Vertices) -> None:
        table.encode(ids.astype(dtype, copy=False).view(np.uint64), codes)

    rewrite(chunks, ends, encode)
    check_vertex_count(first + len(table))
    labels = np.empty(len(table), dtype)
    table.copy_ids(labels.view(np.uint64))
    sort_in_steps(labels)
    numbers = np.empty(len(labels), np.uint32)
    for part in slices(len(labels)):
        codes = np.empty(part.stop - part.start, np.uint32)
        encode(labels[part], codes)
        numbers[codes] = np.arange(first + part.start, first + part.stop)
    translate(chunks, ends, numbers)
    return labels


def number_codes(chunks: list[Chunk], ends: Sequence[int], ids: NDArray[Any], first: int = 0) -> NDArray[Any]:
    """Number edge ends that hold codes into `ids`, and return the ids that they use, in vertex order.

    Integer ids ascend, and equal ones merge. Others keep their order of first appearance.
    """
    if ids.dtype.kind in "iu":
        used = number_integers(chunks, ends)
        values: list[Chunk] = [(ids[used[part]],) * 2 for part in slices(len(used))]
        labels = number_integers(values, LEFT, first)
        if values:
            translate(chunks, ends, np.concatenate([numbers for numbers, _ in values]))
        return labels
    if ends == BOTH:
        return ids
    table = tables.IntegerTable()

    def encode(codes: Vertices, numbers: Vertices) -> None:
        table.encode(codes.astype(np.uint64), numbers)
        numbers += np.uint32(first)

    rewrite(chunks, ends, encode)
    order = np.empty(len(table), np.uint64)
    table.copy_ids(order)
    return ids[order]


def translate(chunks: list[Chunk], ends: Sequence[int], numbers: Vertices, lowest: int = 0) -> None:
    """Replace each id at these ends of the edges by its item of `numbers`, which starts at `lowest`."""
    rewrite(chunks, ends, lambda ids, out: tables.look_up(ids, lowest % 2**64, numbers, out), threaded=True)


def rewrite(
    chunks: list[Chunk],
    ends: Sequence[int],
    convert: Callable[[NDArray[Any], Vertices], object],
    *,
    threaded: bool = False,
) -> None:
    """Replace columns of ids by the uint32 columns that `convert(ids, out)` fills."""

    def rewrite_chunks(positions: range) -> None:
        for position in positions:
            columns = list(chunks[position])
            for end in ends:
                ids = columns[end]
                if ids.dtype != np.uint32 or not ids.flags.writeable:
                    columns[end] = transient_array(len(ids), np.uint32)
                convert(ids, columns[end])
            chunks[position] = columns[0], columns[1]

    rows = sum(len(chunk[0]) for chunk in chunks)
    threads = useful_threads(rows) if threaded and len(chunks) > 1 else 1
    for group in slices(len(chunks), max(threads, STEP * len(chunks) // (rows + 1))):
        positions_by_thread = [range(group.start + thread, group.stop, threads) for thread in range(threads)]
        run_together([partial(rewrite_chunks, positions) for positions in positions_by_thread])


def sort_in_steps(values: NDArray[Any]) -> None:
    """Sort in place, in calls short enough for Ctrl-C."""
    if len(values) <= _LONGEST_SORT:
        values.sort()
        return
    middle = len(values) // 2
    values.partition(middle)
    sort_in_steps(values[:middle])
    sort_in_steps(values[middle:])


class Bitmap:
    """Numbers ids that lie close together: `mark` them all, `count` them, and then `rank` them."""

    def __init__(self, lowest: int, highest: int) -> None:
        self._base, self._first = lowest % 2**64, 0
        self._cells = np.zeros((self.size(lowest, highest) // 8, 2), np.uint32)

    @staticmethod
    def size(lowest: int, highest: int) -> int:
        """Return the bytes that this range of ids takes."""
        return 8 * ((highest - lowest) // 32 + 1)

    def mark(self, ids: NDArray[Any]) -> None:
        tables.mark_ids(ids, self._base, self._cells)

    def count(self, first: int) -> int:
        """Return the number of ids, whose ranks will start at `first`."""
        self._first, count = first, tables.count_marks(self._cells)
        check_vertex_count(first + count)
        return count

    def rank(self, ids: NDArray[Any], out: Vertices) -> None:
        tables.rank_ids(ids, self._base, self._cells, self._first, out)

    def ids(self, step: int) -> Iterator[NDArray[np.uint64]]:
        """Yield the marked ids in order, with negative ones wrapped round."""
        for part in slices(len(self._cells), step // 32 + 1):
            bits = np.unpackbits(self._cells[part, 0].astype("<u4").view(np.uint8), bitorder="little")
            places = np.flatnonzero(bits.view(bool)).astype(np.uint64)
            yield places + np.uint64((self._base + 32 * part.start) % 2**64)


def _number_by_bitmap(
    chunks: list[Chunk], ends: Sequence[int], first: int, lowest: int, highest: int
) -> NDArray[np.uint64]:
    bitmap = Bitmap(lowest, highest)
    for chunk in chunks:
        for end in ends:
            bitmap.mark(chunk[end])
    labels = np.empty(bitmap.count(first), np.uint64)
    span = highest - lowest + 1
    are_narrow = all(chunk[end].dtype == np.uint32 for chunk in chunks for end in ends)
    if are_narrow and lowest == first and len(labels) == span:
        pass  # The ids are the vertex numbers already.
    elif span <= min(sum(len(chunk[0]) for chunk in chunks) // 2, 2 * STEP):
        # A plain table is quicker than counting bits, while it is small beside the edges.
        numbers = np.empty(span, np.uint32)
        for part in slices(span, STEP // 16):
            bitmap.rank(
                np.arange(part.start, part.stop, dtype=np.uint64) + np.uint64(lowest % 2**64), numbers[part]
            )
        translate(chunks, ends, numbers, lowest)
    else:
        rewrite(chunks, ends, bitmap.rank, threaded=True)
    done = 0
    for ids in bitmap.ids(STEP // 16):
        labels[done : done + len(ids)] = ids
        done += len(ids)
    return labels
