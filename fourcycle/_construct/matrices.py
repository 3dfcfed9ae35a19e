"""Finds the non-zero entries of SciPy, NumPy and PyTorch matrices, without changing them."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._utils.allocation import transient_array
from .._utils.errors import InputError
from .._utils.steps import STEP, row_ranges, slices
from .csr import Chunk, check_vertex_count
from .tensors import as_array, as_coordinates, is_sparse_tensor, is_tensor

Entries: TypeAlias = Iterator[tuple[NDArray[Any], NDArray[Any], NDArray[Any]]]


def is_sparse(matrix: Any) -> bool:
    """Tell whether this is a SciPy sparse array or matrix."""
    return hasattr(matrix, "tocoo") and hasattr(matrix, "format")


def as_matrix(matrix: Any) -> Any:
    """Keep a sparse matrix sparse, and make anything else a two-dimensional array of numbers."""
    if is_tensor(matrix):
        matrix = as_coordinates(matrix) if is_sparse_tensor(matrix) else as_array(matrix)
    if not is_sparse(matrix):
        try:
            matrix = np.asarray(matrix.filled(0) if isinstance(matrix, np.ma.MaskedArray) else matrix)
            if matrix.dtype.kind == "O":
                matrix = matrix.astype(np.float64)
        except (TypeError, ValueError, OverflowError) as error:
            raise InputError("a matrix must be a SciPy sparse matrix or a table of numbers") from error
    if len(matrix.shape) != 2 or matrix.dtype.kind not in "biufc":
        raise InputError(
            f"a matrix must have two dimensions and hold numbers, not {matrix.dtype} of shape {matrix.shape}"
        )
    return matrix


def matrix_entries(matrix: Any) -> Entries:
    """Yield the rows, columns and values of a matrix's stored entries, a few at a time."""
    if not is_sparse(matrix):
        return _dense_entries(matrix)
    if matrix.format not in ("csr", "csc", "coo"):
        matrix = matrix.tocoo()
    if matrix.format == "coo":
        return coordinate_entries(matrix.row, matrix.col, matrix.data)
    return compressed_entries(matrix.indptr, matrix.indices, matrix.data, by_column=matrix.format == "csc")


def coordinate_entries(rows: NDArray[Any], columns: NDArray[Any], values: NDArray[Any]) -> Entries:
    """Yield the entries of a COO matrix."""
    if not len(rows) == len(columns) == len(values):
        raise InputError("the matrix has unequal numbers of rows, columns and values")
    return ((rows[part], columns[part], values[part]) for part in slices(len(values)))


def compressed_entries(
    indptr: NDArray[Any], indices: NDArray[Any], values: NDArray[Any], *, by_column: bool
) -> Entries:
    """Yield the entries of a CSR or CSC matrix."""
    falls = any((indptr[1:][part] < indptr[part]).any() for part in slices(len(indptr) - 1))
    if falls or len(indptr) == 0 or indptr[0] != 0 or indptr[-1] > min(len(indices), len(values)):
        raise InputError("the matrix's indptr does not rise from 0 to its number of entries")
    for first, last in row_ranges(indptr):
        sizes = np.diff(indptr[first : last + 1]).astype(np.intp)
        lines = np.arange(first, last, dtype=np.uint32).repeat(sizes)
        part = slice(indptr[first], indptr[last])
        yield (indices[part], lines, values[part]) if by_column else (lines, indices[part], values[part])


def nonzero_chunks(entries: Entries, shape: tuple[int, int], bipartite: bool) -> tuple[list[Chunk], int]:
    """Return the non-zero entries as vertex numbers, and the number of stored zeros."""
    check_vertex_count(sum(shape) if bipartite else max(shape))
    chunks: list[Chunk] = []
    zeros = 0
    for rows, columns, values in entries:
        if values.dtype.kind in "fc" and (missing := np.isnan(values)).any():
            at = missing.argmax()
            raise InputError(
                f"the matrix has a NaN in row {rows[at]}, column {columns[at]}: use 0 for no edge"
            )
        if not (nonzero := values != 0).all():
            rows, columns = rows[nonzero], columns[nonzero]
            zeros += len(values) - len(rows)
        sources, targets = transient_array(2 * len(rows), np.uint32).reshape(2, -1)
        for ids, size, out in ((rows, shape[0], sources), (columns, shape[1], targets)):
            if len(ids) and (int(ids.min()) < 0 or int(ids.max()) >= size):
                raise InputError(f"the matrix has an entry outside its shape {shape}")
            out[:] = ids
        if bipartite:
            targets += np.uint32(shape[0])
        chunks.append((sources, targets))
    return chunks, zeros


def may_cancel(entries: Entries) -> bool:
    """Tell whether repeated entries, which SciPy adds up, could come to zero."""
    return any(values.dtype.kind == "c" or (values < 0).any() for _, _, values in entries)


def summed(entries: Entries, width: int) -> Entries:
    """Add up the repeated entries."""
    rows, columns, values = map(np.concatenate, zip(*entries, strict=True))
    keys = rows.astype(np.uint64) * np.uint64(width) + columns.astype(np.uint64)
    order = keys.argsort(kind="stable")
    starts = np.flatnonzero(np.concatenate([[True], np.diff(keys[order]) != 0]))
    return coordinate_entries(
        rows[order[starts]], columns[order[starts]], np.add.reduceat(values[order], starts)
    )


def _dense_entries(matrix: NDArray[Any]) -> Entries:
    for part in slices(len(matrix), STEP // (matrix.shape[1] + 1) + 1):
        rows, columns = matrix[part].nonzero()
        yield rows + part.start, columns, matrix[part][rows, columns]
