// A counter for each of a block's 512 hubs, stored as bit planes: plane k holds bit k of every counter.
// One operation on a plane then works on all the hubs at once.
#pragma once

#include "ranked/index.hpp"
#include "simd/path.hpp"

FOURCYCLE_BEGIN_PATH

// A number of cycles, which stays in lanes until the end.
struct Cycles {
    Sums gained{};
    Sums lost{};

    FOURCYCLE_INLINE uint64_t total() const { return gained.total() - lost.total(); }
};

constexpr unsigned kFewPlanes = 3;

// Few planes stay in registers, and need no branch.
template <bool are_few>
class Planes {
public:
    // No counter will be greater than `most`.
    FOURCYCLE_INLINE explicit Planes(uint32_t most) : depth_(highest_bit(most) + 1) {}

    // Becomes the sum of the first masks of these. `ranges` must be padded to a multiple of eight.
    //
    // A carry-save adder takes two more bits into a plane, and gives one carry for the next. So eight
    // masks take four such additions into the ones, two into the twos and one into the fours. Only the
    // carry of that last one ripples through the higher planes.
    FOURCYCLE_INLINE void add_up(const Mask* masks, uint32_t* ranges, uint32_t size, bool prefetches) {
        std::fill_n(ranges + size, 8, Index::kEmptyMask);
        for (unsigned k = kFewPlanes; k < depth(); ++k) planes_[k] = Bits{};
        Bits ones{};
        Bits twos{};
        Bits fours{};
        const auto add_two = [&](const uint32_t* two) FOURCYCLE_LAMBDA {
            const Mask* const first = masks + MaskRange::first_mask(two[0]);
            const Mask* const second = masks + MaskRange::first_mask(two[1]);
            if (prefetches) prefetch(first + 1);
            if (prefetches) prefetch(second + 1);
            return carry_save(ones, Bits::of(*first), Bits::of(*second));
        };
        const auto add_four = [&](const uint32_t* four) FOURCYCLE_LAMBDA {
            const Bits first_carry = add_two(four);
            return carry_save(twos, first_carry, add_two(four + 2));
        };
        for (size_t i = 0; i < (are_few ? 1 : size); i += 8) {
            const Bits first_carry = add_four(ranges + i);
            Bits carry = carry_save(fours, first_carry, add_four(ranges + i + 4));
            for (unsigned k = kFewPlanes; k < depth(); ++k) {
                const Bits plane = planes_[k];
                planes_[k] = plane ^ carry;
                carry = plane & carry;
            }
        }
        planes_[0] = ones;
        planes_[1] = twos;
        planes_[2] = fours;
    }

    // Clears the counters of the other hubs.
    FOURCYCLE_INLINE void keep(const Bits& hubs) {
        for (unsigned k = 0; k < depth(); ++k) planes_[k] = planes_[k] & hubs;
    }

    // Adds the sum of C(c, 2) over the counters. Think of c as groups of 2^a wedges, one for each of its bits
    // a. A group has C(2^a, 2) = 2^(2a - 1) - 2^(a - 1) pairs inside it, and 2^(a + b) with another group.
    FOURCYCLE_INLINE void add_cycles(Cycles& cycles) const {
        for (unsigned a = 1; a < depth(); ++a) {
            const Sums groups = planes_[a].popcount();
            cycles.gained.add(groups, 2 * a - 1);
            cycles.lost.add(groups, a - 1);
            for (unsigned b = 0; b < a; ++b) cycles.gained.add((planes_[a] & planes_[b]).popcount(), a + b);
        }
    }

    // For each of two masks, the sum of the counters of its hubs. That is less than the number of slots in
    // the band. So the two sums can share a word, whose lanes are then added up only once.
    FOURCYCLE_INLINE std::pair<uint32_t, uint32_t> sums_over(const Bits& first, const Bits& second) const {
        Sums sums{};
        for (unsigned k = 0; k < depth(); ++k) {
            Sums both = (planes_[k] & first).popcount();
            both.add((planes_[k] & second).popcount(), 32);
            sums.add(both, k);
        }
        const uint64_t word = sums.total();
        return {uint32_t(word), uint32_t(word >> 32)};
    }

    FOURCYCLE_INLINE void expand(uint8_t* counters) const { planes_to_bytes(planes_, depth(), counters); }

    template <class Counter>
    FOURCYCLE_INLINE void expand(Counter* counters) const {
        alignas(kCacheLine) uint8_t bytes[kHubs];
        planes_to_bytes(planes_, std::min(depth(), 8u), bytes);
        std::copy_n(bytes, kHubs, counters);
        for (unsigned shift = 8; shift < depth(); shift += 8) {
            planes_to_bytes(planes_ + shift, std::min(depth() - shift, 8u), bytes);
            for (unsigned hub = 0; hub < kHubs; ++hub)
                counters[hub] |= Counter(uint32_t(bytes[hub]) << shift);
        }
    }

    // The reverse of `expand`.
    FOURCYCLE_INLINE void read(const uint8_t* counters) { bytes_to_planes(counters, depth(), planes_); }

    template <class Counter>
    FOURCYCLE_INLINE void read(const Counter* counters) {
        for (unsigned shift = 0; shift < depth(); shift += 8) {
            alignas(kCacheLine) uint8_t bytes[kHubs];
            for (unsigned hub = 0; hub < kHubs; ++hub) bytes[hub] = uint8_t(counters[hub] >> shift);
            bytes_to_planes(bytes, std::min(depth() - shift, 8u), planes_ + shift);
        }
    }

private:
    FOURCYCLE_INLINE unsigned depth() const { return are_few ? kFewPlanes : depth_; }

    Bits planes_[are_few ? kFewPlanes : 32];
    const unsigned depth_;
};

// Calls use(planes), with enough of them for counters up to `most`.
template <class Use>
FOURCYCLE_INLINE void with_planes_for(uint32_t most, const Use& use) {
    if (most < 1u << kFewPlanes) {
        Planes<true> planes(most);
        use(planes);
    } else {
        Planes<false> planes(most);
        use(planes);
    }
}

FOURCYCLE_END_PATH
