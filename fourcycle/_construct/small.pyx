"""Builds a small graph with integer ids in one call. The general path's set-up alone costs 100 µs or more."""

from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport int64_t, uint8_t, uint32_t
from libcpp.algorithm cimport lower_bound, sort, unique
from libcpp.vector cimport vector

from fourcycle._construct.short_columns cimport read_ids

import numpy as np

cdef enum:
    # Beyond these, the general path is quicker, since it sorts by no comparisons.
    MOST_ROWS = 1 << 13
    MOST_ROWS_TO_NUMBER = 1 << 10
    MOST_VERTICES = 1 << 15

cdef object NDARRAY = np.ndarray, UINT32 = np.dtype(np.uint32), INT64 = np.dtype(np.int64)
cdef object from_buffer = np.frombuffer


cdef object as_array(const void* items, size_t size, dtype):
    """Copy `size` bytes into a read-only array."""
    return from_buffer(PyBytes_FromStringAndSize(<const char*>items, size), dtype)


cdef size_t number_ids(int64_t* ids, size_t count, vector[int64_t]& labels) except? 0:
    """Append the distinct ids to `labels` in ascending order, and replace each by its place there."""
    cdef size_t i, first = labels.size()
    for i in range(count):
        labels.push_back(ids[i])
    sort(labels.begin() + first, labels.end())
    labels.erase(unique(labels.begin() + first, labels.end()), labels.end())
    for i in range(count):
        ids[i] = lower_bound(labels.begin() + first, labels.end(), ids[i]) - labels.begin()
    return labels.size() - first


cdef bint keep_numbers(int64_t* ids, size_t count, size, int64_t first) except -1:
    """Add `first` to ids that are vertex numbers on a side of this size. Return False if they are not."""
    cdef size_t i
    if type(size) is not int or not 0 <= size <= MOST_VERTICES:
        return False
    cdef int64_t limit = size
    for i in range(count):
        if not 0 <= ids[i] < limit:
            return False
        ids[i] += first
    return True


cdef object side_bits(const int64_t* sources, const int64_t* targets, size_t rows, size_t n):
    """Return a bit for each vertex that is a target, or None if one of them is a source too."""
    cdef vector[uint8_t] bits
    cdef size_t i
    bits.resize((n + 7) // 8)
    for i in range(rows):
        bits[targets[i] >> 3] |= 1 << (targets[i] & 7)
    for i in range(rows):
        if bits[sources[i] >> 3] >> (sources[i] & 7) & 1:
            return None
    return PyBytes_FromStringAndSize(<const char*>bits.data(), bits.size()) if rows else None


cdef tuple build_csr(const int64_t* sources, const int64_t* targets, size_t rows, size_t n):
    """Return the offsets, the sorted rows, the numbers of loops and of repeats, and `side_bits`."""
    cdef vector[uint32_t] starts, entries
    cdef size_t i, u, loops = 0, kept = 0
    starts.resize(n + 1)
    for i in range(rows):
        if sources[i] == targets[i]:
            loops += 1
        else:
            starts[sources[i]] += 1
            starts[targets[i]] += 1
    # Each row is filled from its end, which leaves its cursor at its start.
    for u in range(n):
        starts[u + 1] += starts[u]
    entries.resize(starts[n])
    for i in reversed(range(rows)):
        if sources[i] != targets[i]:
            starts[sources[i]] -= 1
            entries[starts[sources[i]]] = <uint32_t>targets[i]
            starts[targets[i]] -= 1
            entries[starts[targets[i]]] = <uint32_t>sources[i]

    cdef size_t begin
    for u in range(n):
        begin, starts[u] = starts[u], <uint32_t>kept
        sort(entries.begin() + begin, entries.begin() + starts[u + 1])
        for i in range(begin, starts[u + 1]):
            if kept == starts[u] or entries[i] != entries[kept - 1]:
                entries[kept] = entries[i]
                kept += 1
    starts[n] = <uint32_t>kept
    indptr = as_array(starts.data(), (n + 1) * sizeof(uint32_t), UINT32)
    indices = as_array(entries.data(), kept * sizeof(uint32_t), UINT32)
    return indptr, indices, loops, rows - loops - kept // 2, side_bits(sources, targets, rows, n)


def build(sources, targets, bint bipartite, num_vertices):
    """Return the sizes of the sides, the labels, and what `build_csr` does.

    The result is None if the input is large or in any way unusual. All errors are left to the general path.
    """
    cdef vector[int64_t] ids, labels
    cdef Py_ssize_t most = MOST_ROWS_TO_NUMBER if num_vertices is None else MOST_ROWS
    if not read_ids(sources, NDARRAY, most, ids):
        return None
    cdef size_t rows = ids.size()
    if not read_ids(targets, NDARRAY, most, ids) or ids.size() != 2 * rows:
        return None
    cdef int64_t* left = ids.data()
    cdef int64_t* right = left + rows

    if num_vertices is None:
        if bipartite:
            sizes = [number_ids(left, rows, labels), number_ids(right, rows, labels)]
        else:
            sizes = [number_ids(left, 2 * rows, labels)]
        array = as_array(labels.data(), labels.size() * sizeof(int64_t), INT64)
        return sizes, array, build_csr(left, right, rows, labels.size())
    if not bipartite:
        if keep_numbers(left, 2 * rows, num_vertices, 0):
            return [num_vertices], None, build_csr(left, right, rows, num_vertices)
    elif type(num_vertices) is tuple and len(num_vertices) == 2:
        num_left, num_right = num_vertices
        if keep_numbers(left, rows, num_left, 0) and keep_numbers(right, rows, num_right, num_left):
            return [num_left, num_right], None, build_csr(left, right, rows, num_left + num_right)
    return None
