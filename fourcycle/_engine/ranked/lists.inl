// Operations on one list of an index: sorted tops, followed by kEndOfList.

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

// Prefetches all that the first `loads` vectors of a list lie on.
template <unsigned loads>
FOURCYCLE_INLINE void prefetch_list(const void* list) {
    constexpr size_t kBytes = loads * kLanes * sizeof(Vertex);
    const char* const bytes = static_cast<const char*>(list);
    for (size_t offset = 0; offset < kBytes; offset += kCacheLine) prefetch(bytes + offset);
    prefetch(bytes + kBytes - 1);
}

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

// Sorts one or more distinct values below `limit` into `sorted`. It may overwrite `values`.
FOURCYCLE_INLINE void sort_distinct(Vertex* values, uint32_t size, Vertex limit, Vertex* sorted) {
    constexpr uint32_t kLongestShortList = 8 * kLanes;
    if (size <= kLongestShortList) {
        sort_short(values, size, sorted);
    } else {
        sort_long(values, size, limit, sorted);
    }
}
