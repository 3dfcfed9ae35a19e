// The path for every processor. It uses the 128-bit vectors that all x86-64 and 64-bit Arm ones have.
// The other paths define the same operations, which are described here.
#pragma once

#include "simd/common.hpp"

namespace fourcycle::portable {

inline bool is_usable() { return true; }

constexpr unsigned kLanes = 8;
// Up to this many bit planes, it costs less to count empty ones than to miss a branch around them.
constexpr unsigned kCheapPlanes = 0;

// Bit i is set if the i-th of kLanes values is below the limit.
FOURCYCLE_INLINE unsigned lanes_below(const Vertex* values, Vertex limit) {
#if defined(FOURCYCLE_X86)
    const auto* const halves = reinterpret_cast<const __m128i*>(values);
    const __m128i limits = _mm_set1_epi32(int(limit));
    const __m128i answers = _mm_packs_epi32(_mm_cmplt_epi32(_mm_loadu_si128(halves), limits),
                                            _mm_cmplt_epi32(_mm_loadu_si128(halves + 1), limits));
    return unsigned(_mm_movemask_epi8(_mm_packs_epi16(answers, _mm_setzero_si128())));
#elif defined(FOURCYCLE_NEON)
    static constexpr uint16_t kBits[kLanes] = {1, 2, 4, 8, 16, 32, 64, 128};
    const uint32x4_t limits = vdupq_n_u32(limit);
    const uint16x8_t answers = vcombine_u16(vmovn_u32(vcltq_u32(vld1q_u32(values), limits)),
                                            vmovn_u32(vcltq_u32(vld1q_u32(values + 4), limits)));
    return vaddvq_u16(vandq_u16(answers, vld1q_u16(kBits)));
#else
    unsigned bits = 0;
    for (unsigned i = 0; i < kLanes; ++i) bits |= unsigned(values[i] < limit) << i;
    return bits;
#endif
}

// kLanes consecutive values of a list. They and the limits are all below 2^31.
struct Lanes {
    Vertex values[kLanes];

    FOURCYCLE_INLINE explicit Lanes(const Vertex* from) { std::memcpy(values, from, sizeof values); }

    // The lanes from `size` on get `padding`, though their memory may be read.
    FOURCYCLE_INLINE Lanes(const Vertex* from, unsigned size, Vertex padding) : Lanes(from) {
        // A window into this table has all its bits set in those lanes.
        constexpr Vertex kAll = UINT32_MAX;
        static constexpr Vertex kWindows[2 * kLanes] = {0,    0,    0,    0,    0,    0,    0,    0,
                                                        kAll, kAll, kAll, kAll, kAll, kAll, kAll, kAll};
        const Lanes beyond(kWindows + kLanes - size);
        for (unsigned i = 0; i < kLanes; ++i) {
            values[i] = (values[i] & ~beyond.values[i]) | (padding & beyond.values[i]);
        }
    }

    FOURCYCLE_INLINE unsigned below(Vertex limit) const { return lanes_below(values, limit); }

    // A processor may have no popcount. One product puts each of the eight bits in a nibble of its own,
    // and another adds the nibbles up in the highest one.
    FOURCYCLE_INLINE unsigned count_below(Vertex limit) const {
        constexpr uint32_t kFourCopies = 0x08040201;
        constexpr uint32_t kEachNibble = 0x11111111;
        const uint32_t nibbles = (below(limit) * kFourCopies >> 3) & kEachNibble;
        return nibbles * kEachNibble >> 28;
    }
};

// How many of the lowest bits are set. They stand for at most two vectors of lanes.
FOURCYCLE_INLINE unsigned trailing_ones(uint32_t bits) { return lowest_bit(~bits); }

// How many pairs of the first `size` values are equal. `size` is at most kLanes, and that many may be read.
FOURCYCLE_INLINE unsigned count_equal_pairs(const Vertex* values, unsigned size) {
    const Lanes lanes(values, size, kEndOfList);
    unsigned unequal = 0;  // Each such pair has one smaller value.
    for (const Vertex value : Row{values, size}) unequal += lanes.count_below(value);
    return unsigned(pairs_among(size)) - unequal;
}

// Copies a piece of a list. Returns how many of its tops come before one that is not below the limit.
FOURCYCLE_INLINE unsigned copy_piece(const Vertex* from, Vertex* to, Vertex limit) {
    static_assert(kPiece == kLanes);
    const unsigned found = trailing_ones(lanes_below(from, limit));
    std::memcpy(to, from, kPiece * sizeof(Vertex));
    return found;
}

// Writes the first slots of kPiecesAtOnce pieces, which follow each other from the slot `first` on.
FOURCYCLE_INLINE void write_piece_slots(uint32_t first, uint32_t* slots) {
#if defined(FOURCYCLE_X86)
    const __m128i firsts = _mm_set1_epi32(int(first));
    const auto* const distances = reinterpret_cast<const __m128i*>(kPieceDistances);
    for (int half = 0; half < 2; ++half) {
        _mm_storeu_si128(reinterpret_cast<__m128i*>(slots) + half,
                         _mm_add_epi32(firsts, _mm_loadu_si128(distances + half)));
    }
#else
    for (unsigned i = 0; i < kPiecesAtOnce; ++i) slots[i] = first + kPieceDistances[i];
#endif
}

// A sum of popcounts, which a path may keep in several lanes until the end.
struct Sums {
    uint64_t sum = 0;

    FOURCYCLE_INLINE void add(Sums other, unsigned shift) { sum += other.sum << shift; }
    FOURCYCLE_INLINE uint64_t total() const { return sum; }
};

// One bit for each hub of a block.
struct alignas(kCacheLine) Bits {
    static constexpr unsigned kWords = kHubs / 64;

    uint64_t words[kWords];

    FOURCYCLE_INLINE Bits operator&(const Bits& other) const { return combine(other, std::bit_and<>()); }
    FOURCYCLE_INLINE Bits operator|(const Bits& other) const { return combine(other, std::bit_or<>()); }
    FOURCYCLE_INLINE Bits operator^(const Bits& other) const { return combine(other, std::bit_xor<>()); }

    template <class Operation>
    FOURCYCLE_INLINE Bits combine(const Bits& other, Operation operation) const {
        Bits result;
        for (unsigned i = 0; i < kWords; ++i) result.words[i] = operation(words[i], other.words[i]);
        return result;
    }

    FOURCYCLE_INLINE bool any() const {
        uint64_t all = 0;
        for (const uint64_t word : words) all |= word;
        return all != 0;
    }

    FOURCYCLE_INLINE Sums popcount() const {
#if defined(FOURCYCLE_NEON)
        const auto* const bytes = reinterpret_cast<const uint8_t*>(words);
        uint8x16_t counts = vdupq_n_u8(0);
        for (size_t i = 0; i < sizeof words; i += 16)
            counts = vaddq_u8(counts, vcntq_u8(vld1q_u8(bytes + i)));
        return {vaddlvq_u8(counts)};
#elif defined(FOURCYCLE_X86)
        // Plain x86-64 has no popcount, so neighbouring fields of bits are added into ever wider ones.
        const auto add_neighbours = [](__m128i fields, int width, char low_fields) FOURCYCLE_LAMBDA {
            const __m128i kept = _mm_set1_epi8(low_fields);
            return _mm_add_epi8(_mm_and_si128(fields, kept),
                                _mm_and_si128(_mm_srli_epi64(fields, width), kept));
        };
        const auto count_nibbles = [&](int quarter) FOURCYCLE_LAMBDA {
            const __m128i bits = _mm_loadu_si128(reinterpret_cast<const __m128i*>(words) + quarter);
            // Two bits, read as a number, exceed their count by the higher of them.
            const __m128i higher_bits = _mm_and_si128(_mm_srli_epi64(bits, 1), _mm_set1_epi8(0b01010101));
            return add_neighbours(_mm_sub_epi8(bits, higher_bits), 2, 0b00110011);
        };
        // The counts of two nibbles still fit in one nibble.
        const __m128i low = add_neighbours(_mm_add_epi8(count_nibbles(0), count_nibbles(1)), 4, 0b00001111);
        const __m128i high = add_neighbours(_mm_add_epi8(count_nibbles(2), count_nibbles(3)), 4, 0b00001111);
        const __m128i halves = _mm_sad_epu8(_mm_add_epi8(low, high), _mm_setzero_si128());
        return {uint64_t(_mm_cvtsi128_si64(_mm_add_epi64(halves, _mm_unpackhi_epi64(halves, halves))))};
#else
        Sums sums;
        for (const uint64_t word : words) sums.sum += std::bitset<64>(word).count();
        return sums;
#endif
    }
};

// Adds three bits for each hub. `sum` keeps the low bit of the result, and the carry is returned.
FOURCYCLE_INLINE Bits carry_save(Bits& sum, const Bits& a, const Bits& b) {
    const Bits odd = a ^ b;
    const Bits carry = (a & b) | (odd & sum);
    sum = sum ^ odd;
    return carry;
}

// For each value of a byte, its eight bits with a byte for each.
struct SpreadBits {
    uint8_t of[256][8] = {};

    constexpr SpreadBits() {
        for (unsigned byte = 0; byte < 256; ++byte) {
            for (unsigned bit = 0; bit < 8; ++bit) of[byte][bit] = (byte >> bit) % 2;
        }
    }
};

// Turns up to eight bit planes into one byte for each hub.
FOURCYCLE_INLINE void planes_to_bytes(const Bits* planes, unsigned depth, uint8_t* bytes) {
    static constexpr SpreadBits kSpread;
    for (unsigned word = 0; word < Bits::kWords; ++word) {
        uint64_t sums[8] = {};  // Each holds the bytes of eight hubs.
        for (unsigned k = depth; k-- > 0;) {
            const auto* const plane_bytes = reinterpret_cast<const uint8_t*>(planes[k].words + word);
            for (unsigned i = 0; i < 8; ++i) {
                uint64_t bits;
                std::memcpy(&bits, kSpread.of[plane_bytes[i]], sizeof bits);
                sums[i] = 2 * sums[i] + bits;
            }
        }
        std::memcpy(bytes + word * sizeof sums, sums, sizeof sums);
    }
}

// For each hub in a list, adds its cycles to the credit with the same position. Returns the sum of those
// cycles. A path may prefetch the list, and the credits, that lie `coming` slots further on.
template <class Count, class Counter>
FOURCYCLE_INLINE uint32_t credit_from_table(Count* credits, const Vertex* list, const HubTable<Counter> table,
                                            [[maybe_unused]] std::ptrdiff_t coming) {
    uint32_t sum = 0;
    for (size_t i = 0; list[i] < table.limit; ++i) {
        const uint32_t cycles = table.cycles[list[i] - table.first_hub];
        sum += cycles;
        credits[i] += table.times * cycles;
    }
    return sum;
}

// Adds one less than a counter to each credit, `times` times, given the running sums of the counters. It may
// read sums from `size` on, but touches no such credit.
template <class Count>
FOURCYCLE_INLINE void credit_from_sums(Count* credits, const uint32_t* sums, unsigned size, uint32_t times) {
    for (unsigned i = 0; i < size; ++i) credits[i] += times * (sums[i + 1] - sums[i] - 1);
}

// The same for at most kPiece credits. It may rewrite the rest of the piece, unchanged.
template <class Count>
FOURCYCLE_INLINE void credit_piece(Count* credits, const uint32_t* sums, unsigned size, uint32_t times) {
    Count amounts[kPiece];
    for (unsigned i = 0; i < kPiece; ++i)
        amounts[i] = value_if(int(i) < int(size), times * (sums[i + 1] - sums[i] - 1));
    for (unsigned i = 0; i < kPiece; ++i) credits[i] += amounts[i];
}

#include "simd/kernels.inl"

}  // namespace fourcycle::portable
