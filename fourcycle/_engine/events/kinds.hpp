// The kinds of 4-cycle, where an edge has one or both of two *ways*: signs, or directions.
//
// An entry's *label* has a bit for each way of its edge. The ways of a wedge's two edges give it a *lane*,
// and the lanes of a cycle's two wedges give its kind. The lane is the second way, with the
// bits of `flip_of(first_way)` changed.
#pragma once

#include "core/compiler.hpp"

namespace fourcycle {

constexpr uint8_t kBothWays = 3;

// The ways are positive and negative. The kinds are balanced and unbalanced.
struct Signs {
    static constexpr unsigned kLanes = 2;
    static constexpr unsigned kKinds = 2;
    static constexpr bool kHasDirections = false;

    static constexpr unsigned flip_of(unsigned first_way) { return first_way; }
    static constexpr unsigned kind_of(unsigned lane, unsigned other) { return lane ^ other; }
};

// The ways are out of the row's vertex, and into it.
struct Directions {
    static constexpr unsigned kLanes = 4;
    static constexpr unsigned kKinds = 4;
    static constexpr bool kHasDirections = true;

    enum Lane { kAway, kSink, kSource, kBack };
    enum Kind { kRing, kBifan, kBiparallel, kFeedforward };

    static constexpr unsigned flip_of(unsigned first_way) { return 2 * first_way; }
    static constexpr unsigned kind_of(unsigned lane, unsigned other) {
        const bool is_path = lane == kAway || lane == kBack;
        if (is_path != (other == kAway || other == kBack)) return kFeedforward;
        if (is_path) return lane == other ? kBiparallel : kRing;
        return lane == other ? kBifan : kBiparallel;
    }
};

template <class Ways>
constexpr uint8_t from_other_end(uint8_t label) {
    return Ways::kHasDirections ? uint8_t(label % 2 * 2 + label / 2) : label;
}

// Whether the wedge with these two labels is in a lane. No edge has both signs.
template <class Ways>
constexpr bool is_in_lane(unsigned first_label, unsigned second_label, unsigned lane) {
    bool is_in = false;
    for (unsigned way = 0; way < 2; ++way)
        is_in |= (first_label >> way) & (second_label >> (lane ^ Ways::flip_of(way))) & 1;
    return is_in;
}

// Given the wedges in each lane, adds twice their pairs to the kinds.
template <class Ways, class Sum, class Counter>
FOURCYCLE_INLINE void add_twice_pairs(const Counter* lanes, Sum* kinds) {
    FOURCYCLE_UNROLL
    for (unsigned lane = 0; lane < Ways::kLanes; ++lane) {
        const Sum own = lanes[lane];
        kinds[Ways::kind_of(lane, lane)] += own * own - own;
        FOURCYCLE_UNROLL
        for (unsigned other = 0; other < lane; ++other)
            kinds[Ways::kind_of(lane, other)] += 2 * own * lanes[other];
    }
}

}  // namespace fourcycle
