"""Writes .fcg files, from arrays and labels. `Graph.save` calls this, so it must not know `Graph`."""

import os
import zlib
from collections.abc import Iterable
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from .._construct.csr import offset_type
from .._labels import Labels
from .._utils.atomic import atomic_write
from .._utils.errors import InputError
from .._utils.steps import slices
from .._utils.types import Offsets, Path, Vertices
from .header import HEADER_BYTES, MAGIC, ONE_SET, Header
from .labels import LabelKind, encode_labels

# A name with one of these suffixes promises another format, to people and to other programs.
_OTHER_SUFFIXES = {
    *(".txt", ".csv", ".tsv", ".edges", ".edgelist", ".el", ".adjlist", ".adj", ".parquet", ".pq", ".xlsx"),
    *(".mtx", ".mm", ".alist", ".qc", ".npz", ".npy", ".mat", ".h5", ".pt", ".pkl", ".pickle"),
    *(".graph", ".metis", ".mgraph", ".chaco", ".dimacs", ".gr", ".col", ".clq", ".g6", ".s6"),
    *(".gml", ".graphml", ".gexf", ".xml", ".net", ".paj", ".json", ".dot", ".gv"),
    *(".gz", ".bz2", ".xz", ".zst", ".zip", ".tar"),
}


class Writer:
    """Writes a graph that need never be in memory: all of `indices` in pieces, and then the rest."""

    def __init__(self, file: IO[bytes]) -> None:
        if not file.seekable():
            raise InputError("an .fcg file cannot be written to a pipe")
        self._file, self._crc, self._entries = file, 0, 0
        file.write(bytes(HEADER_BYTES))

    def add_indices(self, indices: NDArray[Any]) -> None:
        """Append entries. A piece may end in the middle of a row."""
        for part in slices(len(indices)):
            self._write(np.ascontiguousarray(indices[part], "<u4").data)
        self._entries += len(indices)

    def finish(
        self,
        degrees: Iterable[NDArray[Any]],
        *,
        labels: Iterable[bytes | memoryview] = (),
        label_kind: LabelKind = LabelKind.COUNTED,
        first_label: int = 0,
        num_left: int | None = None,
        dropped: tuple[int, int, int] = (0, 0, 0),
        wide_offsets: bool = False,
        side_bits: Iterable[bytes | memoryview] = (),
    ) -> None:
        """Write the offsets, from the rows' sizes in pieces, and then the labels and the header."""
        indices_crc = self._end_section()
        width = 8 if wide_offsets else np.dtype(offset_type(self._entries)).itemsize
        self._write(bytes(width))
        vertices = end = 0
        for sizes in filter(len, degrees):
            offsets = np.cumsum(sizes, dtype=np.uint64) + np.uint64(end)
            self._write(offsets.astype(f"<u{width}", copy=False).data)
            vertices, end = vertices + len(sizes), int(offsets[-1])
        if end != self._entries:
            raise ValueError(f"the degrees add up to {end}, but there are {self._entries} entries")
        self._write(bytes(-width * (vertices + 1) % 8))
        indptr_crc = self._end_section()
        label_bytes = sum(map(self._write, labels))
        sizes_of_graph = width, vertices, end, ONE_SET if num_left is None else num_left
        about_labels = label_kind, first_label, label_bytes
        labels_crc = self._end_section()
        version = 2 if sum(map(self._write, side_bits)) else 1
        crcs = indices_crc, indptr_crc, labels_crc, self._end_section()
        self._file.seek(0)
        self._file.write(Header(MAGIC, version, *sizes_of_graph, *dropped, *about_labels, *crcs).pack())

    def _write(self, data: bytes | memoryview) -> int:
        self._crc = zlib.crc32(data, self._crc)
        return self._file.write(data)

    def _end_section(self) -> int:
        crc, self._crc = self._crc, 0
        return crc


def write_fcg(
    path: Path,
    indptr: Offsets,
    indices: Vertices,
    labels: Labels,
    num_left: int | None,
    dropped: tuple[int, int, int],
) -> None:
    """Write a graph that is in memory."""
    name = os.fsdecode(path)
    if (suffix := os.path.splitext(name)[1]).lower() in _OTHER_SUFFIXES:
        raise InputError(
            f"{name}: a graph is saved in the .fcg format, not as {suffix}: end the name in .fcg"
        )
    kind, label_bytes = (LabelKind.COUNTED, iter(())) if labels.are_counted else encode_labels(labels.array)
    with atomic_write(path) as file:
        writer = Writer(file)
        writer.add_indices(indices)
        writer.finish(
            (indptr[1:][part] - indptr[part] for part in slices(len(indptr) - 1)),
            labels=label_bytes,
            label_kind=kind,
            first_label=labels.start,
            num_left=num_left,
            dropped=dropped,
            wide_offsets=indptr.itemsize == 8,
            side_bits=[labels.side_bits or b""],
        )
