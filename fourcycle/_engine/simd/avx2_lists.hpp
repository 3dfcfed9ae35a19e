// The operations of the AVX2 path on lists of tops. portable.hpp describes them.
#pragma once

#include "simd/portable.hpp"

#define FOURCYCLE_BEGIN_AVX2 FOURCYCLE_BEGIN_TARGET("avx2,bmi,bmi2,popcnt")

namespace fourcycle::avx2 {

// For each value of a byte, the positions of the bits that are set.
struct SetBits {
    uint8_t of[256][8] = {};
    alignas(16) uint8_t byte_pairs[256][16] = {};  // The same places among items of two bytes.

    constexpr SetBits() {
        for (unsigned byte = 0; byte < 256; ++byte) {
            for (unsigned bit = 0, found = 0; bit < 8; ++bit) {
                if ((byte >> bit) % 2) of[byte][found++] = uint8_t(bit);
            }
            for (unsigned i = 0; i < 16; ++i) byte_pairs[byte][i] = uint8_t(2 * of[byte][i / 2] + i % 2);
        }
    }
};

inline constexpr SetBits kSetBits;

}  // namespace fourcycle::avx2

FOURCYCLE_BEGIN_AVX2
namespace fourcycle::avx2 {

constexpr unsigned kLanes = 16;  // In two registers.

using portable::kPieceDistances;
using portable::kPiecesAtOnce;

FOURCYCLE_INLINE __m256i load_vector(const void* from) {
    return _mm256_loadu_si256(static_cast<const __m256i*>(from));
}
FOURCYCLE_INLINE void store_vector(void* to, __m256i value) {
    _mm256_storeu_si256(static_cast<__m256i*>(to), value);
}

FOURCYCLE_INLINE __m256i low_halves(__m256i a, __m256i b) { return _mm256_permute2x128_si256(a, b, 0x20); }
FOURCYCLE_INLINE __m256i high_halves(__m256i a, __m256i b) { return _mm256_permute2x128_si256(a, b, 0x31); }

FOURCYCLE_INLINE unsigned trailing_ones(uint32_t bits) { return _tzcnt_u32(~bits); }

// All the bits of the first `count` lanes are set.
FOURCYCLE_INLINE __m256i first_lanes(int count) {
    return _mm256_cmpgt_epi32(_mm256_set1_epi32(count), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
}

FOURCYCLE_INLINE unsigned lanes_below(__m256i values, Vertex limit) {
    const __m256i answers = _mm256_cmpgt_epi32(_mm256_set1_epi32(int(limit)), values);
    return unsigned(_mm256_movemask_ps(_mm256_castsi256_ps(answers)));
}

struct Lanes {
    __m256i low;
    __m256i high;

    FOURCYCLE_INLINE explicit Lanes(const Vertex* from)
        : low(load_vector(from)), high(load_vector(from + 8)) {}
    FOURCYCLE_INLINE Lanes(const Vertex* from, unsigned size, Vertex padding) : Lanes(from) {
        const __m256i paddings = _mm256_set1_epi32(int(padding));
        low = _mm256_blendv_epi8(paddings, low, first_lanes(int(size)));
        high = _mm256_blendv_epi8(paddings, high, first_lanes(int(size) - 8));
    }
    FOURCYCLE_INLINE unsigned below(Vertex limit) const {
        return lanes_below(low, limit) | lanes_below(high, limit) << 8;
    }
    FOURCYCLE_INLINE unsigned equal(Vertex value) const {
        const __m256i values = _mm256_set1_epi32(int(value));
        return unsigned(_mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(low, values))) |
                        _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(high, values))) << 8);
    }
    FOURCYCLE_INLINE unsigned count_below(Vertex limit) const { return _mm_popcnt_u32(below(limit)); }
};

FOURCYCLE_INLINE unsigned copy_piece(const Vertex* from, Vertex* to, Vertex limit) {
    const __m256i tops = load_vector(from);
    store_vector(to, tops);
    return trailing_ones(lanes_below(tops, limit));
}

FOURCYCLE_INLINE void write_piece_slots(uint32_t first, uint32_t* slots) {
    store_vector(slots, _mm256_add_epi32(_mm256_set1_epi32(int(first)), load_vector(kPieceDistances)));
}

FOURCYCLE_INLINE __m128i load_eight(const uint8_t* bytes) {
    return _mm_loadl_epi64(reinterpret_cast<const __m128i*>(bytes));
}

FOURCYCLE_INLINE __m128i load_sixteen(const void* bytes) {
    return _mm_loadu_si128(static_cast<const __m128i*>(bytes));
}

FOURCYCLE_INLINE __m256i widened(const uint8_t* eight_bytes) {
    return _mm256_cvtepu8_epi32(load_eight(eight_bytes));
}

template <class Values>
FOURCYCLE_INLINE size_t copy_where(Values values, const uint32_t* keys, size_t size, Span wanted,
                                   uint32_t* to) {
    size_t found = 0;
    // `inside` has a bit for each of the eight keys that comes before the end.
    const auto copy = [&](size_t i, unsigned inside) FOURCYCLE_LAMBDA {
        // The comparison is of signed numbers, so both sides are moved down by half of their range.
        const __m256i moved =
            _mm256_sub_epi32(load_vector(keys + i), _mm256_set1_epi32(int(wanted.begin ^ 1u << 31)));
        const unsigned chosen = lanes_below(moved, wanted.size() ^ 1u << 31) & inside;
        const __m256i lanes = widened(kSetBits.of[chosen]);
        if constexpr (std::is_null_pointer_v<Values>) {
            store_vector(to + found, _mm256_add_epi32(lanes, _mm256_set1_epi32(int(i))));
        } else {
            store_vector(to + found, _mm256_permutevar8x32_epi32(load_vector(values + i), lanes));
        }
        found += _mm_popcnt_u32(chosen);
    };
    size_t i = 0;
    for (; i + 8 < size; i += 8) copy(i, ~0u);
    if (size > 0) copy(i, _bzhi_u32(~0u, unsigned(size - i)));
    return found;
}

// Lane i of the result is lane i ^ flips. Only a shuffle within each half is quick on every processor.
template <int flips>
FOURCYCLE_INLINE __m256i flipped(__m256i lanes) {
    if constexpr (flips >= 4) return flipped<flips - 4>(_mm256_permute2x128_si256(lanes, lanes, 1));
    // Two bits name the source of each of four lanes: 3, 2, 1 and 0, each with the flips.
    constexpr int kOrder = 0b11100100 ^ flips % 4 * 0b01010101;
    return flips == 0 ? lanes : _mm256_shuffle_epi32(lanes, kOrder);
}

// One layer of a bitonic sort, within runs of `length` lanes.
template <int length, int distance>
FOURCYCLE_INLINE __m256i exchange_lanes(__m256i values) {
    constexpr int kToPartner = 2 * distance == length ? length - 1 : distance;
    const __m256i partners = flipped<kToPartner>(values);
    constexpr int kLaterLanes = UINT8_MAX / ((1 << distance) + 1) << distance;
    values = _mm256_blend_epi32(_mm256_min_epu32(values, partners), _mm256_max_epu32(values, partners),
                                kLaterLanes);
    if constexpr (distance > 1) return exchange_lanes<length, distance / 2>(values);
    return values;
}

FOURCYCLE_INLINE __m256i sort_eight(__m256i values) {
    return exchange_lanes<8, 4>(exchange_lanes<4, 2>(exchange_lanes<2, 1>(values)));
}

FOURCYCLE_INLINE void sort_lanes(const Vertex* values, unsigned size, Vertex* sorted) {
    const Lanes lanes(values, size, kEndOfList);
    const __m256i low = sort_eight(lanes.low);
    const __m256i high = flipped<7>(sort_eight(lanes.high));
    store_vector(sorted, exchange_lanes<16, 4>(_mm256_min_epu32(low, high)));
    store_vector(sorted + 8, exchange_lanes<16, 4>(_mm256_max_epu32(low, high)));
}

FOURCYCLE_INLINE unsigned write_set_bits(uint32_t bits, uint32_t first, uint32_t* to) {
    unsigned found = 0;
    for (unsigned shift = 0; shift < 32; shift += 8) {
        const uint8_t byte = uint8_t(bits >> shift);
        store_vector(to + found,
                     _mm256_add_epi32(widened(kSetBits.of[byte]), _mm256_set1_epi32(int(first + shift))));
        found += _mm_popcnt_u32(byte);
    }
    return found;
}

FOURCYCLE_INLINE size_t find_in_cells(const uint16_t* cells, Vertex last_cell, const Vertex* tops,
                                      uint32_t slot, Vertex limit, uint32_t* values, uint32_t* slots) {
    size_t found = 0;
    for (unsigned below = 8; below == 8; slot += 8) {
        const __m256i eight = load_vector(tops + slot);
        below = trailing_ones(lanes_below(eight, limit));
        const __m256i places = _mm256_and_si256(eight, _mm256_set1_epi32(int(last_cell)));
        const __m256i words =
            _mm256_i32gather_epi32(reinterpret_cast<const int*>(cells), places, sizeof *cells);
        const __m256i less_one =
            _mm256_sub_epi32(_mm256_and_si256(words, _mm256_set1_epi32(UINT16_MAX)), _mm256_set1_epi32(1));
        const unsigned chosen = _bzhi_u32(~lanes_below(less_one, 0), below);
        const __m256i lanes = widened(kSetBits.of[chosen]);
        store_vector(values + found, _mm256_permutevar8x32_epi32(less_one, lanes));
        store_vector(slots + found, _mm256_add_epi32(lanes, _mm256_set1_epi32(int(slot))));
        found += _mm_popcnt_u32(chosen);
    }
    return found;
}

FOURCYCLE_INLINE unsigned count_bits(uint64_t bits) { return unsigned(_mm_popcnt_u64(bits)); }

struct Sums {
    __m256i lanes;

    FOURCYCLE_INLINE void add(Sums other, unsigned shift) {
        lanes = _mm256_add_epi64(lanes, _mm256_sll_epi64(other.lanes, _mm_cvtsi32_si128(int(shift))));
    }
    FOURCYCLE_INLINE uint64_t total() const {
        const __m128i two = _mm_add_epi64(_mm256_castsi256_si128(lanes), _mm256_extracti128_si256(lanes, 1));
        return uint64_t(_mm_cvtsi128_si64(_mm_add_epi64(two, _mm_unpackhi_epi64(two, two))));
    }
};

// The sum of eight lanes, which must be less than 2^32.
FOURCYCLE_INLINE uint32_t add_lanes(__m256i lanes) {
    const uint64_t two_sums = Sums{lanes}.total();
    return uint32_t(two_sums) + uint32_t(two_sums >> 32);
}

FOURCYCLE_INLINE unsigned count_equal_pairs(const Vertex* values, unsigned size) {
    // Each lane that is left over gets a value that no other lane has.
    const __m256i low = _mm256_blendv_epi8(_mm256_setr_epi32(-1, -2, -3, -4, -5, -6, -7, -8),
                                           load_vector(values), first_lanes(int(size)));
    const __m256i high = _mm256_blendv_epi8(_mm256_setr_epi32(-9, -10, -11, -12, -13, -14, -15, -16),
                                            load_vector(values + 8), first_lanes(int(size) - 8));
    __m256i pairs = _mm256_setzero_si256();
    const auto compare = [&](__m256i a, __m256i b)
                             FOURCYCLE_LAMBDA { pairs = _mm256_sub_epi32(pairs, _mm256_cmpeq_epi32(a, b)); };
    const auto compare_fours = [&](__m256i a, __m256i b) FOURCYCLE_LAMBDA {
        for (const __m256i turned : {b, flipped<1>(b), flipped<2>(b), flipped<3>(b)}) compare(a, turned);
    };
    // The values are four groups of four. Each group meets the others, and then itself.
    compare_fours(low, high);
    compare_fours(low, flipped<4>(high));
    compare_fours(low_halves(low, high), high_halves(low, high));
    compare(low, _mm256_alignr_epi8(low, low, 4));
    compare(high, _mm256_alignr_epi8(high, high, 4));
    compare(_mm256_unpacklo_epi64(low, high), _mm256_unpackhi_epi64(low, high));
    return add_lanes(pairs);
}

}  // namespace fourcycle::avx2
FOURCYCLE_END_TARGET
