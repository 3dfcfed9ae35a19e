// Counts the cycles of one endpoint in memory that follows the number of its wedges, and not the width
// of the band. So it stays in the cache when a counter for each top would not.
//
// Of the wedges to one top, the last is the *leader*, and has the counter. A small hash table finds the
// leaders with no probing and no clearing: each wedge writes its place there, and then reads back which
// was last. If that one has another top, the wedge is a *stray*, and tries again with another hash.

class HashedCounters {
public:
    // Even with this many, only about one wedge in eight strays.
    static constexpr size_t kMostWedges = 8192;

    HashedCounters()
        : latest_(kCells, Fill::anything),
          counters_(kMostWedges + kScanned, Fill::zeros),
          strays_(kMostWedges, Fill::anything) {}

    FOURCYCLE_LOOP uint64_t count_cycles(const Row tops) {
        uint16_t* const latest = latest_.data();
        int16_t* const counters = counters_.data();
        uint16_t* const strays = strays_.data();
        size_t strayed = 0;
        const auto follow = [&](size_t place, Vertex top, size_t leader) FOURCYCLE_LAMBDA {
            if (FOURCYCLE_LIKELY(tops[leader] == top)) {
                ++counters[leader];
            } else {
                strays[strayed++] = uint16_t(place);
            }
        };
        for_each_unrolled<8>(tops.size,
                             [&](size_t i) FOURCYCLE_LAMBDA { latest[tops[i] % kCells] = uint16_t(i); });
        for_each_unrolled<8>(
            tops.size, [&](size_t i) FOURCYCLE_LAMBDA { follow(i, tops[i], latest[tops[i] % kCells]); });

        // Each round settles at least the last of its strays.
        for (uint32_t multiplier = 1; strayed > 0; multiplier += 2) {
            const auto cell = [&](size_t place) { return scramble_below(tops[place] * multiplier, kCells); };
            const size_t left = std::exchange(strayed, 0);
            for (size_t i = 0; i < left; ++i) latest[cell(strays[i])] = strays[i];
            for (size_t i = 0; i < left; ++i) follow(strays[i], tops[strays[i]], latest[cell(strays[i])]);
        }

        // The sum of C(c, 2) is half of the sum of the squares, less the wedges.
        int32_t squares = 0;
        const size_t scanned = kScanned * divide_up(tops.size, kScanned);
        for (size_t i = 0; i < scanned; ++i) squares += counters[i] * counters[i];
        std::fill_n(counters, scanned, 0);
        return (uint64_t(squares) - tops.size) / 2;
    }

private:
    static constexpr uint32_t kCells = 4 * kMostWedges;
    static constexpr size_t kScanned = 32;  // Whole vectors of counters are read.

    Buffer<uint16_t> latest_;   // For each cell, the place of the last wedge that hashed to it.
    Buffer<int16_t> counters_;  // For each wedge. They are signed, since vectors square those best.
    Buffer<uint16_t> strays_;   // Their places.
};
