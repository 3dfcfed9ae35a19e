"""Counts a small graph in one call, where the general path's set-up would be most of the time.

Each function returns None if the graph is large or anything is unusual, and leaves all errors to that path.
"""

from cpython.buffer cimport PyBUF_SIMPLE, PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.stdlib cimport getenv
from libcpp.algorithm cimport lower_bound
from libcpp.vector cimport vector

from fourcycle._algorithms.pair_search cimport LOOP, NO_EDGE, locate_pairs, scratch_length
from fourcycle._construct.short_columns cimport read_ids
from fourcycle._engine._native cimport Mode, count_small

import logging

import numpy as np

cdef enum:
    # So few rows and entries take under a millisecond, which needs no second thread and no Ctrl-C.
    MOST_ITEMS = 1 << 14

cdef object NDARRAY = np.ndarray, INT64 = np.dtype(np.int64), zeros = np.zeros
cdef object is_logged = logging.getLogger("fourcycle").isEnabledFor, INFO = logging.INFO


cdef struct SmallGraph:
    uint32_t n
    const uint32_t* offsets
    const uint32_t* neighbors


cdef void* address_of(array, int flags) except? NULL:
    """The address holds for as long as the caller keeps the array."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, flags)
    cdef void* address = view.buf
    PyBuffer_Release(&view)
    return address


cdef bint view_if_small(graph, SmallGraph* small) except -1:
    indptr, indices = graph.indptr, graph.indices
    if len(indptr) + len(indices) > MOST_ITEMS or indptr.itemsize != sizeof(uint32_t):
        return False
    if getenv("FOURCYCLE_SIMD") != NULL or is_logged(INFO):
        return False
    small.n = len(indptr) - 1
    small.offsets = <const uint32_t*>address_of(indptr, PyBUF_SIMPLE)
    small.neighbors = <const uint32_t*>address_of(indices, PyBUF_SIMPLE)
    return True


cdef object local_counts(const SmallGraph* small, Mode mode, size_t length):
    counts = zeros(length, INT64)
    count_small(mode, small.n, small.offsets, small.neighbors, <uint64_t*>address_of(counts, PyBUF_WRITABLE))
    return counts


def total(graph):
    cdef SmallGraph small
    if not view_if_small(graph, &small):
        return None
    return count_small(Mode.total, small.n, small.offsets, small.neighbors, NULL)


def per_vertex(graph):
    cdef SmallGraph small
    return local_counts(&small, Mode.vertex, small.n) if view_if_small(graph, &small) else None


def per_edge(graph):
    cdef SmallGraph small
    if not view_if_small(graph, &small):
        return None
    return local_counts(&small, Mode.edge, small.offsets[small.n] // 2)


cdef bint find_vertices(
    const int64_t* ids, size_t count, const int64_t* labels, size_t first, size_t last, uint32_t* vertices
) noexcept nogil:
    """Look ids up among the vertices from `first` up to `last`. Without labels, their ids count from 0.

    If the labels do not ascend, the search may miss an id, but it never finds a wrong one.
    """
    cdef size_t i, vertex
    for i in range(count):
        if labels == NULL:
            vertex = first + ids[i] if 0 <= ids[i] < <int64_t>(last - first) else last
        else:
            vertex = lower_bound(labels + first, labels + last, ids[i]) - labels
        if vertex == last or (labels != NULL and labels[vertex] != ids[i]):
            return False
        vertices[i] = <uint32_t>vertex
    return True


def per_pair(graph, labels, sources, targets, missing):
    """Count for each pair of ids. `missing` is None or fits in int64."""
    cdef SmallGraph small
    cdef vector[int64_t] ids
    if not view_if_small(graph, &small) or not read_ids(sources, NDARRAY, MOST_ITEMS, ids):
        return None
    cdef size_t row, pairs = ids.size()
    if not read_ids(targets, NDARRAY, MOST_ITEMS, ids) or ids.size() != 2 * pairs:
        return None

    cdef const int64_t* known = NULL
    if not labels.are_counted or labels.start != 0:
        array = labels.array
        if array.dtype != INT64 or not array.flags.aligned:
            return None
        known = <const int64_t*>address_of(array, PyBUF_SIMPLE)
    sizes = labels.sizes
    cdef size_t first_right = sizes[0] if len(sizes) == 2 else 0
    cdef vector[uint32_t] ends
    ends.resize(2 * pairs)
    cdef uint32_t* left = ends.data()
    cdef uint32_t* right = left + pairs
    if not find_vertices(ids.data(), pairs, known, 0, sizes[0], left):
        return None
    if not find_vertices(ids.data() + pairs, pairs, known, first_right, small.n, right):
        return None

    result = zeros(pairs, INT64)
    cdef int64_t* values = <int64_t*>address_of(result, PyBUF_WRITABLE)  # At first, the positions.
    cdef vector[int64_t] scratch
    scratch.resize(scratch_length(small.n, pairs))
    cdef size_t first_missing = locate_pairs(
        small.n, small.offsets, small.neighbors, pairs, left, right, values, scratch.data()
    )
    if first_missing < pairs and missing is None:
        return None
    cdef vector[uint64_t] counts
    counts.resize(small.offsets[small.n] // 2)
    count_small(Mode.edge, small.n, small.offsets, small.neighbors, counts.data())
    for row in range(pairs):
        if values[row] == NO_EDGE:
            values[row] = missing
        else:
            values[row] = 0 if values[row] == LOOP else counts[values[row]]
    return result
