"""Hands buffers to the C++ in events/, which says what each function does. No array may be empty."""

from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memcpy
from libcpp cimport bool
from libcpp.vector cimport vector

from fourcycle._engine._calls cimport Call, Request

import numpy as np


cdef extern from "events/motifs.hpp" namespace "fourcycle" nogil:
    cpdef enum class Repeats:
        refused, min, max, sum, last

    cdef struct Total:
        uint64_t low, high

    cdef struct Table:
        uint32_t n, rows
        const uint32_t* sources
        const uint32_t* targets
        const uint64_t* times
        uint64_t window

    cdef struct RowCounts:
        uint64_t* counts
        bool is_once
        uint64_t copy_room

    cdef cppclass Balance:
        vector[Total] totals
        uint32_t rows[2]
        uint32_t cancelled

    Balance count_signed(const Table&, const Request&, const int64_t*, Repeats, RowCounts) except +
    vector[Total] count_directed(const Table&, const Request&, RowCounts) except +

cdef extern from "events/temporal.hpp" namespace "fourcycle" nogil:
    Total count_temporal(const Table&, const Request&, RowCounts) except +

cdef extern from "events/rings.hpp" namespace "fourcycle" nogil:
    Total count_rings(const Table&, const Request&, uint32_t, RowCounts) except +
    vector[uint32_t] list_rings(const Table&, const Request&, uint32_t, uint32_t, bool, uint64_t) except +


cdef object as_integer(Total total):
    return <object>total.high << 64 | <object>total.low


cdef class Work:
    cdef Call call
    cdef Table table
    cdef RowCounts out
    cdef tuple arrays  # It keeps them alive.

    def __init__(
        self, Call call, uint32_t n, const uint32_t[::1] sources, const uint32_t[::1] targets,
        const uint64_t[::1] times, uint64_t window,
    ):
        self.call, self.arrays = call, (sources, targets, times)
        self.table = Table(n, sources.shape[0], &sources[0], &targets[0], NULL, window)
        if times is not None:
            self.table.times = &times[0]

    def credit_rows(self, int64_t[:, ::1] counts, bool is_once, uint64_t copy_room):
        self.arrays += (counts,)
        self.out = RowCounts(<uint64_t*>&counts[0, 0], is_once, copy_room)

    def signed(self, const int64_t[::1] signs, Repeats repeats):
        cdef Balance balance
        with self.call, nogil:
            balance = count_signed(self.table, self.call.request, &signs[0], repeats, self.out)
        totals = [as_integer(total) for total in balance.totals]
        return totals, (balance.rows[0], balance.rows[1]), balance.cancelled

    def directed(self):
        cdef vector[Total] totals
        with self.call, nogil:
            totals = count_directed(self.table, self.call.request, self.out)
        return [as_integer(total) for total in totals]

    def temporal(self):
        cdef Total total
        with self.call, nogil:
            total = count_temporal(self.table, self.call.request, self.out)
        return as_integer(total)

    def rings(self, uint32_t length):
        cdef Total total
        with self.call, nogil:
            total = count_rings(self.table, self.call.request, length, self.out)
        return as_integer(total)

    def ring_rows(self, uint32_t length, vertex, uint64_t limit):
        cdef vector[uint32_t] found
        cdef bool is_through = vertex is not None
        cdef uint32_t through = vertex or 0
        with self.call, nogil:
            found = list_rings(self.table, self.call.request, length, through, is_through, limit)
        rows = np.empty(found.size(), np.uint32)
        cdef uint32_t[::1] copy = rows
        if found.size():
            memcpy(&copy[0], found.data(), found.size() * sizeof(uint32_t))
        return rows.reshape(-1, length)
