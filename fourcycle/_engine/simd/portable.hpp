// The path for every processor. It uses the 128-bit vectors that all x86-64 and 64-bit Arm ones have.
// The other paths define the same operations, which are described here.
#pragma once

#include <cstring>
#include <functional>
#include <type_traits>

#include "core/numbers.hpp"
#include "core/units.hpp"

namespace fourcycle::portable {

constexpr unsigned kLanes = 8;
// This many pieces are noted for each list, whether it has them or not, since that costs less than a branch.
constexpr unsigned kPiecesAtOnce = 8;
constexpr uint32_t kPieceDistances[kPiecesAtOnce] = {0,          kPiece,     2 * kPiece, 3 * kPiece,
                                                     4 * kPiece, 5 * kPiece, 6 * kPiece, 7 * kPiece};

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

    FOURCYCLE_INLINE unsigned equal(Vertex value) const { return below(value + 1) & ~below(value); }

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

// Sorts at most kLanes distinct values. It may read and write that many.
FOURCYCLE_INLINE void sort_lanes(const Vertex* values, unsigned size, Vertex* sorted) {
    const Lanes lanes(values, size, kEndOfList);
    for (const Vertex value : Row{values, size}) sorted[lanes.count_below(value)] = value;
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

// Copies the values whose keys are wanted, and returns how many. It
// may read and write kMostLanes items too far. Null stands for the values 0, 1, 2 and so on.
template <class Values>
FOURCYCLE_INLINE size_t copy_where(Values values, const uint32_t* keys, size_t size, Span wanted,
                                   uint32_t* to) {
    size_t found = 0;
    FOURCYCLE_UNROLL
    for (size_t i = 0; i < size; ++i) {
        if constexpr (std::is_null_pointer_v<Values>) {
            to[found] = uint32_t(i);
        } else {
            to[found] = values[i];
        }
        found += wanted.has(keys[i]);
    }
    return found;
}

// Writes `first` plus the position of each bit that is set, and returns how many. It may write kLanes too
// far.
FOURCYCLE_INLINE unsigned write_set_bits(uint32_t bits, uint32_t first, uint32_t* to) {
    unsigned found = 0;
    for (; bits != 0; bits &= bits - 1) to[found++] = first + lowest_bit(bits);
    return found;
}

// Looks up cells[top & last_cell] for the tops below `limit`, from some slot of a list on. For each cell that
// is not zero, it writes one less than that, and the slot. Returns how many, and may write kLanes too far.
FOURCYCLE_INLINE size_t find_in_cells(const uint16_t* cells, Vertex last_cell, const Vertex* tops,
                                      uint32_t slot, Vertex limit, uint32_t* values, uint32_t* slots) {
    size_t found = 0;
    for (; tops[slot] < limit; ++slot) {
        const uint32_t cell = cells[tops[slot] & last_cell];
        values[found] = cell - 1;
        slots[found] = slot;
        found += cell != 0;
    }
    return found;
}

// Compilers turn this into one instruction where every processor of the target has it.
FOURCYCLE_INLINE unsigned count_bits(uint64_t bits) {
    bits -= (bits >> 1) & 0x5555555555555555;                                 // In each two bits,
    bits = (bits & 0x3333333333333333) + ((bits >> 2) & 0x3333333333333333);  // each four,
    bits = (bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0F;                         // each byte,
    return unsigned(bits * 0x0101010101010101 >> 56);                         // and all the bytes.
}

// A sum of popcounts, which a path may keep in several lanes until the end.
struct Sums {
    uint64_t sum = 0;

    FOURCYCLE_INLINE void add(Sums other, unsigned shift) { sum += other.sum << shift; }
    FOURCYCLE_INLINE uint64_t total() const { return sum; }
};

// One bit for each hub of a block.
struct alignas(kCacheLine) Bits {
    static constexpr unsigned kWords = Mask::kWords;

    uint64_t words[kWords];

    FOURCYCLE_INLINE static Bits of(const Mask& mask) {
        Bits bits;
        std::memcpy(bits.words, mask.words, sizeof mask);
        return bits;
    }

    FOURCYCLE_INLINE static void clear(Mask& mask) { mask = {}; }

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
        for (const uint64_t word : words) sums.sum += count_bits(word);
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

// Bit k of each hub's byte.
FOURCYCLE_INLINE Bits plane_of(const uint8_t* bytes, unsigned k) {
    Bits bits;
    auto* const plane = reinterpret_cast<uint8_t*>(bits.words);
#if defined(FOURCYCLE_X86)
    for (unsigned i = 0; i < kHubs / 16; ++i) {
        const __m128i sixteen = _mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes) + i);
        const auto found = uint16_t(_mm_movemask_epi8(_mm_slli_epi16(sixteen, int(7 - k))));
        std::memcpy(plane + 2 * i, &found, sizeof found);
    }
#else
    for (unsigned i = 0; i < kHubs / 8; ++i) {
        uint64_t eight;
        std::memcpy(&eight, bytes + 8 * i, sizeof eight);
        // The product moves the low bit of each byte to its place in the highest byte.
        plane[i] = uint8_t((eight >> k & 0x0101010101010101) * 0x0102040810204080 >> 56);
    }
#endif
    return bits;
}

// The reverse of `planes_to_bytes`.
FOURCYCLE_INLINE void bytes_to_planes(const uint8_t* bytes, unsigned depth, Bits* planes) {
    for (unsigned k = 0; k < depth; ++k) planes[k] = plane_of(bytes, k);
}

constexpr bool kPicksByMasks = false;

// Copies the counters of the first tops of a list. A path that picks by masks finds those tops there,
// and may write up to a block too far.
template <class Counter>
FOURCYCLE_INLINE void pick_counters(const Counter* counters, Row tops, const Mask*, Counter* picked) {
    FOURCYCLE_UNROLL
    for (size_t i = 0; i < tops.size; ++i) picked[i] = counters[tops[i]];
}

// The cycles of the wedges of one piece. A wedge has one less than the counter of its top.
struct Amounts {
    uint32_t lanes[kPiece];

    template <class Counter>
    FOURCYCLE_INLINE static Amounts from_counters(const Counter* counters) {
        Amounts amounts;
        for (unsigned i = 0; i < kPiece; ++i) amounts.lanes[i] = uint32_t(counters[i]) - 1;
        return amounts;
    }

    // From the running sums of `size` counters. The other lanes are zero.
    FOURCYCLE_INLINE static Amounts from_sums(const uint32_t* sums, unsigned size) {
        Amounts amounts;
        for (unsigned i = 0; i < kPiece; ++i) {
            amounts.lanes[i] = value_if(int(i) < int(size), sums[i + 1] - sums[i] - 1);
        }
        return amounts;
    }

    FOURCYCLE_INLINE static Amounts load(const uint32_t* from) {
        Amounts amounts;
        std::memcpy(amounts.lanes, from, sizeof amounts);
        return amounts;
    }
    FOURCYCLE_INLINE void store(uint32_t* to) const { std::memcpy(to, lanes, sizeof lanes); }

    FOURCYCLE_INLINE Amounts operator+(Amounts other) const {
        for (unsigned i = 0; i < kPiece; ++i) other.lanes[i] += lanes[i];
        return other;
    }
    FOURCYCLE_INLINE Amounts times(uint32_t factor) const {
        Amounts product = *this;
        for (uint32_t& lane : product.lanes) lane *= factor;
        return product;
    }
    FOURCYCLE_INLINE uint32_t total() const {
        uint32_t sum = 0;
        for (const uint32_t lane : lanes) sum += lane;
        return sum;
    }
    FOURCYCLE_INLINE bool any() const { return total() != 0; }
};

}  // namespace fourcycle::portable
