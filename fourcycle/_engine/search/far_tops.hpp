// Only the near tops have counters of their own, so that a worker's memory does not grow with the graph.
// For each segment, the *far* tops that it meets borrow the counters that come after those.
//
// Of the wedges to one far top, the last is the *leader*, and its place picks the counter. A hash table finds
// the leaders with no probing and no clearing: each wedge writes its place there, and then reads back which
// was last. If that one has another top, the wedge is a *stray*, and tries again with another hash.
#pragma once

#include "core/memory.hpp"
#include "simd/path.hpp"

FOURCYCLE_BEGIN_PATH

class FarTops {
public:
    FarTops(Vertex near_tops, size_t most_wedges)
        : near_tops_(near_tops),
          most_cells_(std::min(kMostCells, cells_for(most_wedges))),
          cells_(most_wedges ? most_cells_ : 0, Fill::anything),
          places_(most_wedges + kMostLanes, Fill::anything),
          far_(most_wedges, Fill::anything),
          strays_(most_wedges, Fill::anything) {}

    // For each counter that was lent, in order, a top. It is that counter's, unless nobody took it.
    Row tops() const { return {far_.data(), wedges_}; }

    // The top that has this counter.
    FOURCYCLE_INLINE Vertex top_of(Vertex counter) const {
        return counter < near_tops_ ? counter : far_[counter - near_tops_];
    }

    // Replaces each far top by its counter.
    FOURCYCLE_LOOP void lend_counters(Vertex* tops, size_t size) {
        uint32_t* const cells = cells_.data();
        uint32_t* const places = places_.data();
        uint32_t* const strays = strays_.data();
        Vertex* const far = far_.data();
        const Vertex first_counter = near_tops_;
        const size_t wedges = wedges_ = copy_where(nullptr, tops, size, Span::from(first_counter), places);
        const uint32_t last_cell = std::min(most_cells_, cells_for(wedges)) - 1;
        FOURCYCLE_UNROLL
        for (size_t i = 0; i < wedges; ++i) {
            const Vertex top = far[i] = tops[places[i]];
            cells[top & last_cell] = uint32_t(i);
        }
        size_t strayed = 0;
        const auto follow = [&](size_t wedge, uint32_t leader) FOURCYCLE_LAMBDA {
            tops[places[wedge]] = first_counter + leader;
            if (!FOURCYCLE_LIKELY(far[leader] == far[wedge])) strays[strayed++] = uint32_t(wedge);
        };
        FOURCYCLE_UNROLL
        for (size_t i = 0; i < wedges; ++i) follow(i, cells[far[i] & last_cell]);

        // Each round settles at least the last of its strays.
        for (uint32_t multiplier = 1; strayed > 0; multiplier += 2) {
            const auto cell = [&](size_t wedge) {
                return scramble_below(far[wedge] * multiplier, last_cell + 1);
            };
            const size_t left = std::exchange(strayed, 0);
            for (size_t i = 0; i < left; ++i) cells[cell(strays[i])] = strays[i];
            for (size_t i = 0; i < left; ++i) follow(strays[i], cells[cell(strays[i])]);
        }
    }

private:
    static constexpr uint32_t kMostCells = 1 << 16;

    // So few wedges stray that their branch is seldom missed.
    static uint32_t cells_for(size_t wedges) { return 32u << highest_bit(uint32_t(wedges) | 64); }

    const Vertex near_tops_;
    const uint32_t most_cells_;
    Buffer<uint32_t> cells_;   // The last far wedge that hashed to each.
    Buffer<uint32_t> places_;  // For each far wedge, its place among all the wedges.
    Buffer<Vertex> far_;       // Its top.
    Buffer<uint32_t> strays_;
    size_t wedges_ = 0;
};

FOURCYCLE_END_PATH
