"""MATLAB's .mat files of versions 5 to 7, through SciPy.

SciPy's reader trusts the types and sizes in a file, and a damaged one can crash the process. So this
module finds the matrix and checks its elements, and SciPy is given that one matrix alone.
"""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..._graph import Graph
from ..._utils.checks import format_size
from ..._utils.errors import InputError, require
from ..._utils.limits import free_memory
from ..open.source import Source, damage_reported
from ..request import Request
from .arrays import array_graph, choose_array

_HEADER_BYTES = 128
_TAG_BYTES = 8
_STEP_BYTES = 1 << 22
# The types of data elements, and the size of each type of number.
_INT8, _INT32, _UINT32, _MATRIX, _COMPRESSED = 1, 5, 6, 14, 15
_NUMBER_BYTES = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 4, 9: 8, 12: 8, 13: 8}
# The classes of arrays.
_CELL, _STRUCT, _SPARSE, _NUMERIC, _OPAQUE = 1, 2, 5, range(6, 16), 17
_COMPLEX_FLAG = 0x800


class _Element(NamedTuple):
    type: int
    data: memoryview


class _Array:
    """An array's class, shape and name, and the elements that hold its contents."""

    def __init__(self, data: memoryview, order: str) -> None:
        self.order, self.contents = order, _elements(data, order)
        self.flags = next(self.contents)
        flags, _ = struct.unpack(f"{order}II", self.flags.data)
        self.kind, self.is_complex = flags & 0xFF, bool(flags & _COMPLEX_FLAG)
        self.shape: tuple[int, ...] = ()
        if self.kind != _OPAQUE:
            sizes = next(self.contents).data
            self.shape = struct.unpack(f"{order}{len(sizes) // 4}i", sizes)
        self.name = bytes(next(self.contents).data[:64]).decode("latin-1")

    @property
    def holds_numbers(self) -> bool:
        return self.kind == _SPARSE or self.kind in _NUMERIC

    def fields(self) -> Iterator[tuple[str, "_Array"]]:
        """Yield the fields of a single struct."""
        (length,) = struct.unpack(f"{self.order}i", next(self.contents).data)
        names = next(self.contents).data
        for start, element in zip(range(0, len(names), max(length, 1)), self.contents, strict=True):
            if len(element.data):
                name = bytes(names[start : start + length]).partition(b"\0")[0]
                yield name.decode("latin-1"), _Array(element.data, self.order)

    def checked(self) -> list[_Element]:
        """Return the elements of a matrix of numbers named A, if their types and sizes are sound."""
        contents = list(self.contents)
        indices = 2 if self.kind == _SPARSE else 0
        if len(contents) != indices + 1 + self.is_complex:
            raise ValueError("a matrix has too few or too many parts")
        for element in contents:
            if element.type not in _NUMBER_BYTES:
                raise ValueError(f"a matrix holds the unknown type {element.type}")
        counts = [len(element.data) // _NUMBER_BYTES[element.type] for element in contents]
        are_integers = {part.type for part in contents[:2]} <= {_INT32, _UINT32}
        if indices and not (are_integers and counts[1] == self.shape[1] + 1):
            raise ValueError("a sparse matrix's indices do not fit its shape")
        if not indices and set(counts) != {math.prod(self.shape)}:
            raise ValueError("a matrix's values do not fit its shape")
        shape = _Element(_INT32, memoryview(struct.pack(f"{self.order}2i", *self.shape)))
        return [_Element(_UINT32, self.flags.data), shape, _Element(_INT8, memoryview(b"A")), *contents]


def read_matlab(source: Source, request: Request) -> Graph:
    header = source.read(_HEADER_BYTES)
    order = _byte_order(header)
    scipy_io = require("scipy.io", extra="scipy", purpose="Reading a MATLAB file")
    with damage_reported("MATLAB"):
        arrays = _find_arrays(source, order)
        # SuiteSparse keeps right-hand sides, coordinates and explicit zeros beside its matrix.
        if "Problem.A" in arrays and arrays["Problem.A"].holds_numbers:
            name = "Problem.A"
        else:
            name = choose_array(_shapes(arrays), "scipy.io.loadmat(path, simplify_cells=True)", request)
        file = _single_array_file(header, arrays[name].checked(), order)
        del arrays
        matrix = scipy_io.loadmat(file, **_sparse_option(scipy_io))["A"]
    return array_graph(matrix, f"MATLAB's {name!r}", request)


def _shapes(arrays: dict[str, _Array]) -> dict[str, tuple[int, ...]]:
    """A cell array is never read, but may hold graphs, so it is listed as a vector."""
    return {
        name: array.shape if array.holds_numbers else (math.prod(array.shape),)
        for name, array in arrays.items()
    }


def _sparse_option(scipy_io: Any) -> dict[str, bool]:
    """Later versions of SciPy warn unless they are told which sparse class to return."""
    return {"spmatrix": False} if "spmatrix" in scipy_io.loadmat.__doc__ else {}


def _byte_order(header: bytes) -> str:
    ending = header[124:]
    if ending in (b"\x00\x02IM", b"\x02\x00MI"):
        raise InputError(
            "this is a MATLAB file of version 7.3, which is not read: load it in MATLAB and save the matrix "
            "again with the option -v7, or take the MatrixMarket file if the collection has one"
        )
    if ending not in (b"\x00\x01IM", b"\x01\x00MI") or 0 in header[:4]:
        raise InputError(
            "this is no MATLAB file of versions 5 to 7, or it is truncated; for version 4, pass "
            "scipy.io.loadmat(path)[name] to Graph.from_adjacency or Graph.from_biadjacency"
        )
    return "<" if ending.endswith(b"IM") else ">"


def _find_arrays(source: Source, order: str) -> dict[str, _Array]:
    """Return the file's arrays of numbers and of cells, those in the fields of a struct included."""
    arrays: dict[str, _Array] = {}
    while tag := source.read(_TAG_BYTES):
        kind, size = struct.unpack(f"{order}II", tag)
        data = bytearray()
        while len(data) < size:
            if not (more := source.read(min(size - len(data), _STEP_BYTES))):
                raise EOFError("it ends within a variable")
            data += more
        if kind == _COMPRESSED:
            kind, data = _inflate(data, order)
        if kind != _MATRIX:
            raise ValueError(f"a variable has the unknown type {kind}")
        array = _Array(memoryview(data), order)
        found = [(array.name, array)]
        if array.kind == _STRUCT and array.shape == (1, 1):
            found = [(f"{array.name}.{field}", inner) for field, inner in array.fields()]
        # MATLAB keeps the state of its objects in a variable without a name.
        arrays.update(
            (name, array) for name, array in found if name and (array.holds_numbers or array.kind == _CELL)
        )
    return arrays


def _inflate(packed: bytearray, order: str) -> tuple[int, bytearray]:
    """Return the type and the data of the element that a compressed one holds."""
    inflater = zlib.decompressobj()
    kind, size = struct.unpack(f"{order}II", zlib.decompressobj().decompress(packed[:4096], _TAG_BYTES))
    # SciPy and the graph each need a copy.
    if 3 * size > free_memory():
        raise InputError(f"a variable claims {format_size(size)}, which is more than the free memory allows")
    data = bytearray()
    for start in range(0, len(packed), _STEP_BYTES):
        room = size + 2 * _TAG_BYTES - len(data)
        data += inflater.decompress(packed[start : start + _STEP_BYTES], max(room, 1))
        if inflater.unconsumed_tail:
            break
    if not inflater.eof or len(data) < _TAG_BYTES + size:
        raise ValueError("a compressed variable does not have the size that it states")
    del data[:_TAG_BYTES]
    return kind, data


def _elements(data: memoryview, order: str) -> Iterator[_Element]:
    place = 0
    while place < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, place)
        start, following = place + _TAG_BYTES, place + _TAG_BYTES + size + -size % 8
        if kind >> 16:  # Up to four bytes of data share the tag's eight.
            kind, size, start, following = kind & 0xFFFF, kind >> 16, place + 4, place + _TAG_BYTES
        if start + size > min(len(data), following):
            raise ValueError("an element is longer than the array that holds it")
        yield _Element(kind, data[start : start + size])
        place = following


def _single_array_file(header: bytes, elements: list[_Element], order: str) -> io.BytesIO:
    pieces: list[bytes | memoryview] = []
    for kind, data in elements:
        pieces += [struct.pack(f"{order}II", kind, len(data)), data, bytes(-len(data) % 8)]
    return io.BytesIO(b"".join([header, struct.pack(f"{order}II", _MATRIX, sum(map(len, pieces))), *pieces]))
