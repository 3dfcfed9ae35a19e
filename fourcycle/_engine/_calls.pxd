from libc.stdint cimport uint32_t, uint64_t
from libcpp cimport bool


cdef extern from "core/request.hpp" namespace "fourcycle" nogil:
    cdef cppclass Csr:
        uint32_t n
        const void* offsets
        bool wide_offsets
        const uint32_t* neighbors
        bool mapped_offsets, mapped_neighbors

    cdef cppclass Row:
        const uint32_t* first
        size_t size

    cdef cppclass Monitor:
        bool (*poll)(void*, double) noexcept nogil
        void* context

    cdef cppclass Request:
        Csr graph
        unsigned threads
        uint64_t budget
        bool graph_exceeds_free_memory
        uint32_t first, last
        Monitor monitor


cdef class Call:
    cdef Request request
    cdef const uint32_t[::1] narrow_offsets
    cdef const uint64_t[::1] wide_offsets
    cdef const uint32_t[::1] neighbors
    cdef object report
    cdef object interruption
