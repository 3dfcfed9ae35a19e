// The units in which the index is laid out, and in which the SIMD paths read it.
#pragma once

#include "core/graph.hpp"

namespace fourcycle {

// The walk reads a list in *pieces* of this many slots.
constexpr unsigned kPiece = 8;
// No SIMD path reads more values than this at once. Arrays that they read are padded by this many.
constexpr unsigned kMostLanes = 64;
// Each list ends with a value of at least this. No top is so high, and all are positive as signed numbers.
constexpr Vertex kEndOfList = Vertex(1) << 30;

// A *block* is this many consecutive tops, and a *mask* has a bit for each of them.
constexpr unsigned kHubs = 512;

struct alignas(kCacheLine) Mask {
    static constexpr unsigned kWords = kHubs / 64;

    uint64_t words[kWords];

    // The mask of the first hubs, who must be fewer than a block.
    static Mask of_first(unsigned hubs) {
        Mask mask{};
        std::fill_n(mask.words, hubs / 64, UINT64_MAX);
        mask.words[hubs / 64] = (uint64_t(1) << hubs % 64) - 1;
        return mask;
    }
};

}  // namespace fourcycle
