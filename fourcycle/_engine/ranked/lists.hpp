// Operations on one list of an index: sorted tops, followed by an end.
#pragma once

#include "simd/path.hpp"

FOURCYCLE_BEGIN_PATH

// How many of the first `loads` * kLanes values come before one that is not below `limit`.
template <unsigned loads>
FOURCYCLE_INLINE unsigned leading_below(const Vertex* list, Vertex limit) {
    uint32_t lanes_below = 0;
    for (unsigned i = 0; i < loads * kLanes; i += kLanes) lanes_below |= Lanes(list + i).below(limit) << i;
    return trailing_ones(lanes_below);
}

// How many tops of a list are below `limit`. It reads two vectors at a time, since the second costs
// less than the missed branch that a list longer than one would bring.
FOURCYCLE_INLINE uint32_t count_below(const Vertex* list, Vertex limit) {
    uint32_t count = 0;
    while (true) {
        const unsigned found = leading_below<2>(list + count, limit);
        count += found;
        if (found < 2 * kLanes) return count;
    }
}

// The same for a list of known size. No branch depends on `limit`.
FOURCYCLE_INLINE uint32_t place_in(Row list, Vertex limit) {
    size_t first = 0;
    for (size_t size = list.size; size > kLanes; size -= size / 2) {
        first += value_if(list[first + size / 2 - 1] < limit, size / 2);
    }
    return uint32_t(first + leading_below<1>(list.first + first, limit));
}

// The same for a list's masks, which must go on past `limit`.
FOURCYCLE_INLINE uint32_t count_below(const Mask* masks, Vertex limit) {
    Sums tops = (Bits::of(masks[limit / kHubs]) & Bits::of(Mask::of_first(limit % kHubs))).popcount();
    for (unsigned block = 0; block < limit / kHubs; ++block) tops.add(Bits::of(masks[block]).popcount(), 0);
    return uint32_t(tops.total());
}

// Prefetches all that the first `loads` vectors of a list lie on.
template <unsigned loads>
FOURCYCLE_INLINE void prefetch_list(const void* list) {
    constexpr size_t kBytes = loads * kLanes * sizeof(Vertex);
    const char* const bytes = static_cast<const char*>(list);
    for (size_t offset = 0; offset < kBytes; offset += kCacheLine) prefetch(bytes + offset);
    prefetch(bytes + kBytes - 1);
}

FOURCYCLE_END_PATH
