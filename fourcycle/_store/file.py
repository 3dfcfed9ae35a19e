"""Opens an .fcg file: checks all of it, and then maps it into memory.

The check reads the whole file once through small buffers, so that no mapped page is touched.
"""

import errno
import mmap
import os
import zlib
from collections.abc import Callable
from functools import partial
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from .._construct.validation import CHECK_STEP, StreamCheck
from .._graph import Dropped, Graph, MappedFile, assemble
from .._io.open.source import Source
from .._io.request import Request
from .._labels import Labels
from .._utils.errors import InputError
from .._utils.steps import slices
from .._utils.types import Vertices
from .header import HEADER_BYTES, Header, damaged, header_of
from .labels import LabelKind, load_labels


def read_fcg(source: Source, request: Request) -> Graph:
    """Check a saved graph, and map it."""
    request.allow("an .fcg file")
    with source.seekable() as file:
        header = header_of(file)
        two_sides = header.left_size is not None
        if request.bipartite not in (None, two_sides):
            saved = "two sides" if two_sides else "one set of vertices"
            raise InputError(f"this graph was saved with {saved}: convert its source again to change that")
        check_sections(file, header, source.on_read)
        graph = map_graph(file, header, source.path)
    request.note("saved graph")
    request.two_sides(two_sides)
    return graph


def map_graph(file: IO[bytes], header: Header, path: str) -> Graph:
    """Map a file that `check_sections` has passed. `path` is empty if the file has no name."""
    position = os.lseek(file.fileno(), 0, os.SEEK_CUR)
    try:
        mapping = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    except OSError as error:
        if error.errno == errno.ENOMEM:
            raise MemoryError("there is no room to map the graph") from error
        raise
    # On Windows, mapping rewinds the file behind the back of its buffer, which then fails to close.
    os.lseek(file.fileno(), position, os.SEEK_SET)
    count, num_left = header.num_vertices, header.left_size
    indices = np.frombuffer(mapping, "<u4", header.num_entries, HEADER_BYTES)
    indptr = np.frombuffer(mapping, f"<u{header.offset_bytes}", count + 1, header.indptr_start)
    sizes = [count] if num_left is None else [num_left, count - num_left]
    kind = LabelKind(header.label_kind)
    if kind == LabelKind.COUNTED:
        labels = Labels(sizes, header.first_label)
    else:
        labels = Labels(
            sizes, load=partial(load_labels, mapping, header.labels_start, header.sides_start, kind, count)
        )
    labels.side_bits = memoryview(mapping)[header.sides_start :] or None
    mapped = MappedFile(os.path.abspath(path), header.fingerprint) if path else None
    dropped = Dropped(header.loops, header.repeats, header.stored_zeros)
    return assemble(_native(indptr), _native(indices), labels, num_left, dropped, mapped)


def _native(array: NDArray[Any]) -> NDArray[Any]:
    return array.astype(array.dtype.name, copy=False).view(array.dtype.name)


class _Section:
    """Reads one part of the file in order, into one buffer, and computes its checksum on the way."""

    def __init__(self, file: Any, start: int, stop: int) -> None:
        self._file, self._at, self._stop = file, start, stop
        self._buffer, self._crc = np.empty(min(stop - start, 8 * CHECK_STEP), np.uint8), 0

    def take(self, count: int, dtype: str) -> NDArray[Any]:
        data = self._buffer[: count * np.dtype(dtype).itemsize]
        self._file.seek(self._at)
        if self._file.readinto(data) != len(data):
            raise InputError("the .fcg file was truncated while it was being read")
        self._at, self._crc = self._at + len(data), zlib.crc32(data.data, self._crc)
        return _native(data.view(dtype))

    def check_sum(self, crc: int, name: str) -> None:
        while self._at < self._stop:
            self.take(min(self._stop - self._at, len(self._buffer)), "u1")
        if self._crc != crc:
            raise damaged(f"its {name} do not match their checksum")


def check_sections(file: IO[bytes], header: Header, on_read: Callable[[], None] = lambda: None) -> None:
    """Read the whole file, and refuse it unless it holds a valid graph that matches its checksums."""
    indices = _Section(file, HEADER_BYTES, header.indptr_start)
    indptr = _Section(file, header.indptr_start, header.labels_start)
    labels = _Section(file, header.labels_start, header.sides_start)
    check = StreamCheck(header.num_vertices, header.num_entries, header.left_size)
    dtype = f"<u{header.offset_bytes}"

    def fetch(start: int, stop: int) -> Vertices:
        entries = indices.take(stop - start, "<u4")
        on_read()
        return entries

    try:
        offsets = indptr.take(1, dtype).copy()
        check.check_offsets(0, offsets)
        for part in slices(header.num_vertices, CHECK_STEP):
            offsets = np.concatenate([offsets[-1:], indptr.take(part.stop - part.start, dtype)])
            check.check_offsets(part.start, offsets)
            check.check_rows(part.start, offsets, fetch)
    except InputError as error:
        raise damaged(error) from None
    indices.check_sum(header.indices_crc, "edges")
    indptr.check_sum(header.indptr_crc, "offsets")
    labels.check_sum(header.labels_crc, "labels")
    _Section(file, header.sides_start, header.size).check_sum(header.sides_crc, "sides")
    if check.checker.balance:
        raise damaged("an edge is stored one way only")
