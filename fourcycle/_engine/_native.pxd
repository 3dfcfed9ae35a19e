from libc.stdint cimport uint32_t, uint64_t


cdef extern from "counts/modes.hpp" namespace "fourcycle" nogil:
    cpdef enum class Mode:
        total, vertex, edge, triangles


cdef uint64_t count_small(
    Mode mode, uint32_t n, const uint32_t* offsets, const uint32_t* neighbors, uint64_t* counts
) except? 0xFFFFFFFFFFFFFFFF
