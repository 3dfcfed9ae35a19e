from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libcpp cimport bool
from libcpp.vector cimport vector

from fourcycle._engine._calls cimport Call, Request


cdef extern from "engine.hpp" namespace "fourcycle" nogil:
    cpdef enum class Mode:
        total, vertex, edge, triangles

    cpdef enum class Strategy:
        any, flat, in_place, ranked

    cpdef enum class CreditPlace:
        none, buffer, result, scratch

    cdef struct Shape:
        double uneven_rows, uneven_entries, far, cold

    cdef struct Size:
        double skipped_rows, rows, entries, steps

    cdef struct Plan:
        Strategy strategy
        unsigned threads
        uint64_t grain, band_room, mask_room, copy_room, most_packed_slots
        uint32_t most_full_heads, full_batch, near_tops, hubs_per_mask
        CreditPlace credit_place
        bool wide_counts, streamed, scattered, merges_twins
        Shape shape
        Size size
        uint64_t least_bytes
        double steps_per_edge, nanoseconds

    cdef struct Total:
        uint64_t low, high

    cdef struct Outcome:
        Total total
        unsigned threads, bands
        uint64_t masks

    cdef struct Output:
        uint64_t* counts
        void* entry_credits
        bool is_mapped

    cdef cppclass Kept:
        bool is_shared

    cdef cppclass Kernels:
        const char* name

    cdef cppclass Listing:
        size_t write(uint32_t*, size_t) except +

    cdef cppclass Counting:
        Mode mode
        const Kernels* path
        Request request
        Plan plan

        void choose_plan(Strategy) except +
        Outcome run(Output, Kept&) except +
        vector[uint32_t] split(unsigned) except +
        Listing* new_listing() except +
        bool peel_wings(Output, Kept&, const uint8_t*, uint32_t, uint64_t) except +
        void remove_chorded(Output, Kept&) except +
        void count_vertex_orbits(Output, Kept&, bool, const uint64_t*) except +
        void count_edge_orbits(Output, Kept&, bool) except +


cdef class Ranks:
    cdef Kept kept


cdef class Work(Call):
    cdef Counting counting
    cdef Ranks ranks


cdef uint64_t count_small(
    Mode mode, uint32_t n, const uint32_t* offsets, const uint32_t* neighbors, uint64_t* counts
) except? 0xFFFFFFFFFFFFFFFF
