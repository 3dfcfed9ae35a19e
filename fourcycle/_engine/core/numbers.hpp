// Small pieces of arithmetic.
#pragma once

#include <algorithm>

#include "core/compiler.hpp"

namespace fourcycle {

// A number of cycles, which can pass 2^64. Its arithmetic wraps around at 2^128.
struct Total {
    uint64_t low;
    uint64_t high;

    constexpr Total(uint64_t low_bits = 0, uint64_t high_bits = 0) : low(low_bits), high(high_bits) {}

    constexpr Total& operator+=(Total other) {
        low += other.low;
        high += other.high + (low < other.low);
        return *this;
    }
    constexpr Total& operator-=(Total other) {
        high -= other.high + (low < other.low);
        low -= other.low;
        return *this;
    }
    friend constexpr Total operator+(Total a, Total b) { return a += b; }
    friend constexpr Total operator-(Total a, Total b) { return a -= b; }
    friend constexpr Total operator*(Total a, Total b) {
        const uint64_t a0 = uint32_t(a.low), a1 = a.low >> 32, b0 = uint32_t(b.low), b1 = b.low >> 32;
        const uint64_t middle = a1 * b0 + (a0 * b0 >> 32);
        const uint64_t carried = (middle >> 32) + ((a0 * b1 + uint32_t(middle)) >> 32);
        return {a.low * b.low, a1 * b1 + carried + a.low * b.high + a.high * b.low};
    }
    friend constexpr bool operator==(Total a, Total b) { return a.low == b.low && a.high == b.high; }

    constexpr Total halved() const { return {low >> 1 | high << 63, high >> 1}; }
};

// Few graphs that could test the carries are small.
static_assert(Total(UINT64_MAX, 1) + Total(2, 1) == Total(1, 3));
static_assert(Total(UINT64_MAX) * Total(UINT64_MAX) == Total(0) - Total(0, 2) + Total(1));

// The numbers from `begin` up to `end`.
struct Span {
    uint32_t begin;
    uint32_t end;

    static Span from(uint32_t least) { return {least, UINT32_MAX}; }

    uint32_t size() const { return end - begin; }
    bool has(uint32_t number) const { return number - begin < size(); }
};

// `value` if the condition holds, and otherwise zero. Written as `?:`, it may compile to a branch,
// which costs dearly when the condition follows no pattern.
template <class Unsigned>
FOURCYCLE_INLINE Unsigned value_if(bool condition, Unsigned value) {
    return value & (Unsigned(0) - Unsigned(condition));
}

// `condition ? yes : no`, with no branch.
template <class Unsigned>
FOURCYCLE_INLINE Unsigned select(bool condition, Unsigned yes, Unsigned no) {
    return no ^ value_if(condition, Unsigned(yes ^ no));
}

// `amount - taken`, or zero if more is taken than there is.
template <class Unsigned>
FOURCYCLE_INLINE Unsigned left_after(Unsigned amount, Unsigned taken) {
    return std::max(amount, taken) - taken;
}

constexpr uint64_t divide_up(uint64_t amount, uint64_t divisor) { return (amount + divisor - 1) / divisor; }
constexpr uint64_t round_down(uint64_t amount, uint64_t unit) { return amount - amount % unit; }
constexpr uint64_t pairs_among(uint64_t items) { return items * (items - 1) / 2; }

// The least number from `low` on that passes the test, or `high` if none below `high` does.
// Every number above one that passes must pass too.
template <class Test>
uint32_t first_passing(uint32_t low, uint32_t high, const Test& passes) {
    while (low < high) {
        const uint32_t middle = low + (high - low) / 2;
        if (passes(middle)) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return low;
}

// Degrees and ranks are sorted into bins that are spaced like floating-point numbers. Each number
// below 64 has its own bin. Above that, each doubling is cut into 32 bins, so a bin is at most 3% wide.
constexpr unsigned kBinBits = 5;
constexpr unsigned kBinsPerDoubling = 1 << kBinBits;

FOURCYCLE_INLINE unsigned bin_of(uint32_t x) {
    const unsigned dropped_bits = highest_bit(x | kBinsPerDoubling) - kBinBits;
    return kBinsPerDoubling * dropped_bits + (x >> dropped_bits);
}

// The least number in a bin.
inline uint64_t bin_start(unsigned bin) {
    if (bin < kBinsPerDoubling) return bin;
    const unsigned dropped_bits = bin / kBinsPerDoubling - 1;
    return uint64_t(kBinsPerDoubling + bin % kBinsPerDoubling) << dropped_bits;
}

// A number below `bound` that depends on the seed alone, by Fibonacci hashing. Samples use it so that
// they do not fall in step with a regular graph.
FOURCYCLE_INLINE uint32_t scramble_below(uint32_t seed, uint32_t bound) {
    constexpr uint32_t kGoldenRatio = 0x9E3779B1;
    return uint32_t(uint64_t(seed * kGoldenRatio) * bound >> 32);
}

}  // namespace fourcycle
