"""Hands buffers to the C++ in groups/, which says what each function does. No array may be empty."""

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libcpp cimport bool

from fourcycle._engine._calls cimport Call, Request, Row


cdef extern from "groups/subgraph.hpp" nogil:
    void _keep_edges "fourcycle::keep_edges"(
        const Request&, const uint8_t*, uint32_t*, uint32_t*, uint32_t*
    ) except +

cdef extern from "groups/k_wing.hpp" nogil:
    bool _peel_to_k_wing "fourcycle::peel_to_k_wing"(
        const Request&, const uint32_t*, uint64_t*, uint64_t, uint64_t
    ) except +

cdef extern from "groups/tips.hpp" namespace "fourcycle" nogil:
    cdef struct Side:
        uint32_t first, last

    void _peel_tips "fourcycle::peel_tips"(
        const Request&, Side, const uint64_t*, uint64_t, uint64_t, uint64_t, uint64_t*
    ) except +

cdef extern from "groups/top_pairs.hpp" namespace "fourcycle" nogil:
    cdef struct Pair:
        pass

    size_t find_top_pairs(const Request&, Row, uint32_t, size_t, Pair*) except +


def keep_edges(
    Call call, const uint8_t[::1] kept, uint32_t[::1] offsets, uint32_t[::1] neighbors,
    uint32_t[::1] entry_edges,
):
    cdef uint32_t* numbers = NULL
    if entry_edges is not None:
        numbers = &entry_edges[0]
    with call, nogil:
        _keep_edges(call.request, &kept[0], &offsets[0], &neighbors[0], numbers)


def peel_to_k_wing(
    Call call, const uint32_t[::1] entry_edges, int64_t[::1] cycles, uint64_t k, uint64_t most_steps
):
    cdef bool is_done = False
    with call, nogil:
        is_done = _peel_to_k_wing(call.request, &entry_edges[0], <uint64_t*>&cycles[0], k, most_steps)
    return is_done


def peel_tips(
    Call call, uint32_t first, const int64_t[::1] cycles, uint64_t level, uint64_t most_steps,
    uint64_t steps_worth_threads, int64_t[::1] tips,
):
    cdef Side side = Side(first, first + tips.shape[0])
    with call, nogil:
        _peel_tips(
            call.request, side, <const uint64_t*>&cycles[0], level, most_steps, steps_worth_threads,
            <uint64_t*>&tips[0],
        )


def top_pairs(Call call, const uint32_t[::1] candidates, uint32_t least, uint32_t[:, ::1] pairs):
    cdef Row row
    cdef size_t found = 0
    row.first, row.size = &candidates[0], candidates.shape[0]
    with call, nogil:
        found = find_top_pairs(call.request, row, least, pairs.shape[0], <Pair*>&pairs[0, 0])
    return found
