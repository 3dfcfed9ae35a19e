"""Hands buffers to the C++ in lengths/, which says what each function does. No array may be empty."""

from libc.stdint cimport UINT64_MAX, int64_t, uint32_t, uint64_t
from libcpp cimport bool
from libcpp.vector cimport vector

from fourcycle._engine._calls cimport Call, Monitor, Request


cdef extern from "lengths/lengths.hpp" namespace "fourcycle" nogil:
    cpdef enum class Per:
        graph, vertex, edge

    cdef struct Wanted:
        uint32_t length
        bool induced
        Per per

    cdef struct Total:
        uint64_t low, high

    cdef struct Multiple:
        Total multiple
        uint32_t times

    cdef struct MoleculeJob:
        uint32_t n, rows
        const int64_t* sources
        const int64_t* targets
        const uint32_t* lengths
        uint32_t columns
        bool induced
        uint64_t* of_vertices
        uint64_t* of_rows

    cdef cppclass OrderedCopy:
        uint32_t n

        OrderedCopy(const Request&) except +
        uint32_t number_of(uint32_t)

    cdef cppclass CycleListing:
        size_t write(uint32_t*, size_t) except +

    Multiple count_cycles(const OrderedCopy&, const Request&, Wanted, uint64_t, uint64_t*) except +
    CycleListing* new_cycle_listing(
        const OrderedCopy&, const Request&, Wanted, const vector[uint32_t]&
    ) except +
    bool count_in_molecules(const MoleculeJob&, const Monitor&) except +
    uint64_t find_girth(const Request&, uint64_t) except +
    bool _has_odd_cycle "fourcycle::has_odd_cycle"(const Request&) except +


def girth(Call call, uint64_t least):
    cdef uint64_t length = 0
    with call, nogil:
        length = find_girth(call.request, least)
    return None if length == UINT64_MAX else length


def has_odd_cycle(Call call):
    cdef bool found = False
    with call, nogil:
        found = _has_odd_cycle(call.request)
    return found


def count_molecules(
    Call call, const int64_t[::1] sources, const int64_t[::1] targets, vector[uint32_t] lengths, bool induced,
    int64_t[:, ::1] of_vertices, int64_t[:, ::1] of_rows,
):
    cdef bool is_done = False
    cdef MoleculeJob job = MoleculeJob(
        of_vertices.shape[0], sources.shape[0], &sources[0], &targets[0], lengths.data(), lengths.size(),
        induced, <uint64_t*>&of_vertices[0, 0], <uint64_t*>&of_rows[0, 0],
    )
    with call, nogil:
        is_done = count_in_molecules(job, call.request.monitor)
    return is_done


cdef class Core:
    cdef OrderedCopy* copy
    cdef Call source  # It keeps the caller's arrays alive.

    def __init__(self, Call call):
        self.source = call
        with call, nogil:
            self.copy = new OrderedCopy(call.request)

    def __dealloc__(self):
        del self.copy

    def __len__(self):
        return self.copy.n

    def __contains__(self, uint32_t vertex):
        return self.copy.number_of(vertex) < self.copy.n

    def count(self, Call call, uint32_t length, bool induced, Per per, uint64_t copy_room, int64_t[::1] out):
        cdef Multiple found
        cdef Wanted wanted = Wanted(length, induced, per)
        cdef uint64_t* counts = NULL
        if out is not None:
            counts = <uint64_t*>&out[0]
        with call, nogil:
            found = count_cycles(self.copy[0], call.request, wanted, copy_room, counts)
        if found.times == 0:
            return None
        return (<object>found.multiple.high << 64 | <object>found.multiple.low) // found.times


cdef class Cycles:
    cdef CycleListing* listing
    cdef Core core
    cdef Call call

    def __init__(self, Core core, Call call, uint32_t length, bool induced, vector[uint32_t] through):
        cdef Wanted wanted = Wanted(length, induced, Per.graph)
        self.core, self.call = core, call
        with call, nogil:
            self.listing = new_cycle_listing(core.copy[0], call.request, wanted, through)

    def __dealloc__(self):
        del self.listing

    def write(self, uint32_t[:, ::1] batch):
        cdef size_t written = 0
        with self.call, nogil:
            written = self.listing.write(&batch[0, 0], batch.shape[0])
        return written
