"""Finds the two sides that one set of vertices shows, as a bit for each vertex that is on the right."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._utils.steps import slices
from .csr import Chunk

# Most graphs use some vertex at both ends within their first rows.
_STEP = 1 << 14


def sides_of_columns(chunks: Sequence[Chunk], num_vertices: int) -> bytes | None:
    """Mark the targets, if no vertex is a source too."""
    left, right = np.zeros((2, num_vertices), bool)
    for sources, targets in chunks:
        for part in slices(len(sources), _STEP):
            left[sources[part]] = right[targets[part]] = True
            if part.start // _STEP in (0, 1, 7, 63) and right[sources[part]].any():
                return None
    return None if np.logical_and(left, right, out=left).any() else _bits(right)


def sides_of_marks(marks: Sequence[Any], chunks: Sequence[Chunk]) -> bytes | None:
    """Mark the vertices by an attribute, if it has two values and every edge joins both."""
    first = marks[0] if len(marks) else None
    right = np.array([mark != first for mark in marks], bool)
    second = marks[int(right.argmax())] if right.any() else None
    if first is None or second is None or any(mark not in (first, second) for mark in marks):
        return None
    return None if any((right[u] == right[v]).any() for u, v in chunks) else _bits(right)


def _bits(right: Any) -> bytes | None:
    return np.packbits(right, bitorder="little").tobytes() if right.any() else None
