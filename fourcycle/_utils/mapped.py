"""Arrays that are mapped from files: recognising them, and giving their pages back."""

import mmap
from typing import Any

import numpy as np
from numpy.typing import NDArray

# More than one block of a pass, plus the huge page that one fault can map.
_RELEASED_BYTES = 1 << 22


def is_mapped(array: object) -> bool:
    """Tell whether the array's pages can be dropped, because a file holds the same bytes."""
    return _file_mapping(array) is not None


def release_behind(array: NDArray[Any], position: int) -> None:
    """Drop from memory the pages that a pass has just used, before `array[position]`.

    Nothing is lost, because a page that is needed again is read from its file. An array that is not
    mapped from a file is left alone.
    """
    mapping = _file_mapping(array)
    if mapping is None or not hasattr(mmap, "MADV_DONTNEED"):
        return
    offset = _address(array) + position * array.strides[0] - _address(np.frombuffer(mapping, np.uint8))
    stop = offset - offset % mmap.PAGESIZE
    start = max(stop - _RELEASED_BYTES * max(array.strides[0] // 32, 1), 0)
    if start < stop:
        mapping.madvise(mmap.MADV_DONTNEED, start, stop - start)


def release(array: NDArray[Any]) -> None:
    """Drop all the pages of an array, if it is mapped from a file."""
    if (mapping := _file_mapping(array)) is not None and hasattr(mmap, "MADV_DONTNEED"):
        mapping.madvise(mmap.MADV_DONTNEED)


def _file_mapping(array: object) -> mmap.mmap | None:
    """Follow a chain of views down to its mapping, if a file is known to hold the same bytes."""
    written_through = False
    while array is not None:
        if isinstance(array, np.memmap) and array.mode is not None:
            written_through = array.mode != "c"  # Copy-on-write pages may exist nowhere else.
        if isinstance(array, mmap.mmap):
            with memoryview(array) as view:
                return array if written_through or view.readonly else None
        array = array.obj if isinstance(array, memoryview) else getattr(array, "base", None)
    return None


def _address(array: NDArray[Any]) -> int:
    return int(array.__array_interface__["data"][0])
