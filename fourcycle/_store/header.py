"""The header of an .fcg file. docs/fcg.md gives the layout of the whole file."""

import os
import struct
import zlib
from typing import IO, NamedTuple

from .._construct.csr import check_vertex_count
from .._utils.errors import InputError
from .labels import LabelKind

MAGIC = b"\x89FCG\r\n\x1a\n"
# Version 2 adds the sides that one set of vertices shows. A graph without those is saved as version 1.
VERSION = 2
HEADER_BYTES = 128
_FIELDS = struct.Struct("<8sIIQQqQQQIIQIIII28x")
ONE_SET = -1


class Header(NamedTuple):
    magic: bytes
    version: int
    offset_bytes: int
    num_vertices: int
    num_entries: int
    num_left: int
    loops: int
    repeats: int
    stored_zeros: int
    label_kind: int
    first_label: int
    label_bytes: int
    indices_crc: int
    indptr_crc: int
    labels_crc: int
    sides_crc: int

    @property
    def left_size(self) -> int | None:
        """The field `num_left`, or None if the graph has one set of vertices."""
        return None if self.num_left == ONE_SET else self.num_left

    @property
    def indptr_start(self) -> int:
        return HEADER_BYTES + 4 * self.num_entries

    @property
    def labels_start(self) -> int:
        return self.indptr_start + (self.offset_bytes * (self.num_vertices + 1) + 7) // 8 * 8

    @property
    def sides_start(self) -> int:
        return self.labels_start + self.label_bytes

    @property
    def size(self) -> int:
        return self.sides_start + ((self.num_vertices + 7) // 8 if self.version == 2 else 0)

    @property
    def fingerprint(self) -> str:
        crcs = f"{self.indices_crc:08x}{self.indptr_crc:08x}{self.labels_crc:08x}"
        return f"{self.num_vertices}-{self.num_entries}-{crcs}"

    def pack(self) -> bytes:
        fields = _FIELDS.pack(*self)
        return fields + zlib.crc32(fields).to_bytes(4, "little")


def read_header(path: str | os.PathLike[str]) -> Header:
    """Return a file's sizes and fingerprint, without reading the graph."""
    with open(path, "rb") as file:
        try:
            return header_of(file)
        except InputError as error:
            raise InputError(f"{os.fspath(path)}: {error}") from None


def damaged(problem: object) -> InputError:
    return InputError(f"the .fcg file is damaged: {problem}")


def header_of(file: IO[bytes]) -> Header:
    """Read and check the header of an open file."""
    data, size = file.read(HEADER_BYTES), os.fstat(file.fileno()).st_size
    if not data or not data.startswith(MAGIC[: len(data)]):
        raise InputError("this is not an .fcg file, or its start is damaged")
    if (version := int.from_bytes(data[8:12], "little")) > VERSION:
        raise InputError(
            f"the .fcg file has version {version}, but this fourcycle reads only up to version {VERSION}: "
            "upgrade fourcycle"
        )
    if len(data) < HEADER_BYTES:
        raise InputError("the .fcg file is truncated inside its header")
    header = Header(*_FIELDS.unpack_from(data))
    if header.pack() != data:
        raise damaged("the header does not match its checksum")
    id_bytes = 8 * header.num_vertices
    fixed_label_bytes = {LabelKind.COUNTED: 0, LabelKind.INT64: id_bytes, LabelKind.UINT64: id_bytes}
    if not (
        (version == 1 or (version == 2 and header.num_left == ONE_SET))
        and header.offset_bytes in (4, 8)
        and header.num_entries % 2 == 0
        and ONE_SET <= header.num_left <= header.num_vertices
        and header.label_kind < len(LabelKind)
        and header.label_bytes == fixed_label_bytes.get(LabelKind(header.label_kind), header.label_bytes)
    ):
        raise damaged("the header holds impossible values")
    expected = header.size
    if size != expected:
        state = "truncated" if size < expected else "damaged"
        raise InputError(
            f"the .fcg file is {state}: it has {size:,} bytes, but its header gives {expected:,}"
        )
    check_vertex_count(header.num_vertices)
    return header
