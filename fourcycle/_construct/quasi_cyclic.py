"""Expands the base matrix of a quasi-cyclic LDPC code into the edges of its Tanner graph."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._utils.allocation import transient_array
from .._utils.checks import format_size, positive_integer
from .._utils.errors import InputError
from .._utils.limits import free_memory
from .._utils.steps import slices
from .csr import Chunk, check_vertex_count
from .matrices import as_matrix, is_sparse

# Bounds on what building a graph takes.
_BYTES_PER_EDGE = 16
_BYTES_PER_VERTEX = 24
_MAX_BASE_CELLS = 1 << 16


def lifted_edges(base: Any, lift: int) -> tuple[list[Chunk], list[int]]:
    """Return the edges as vertex numbers, and the numbers of checks and of variables."""
    base, lift = _as_shifts(base), positive_integer(lift, "lift")
    sizes = [base.shape[0] * lift, base.shape[1] * lift]
    check_vertex_count(max(sum(sizes), lift))
    block_rows, block_columns = np.nonzero(base >= 0)
    edges = len(block_rows) * lift
    needed, free = _BYTES_PER_EDGE * edges + _BYTES_PER_VERTEX * sum(sizes), free_memory()
    if needed > free:
        raise InputError(
            f"a lift of {lift:,} gives {sum(sizes):,} vertices and {edges:,} edges, which need "
            f"{format_size(needed)} of memory, but {format_size(free)} is free"
        )
    shifts = base[block_rows, block_columns] % lift
    chunks: list[Chunk] = []
    for part in slices(edges):
        block, offset = np.divmod(np.arange(part.start, part.stop), lift)
        checks, variables = transient_array(2 * len(block), np.uint32).reshape(2, -1)
        checks[:] = block_rows[block] * lift + offset
        variables[:] = sizes[0] + block_columns[block] * lift + (offset + shifts[block]) % lift
        chunks.append((checks, variables))
    return chunks, sizes


def _as_shifts(base: Any) -> NDArray[np.int64]:
    if is_sparse(base):
        raise InputError("a base matrix must be dense, since 0 is a shift there and -1 is an empty block")
    base = as_matrix(
        np.ma.filled(base.astype(np.float64), -1) if isinstance(base, np.ma.MaskedArray) else base
    )
    if base.dtype.kind not in "iuf":
        raise InputError(f"a base matrix must hold integers, not {base.dtype}")
    if not (valid := _are_shifts(base)).all():
        row, column = np.argwhere(~valid)[0]
        raise InputError(
            f"the base matrix has {base[row, column]} in row {row}, column {column}: "
            "a shift is a whole number from 0, and -1 is an empty block"
        )
    shifts: NDArray[np.int64] = base.astype(np.int64)
    return shifts


def _are_shifts(values: NDArray[Any]) -> NDArray[np.bool_]:
    values = values.astype(np.float64)
    valid: NDArray[np.bool_] = (values >= -1) & (values < 2**53) & (values == np.floor(values))
    return valid


def looks_like_base_matrix(matrix: Any) -> bool:
    """Tell whether a matrix holds shifts, where a 0 is a block of edges and a -1 is none."""
    height, width = matrix.shape
    if not 2 <= height < width or height * width > _MAX_BASE_CELLS or matrix.dtype.kind not in "iuf":
        return False
    if is_sparse(matrix):
        if 2 * matrix.nnz < height * width:
            return False
        matrix = matrix.toarray()
    if not _are_shifts(matrix).all():
        return False
    # Signed graphs have a -1 too, but nothing above 1.
    return bool((matrix == -1).any() and matrix.max() > 1)
