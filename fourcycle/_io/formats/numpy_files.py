"""NumPy's .npy files, and zips of them as `numpy.savez` and `scipy.sparse.save_npz` write them.

SciPy itself is not needed, and no pickle is ever loaded.
"""

import math
import zipfile
from functools import partial
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from ..._construct.matrices import Entries, compressed_entries, coordinate_entries
from ..._graph import Graph, from_entries
from ..._utils.errors import InputError
from ..open.source import Source, damage_reported
from ..request import ONE_SET, TWO_SIDES, Request
from .arrays import array_graph, choose_array
from .sized import matrix_sides

# Benchmarks for graph neural networks keep a CSR matrix under these prefixes, beside other arrays.
_PREFIXES = ("", "adj_", "adj_matrix.")
_NAMES = ("format", "shape", "data", "indices", "indptr", "row", "col", "coords", "offsets")
_STEP_BYTES = 1 << 22


def read_npy(source: Source, request: Request) -> Graph:
    with damage_reported(".npy"):
        array = _load_array(source)
    return array_graph(array, "NumPy array", request)


def _load_array(file: IO[bytes] | Source) -> NDArray[Any]:
    """Read a .npy file in steps, trusting the size in its header only once the bytes are there."""
    shape, by_column, dtype = _read_header(file)
    if dtype.hasobject:
        raise InputError(
            "the array holds pickled objects, which are never loaded, as a damaged or hostile pickle can "
            "run code: save the array with a type of numbers or text"
        )
    data, size = bytearray(), math.prod(shape) * dtype.itemsize
    while len(data) <= size and (more := file.read(_STEP_BYTES)):
        data += more
    if len(data) != size:
        found = f"only {len(data):,}" if len(data) < size else "more"
        raise ValueError(f"its header gives {size:,} bytes of values, but it has {found}")
    return np.frombuffer(data, dtype).reshape(shape, order="F" if by_column else "C")


def _read_header(file: IO[bytes] | Source) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    """Return an array's shape, whether it is stored by column, and its type."""
    npy: Any = np.lib.format
    read = npy.read_array_header_1_0 if npy.read_magic(file) == (1, 0) else npy.read_array_header_2_0
    shape, by_column, dtype = read(file)
    return shape, by_column, dtype


def read_npz(source: Source, request: Request) -> Graph:
    with source.seekable() as file, damage_reported(".npz"), zipfile.ZipFile(file) as archive:
        members = [member.removesuffix(".npy") for member in archive.namelist()]
        prefix = next((prefix for prefix in _PREFIXES if _has_sparse_matrix(members, prefix)), None)
        if prefix is None:
            shapes = {member: _shape(archive, member) for member in members}
            name = choose_array(shapes, "numpy.load(path)", request)
            array = _load(archive, name)
        else:
            arrays = {name: _load(archive, prefix + name) for name in _NAMES if prefix + name in members}
    if prefix is not None:
        return (_sparse_graph if "shape" in arrays else _shapeless_graph)(arrays, request)
    return array_graph(array, f"NumPy array {name!r}", request)


def _has_sparse_matrix(members: list[str], prefix: str) -> bool:
    return f"{prefix}shape" in members or {f"{prefix}indptr", f"{prefix}indices"}.issubset(members)


def _shape(archive: zipfile.ZipFile, name: str) -> tuple[int, ...]:
    with archive.open(f"{name}.npy") as member:
        return _read_header(member)[0]


def _load(archive: zipfile.ZipFile, name: str) -> NDArray[Any]:
    with archive.open(f"{name}.npy") as member:
        return _load_array(member)


def _shapeless_graph(arrays: dict[str, NDArray[Any]], request: Request) -> Graph:
    """Read bare CSR arrays as a square matrix, unless an index or the option says otherwise."""
    rows = max(len(_integers(arrays, "indptr")) - 1, 0)
    indices = _integers(arrays, "indices")
    used = int(indices.max()) + 1 if len(indices) else 0
    columns = used if request.bipartite else max(rows, used)
    graph = _sparse_graph(arrays | {"shape": np.array([rows, columns])}, request)
    entries = len(indices) - sum(graph.dropped.values())
    if request.bipartite is None and (columns > rows or entries != 2 * graph.num_edges):
        cause = "the file gives no shape, and the matrix is not symmetric"
        raise request.ambiguous(cause, *((TWO_SIDES, ONE_SET) if columns > rows else (ONE_SET, TWO_SIDES)))
    return graph


def _sparse_graph(arrays: dict[str, NDArray[Any]], request: Request) -> Graph:
    request.allow("a sparse matrix")
    if "data" not in arrays and "indices" in arrays:
        arrays["data"] = np.ones(arrays["indices"].shape, bool)
    try:
        layout = arrays["format"].astype(str).item() if "format" in arrays else "csr"
        rows, columns = _integers(arrays, "shape").tolist()
        if min(rows, columns) < 0 or arrays["data"].dtype.kind not in "biufc":
            raise ValueError("its shape is negative or its values are not numbers")
    except (KeyError, ValueError) as error:
        raise InputError(f"this is not a sparse matrix from scipy.sparse.save_npz ({error})") from error
    request.note(f"SciPy matrix, {rows:,} by {columns:,}")
    sizes = matrix_sides((rows, columns), arrays["data"].size, request)
    entries = partial(_entries, layout, arrays, (rows, columns))
    return from_entries(entries, (rows, columns), bipartite=len(sizes) == 2)


def _integers(arrays: dict[str, NDArray[Any]], name: str, dimensions: int = 1) -> NDArray[Any]:
    if name not in arrays or arrays[name].dtype.kind not in "iu" or arrays[name].ndim != dimensions:
        raise InputError(f"the matrix has no usable {name!r} array")
    return arrays[name]


def _entries(layout: str, arrays: dict[str, NDArray[Any]], shape: tuple[int, int]) -> Entries:
    data = arrays["data"]
    if data.ndim != {"csr": 1, "csc": 1, "coo": 1, "dia": 2, "bsr": 3}.get(layout):
        raise InputError(f"the matrix has an unknown layout {layout!r}, or values that do not fit it")
    if layout == "dia":
        return _diagonal_entries(_integers(arrays, "offsets"), data, shape)
    if layout == "coo":
        ends = (
            _integers(arrays, "coords", 2)
            if "coords" in arrays
            else [_integers(arrays, name) for name in ("row", "col")]
        )
        if len(ends) != 2:
            raise InputError("the matrix does not have two dimensions")
        return coordinate_entries(ends[0], ends[1], data)
    indptr, indices = _integers(arrays, "indptr"), _integers(arrays, "indices")
    if (len(indptr) - 1) * (data.shape[1] if layout == "bsr" else 1) != shape[layout == "csc"]:
        raise InputError("the matrix's indptr does not fit its shape")
    entries = compressed_entries(indptr, indices, data, by_column=layout == "csc")
    return _block_entries(entries, shape) if layout == "bsr" else entries


def _diagonal_entries(offsets: NDArray[Any], data: NDArray[Any], shape: tuple[int, int]) -> Entries:
    if len(offsets) != len(data):
        raise InputError("the matrix has unequal numbers of diagonals and offsets")
    for offset, values in zip(offsets.tolist(), data, strict=True):
        start, stop = max(offset, 0), min(shape[0] + offset, shape[1], len(values))
        if start < stop:
            columns = np.flatnonzero(values[start:stop]) + start
            yield columns - offset, columns, values[columns]


def _block_entries(blocks: Entries, shape: tuple[int, int]) -> Entries:
    for rows, columns, values in blocks:
        block, row, column = values.nonzero()
        _, height, width = values.shape
        outer = columns[block].astype(np.int64).clip(-1, shape[1])
        yield rows[block].astype(np.int64) * height + row, outer * width + column, values[block, row, column]
