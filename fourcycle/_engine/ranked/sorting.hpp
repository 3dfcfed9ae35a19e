// Sorts the tops of one list.
#pragma once

#include <utility>

#include "simd/path.hpp"

FOURCYCLE_BEGIN_PATH

// The place of a value is the number of smaller ones, which vectors count with no branch to miss.
FOURCYCLE_INLINE void sort_short(const Vertex* values, uint32_t size, Vertex* sorted) {
    const auto in_full_vectors = uint32_t(round_down(size - 1, kLanes));
    const Lanes last_vector(values + in_full_vectors, size - in_full_vectors, kEndOfList);
    for (uint32_t i = 0; i < size; ++i) {
        uint32_t place = last_vector.count_below(values[i]);
        for (uint32_t j = 0; j < in_full_vectors; j += kLanes)
            place += Lanes(values + j).count_below(values[i]);
        sorted[place] = values[i];
    }
}

// A radix sort, from the lowest digit up.
FOURCYCLE_INLINE void sort_long(Vertex* values, uint32_t size, Vertex limit, Vertex* sorted) {
    constexpr unsigned kDigitBits = 6;
    constexpr unsigned kDigits = 1 << kDigitBits;
    Vertex* from = values;
    Vertex* to = sorted;
    for (unsigned shift = 0; shift <= highest_bit(limit); shift += kDigitBits) {
        const auto digit_of = [shift](Vertex value) { return (value >> shift) % kDigits; };
        uint32_t places[kDigits] = {};
        for (uint32_t i = 0; i < size; ++i) ++places[digit_of(from[i])];
        uint32_t place = 0;
        for (uint32_t& count : places) place += std::exchange(count, place);
        for (uint32_t i = 0; i < size; ++i) to[places[digit_of(from[i])]++] = from[i];
        std::swap(from, to);
    }
    if (from != sorted) std::copy_n(from, size, sorted);
}

// Sorts distinct values below `limit` into `sorted`. It may overwrite `values`, and write kLanes items.
FOURCYCLE_INLINE void sort_distinct(Vertex* values, uint32_t size, Vertex limit, Vertex* sorted) {
    constexpr uint32_t kLongestShortList = 8 * kLanes;
    if (size <= kLanes) {
        sort_lanes(values, size, sorted);
    } else if (size <= kLongestShortList) {
        sort_short(values, size, sorted);
    } else {
        sort_long(values, size, limit, sorted);
    }
}

FOURCYCLE_END_PATH
