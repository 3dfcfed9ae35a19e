// The path for AVX2. portable.hpp describes its operations.
#pragma once

#include "simd/portable.hpp"

#define FOURCYCLE_BEGIN_AVX2 FOURCYCLE_BEGIN_TARGET("avx2,bmi,bmi2,popcnt")

namespace fourcycle::avx2 {

// For each value of a byte, the positions of the bits that are set.
struct SetBits {
    uint8_t of[256][8] = {};

    constexpr SetBits() {
        for (unsigned byte = 0; byte < 256; ++byte) {
            for (unsigned bit = 0, found = 0; bit < 8; ++bit) {
                if ((byte >> bit) % 2) of[byte][found++] = uint8_t(bit);
            }
        }
    }
};

inline constexpr SetBits kSetBits;

}  // namespace fourcycle::avx2

FOURCYCLE_BEGIN_AVX2
namespace fourcycle::avx2 {

constexpr unsigned kLanes = 16;  // In two registers.

using portable::kPicksByMasks;
using portable::kPieceDistances;
using portable::kPiecesAtOnce;
using portable::pick_counters;

FOURCYCLE_INLINE __m256i load_vector(const void* from) {
    return _mm256_loadu_si256(static_cast<const __m256i*>(from));
}
FOURCYCLE_INLINE void store_vector(void* to, __m256i value) {
    _mm256_storeu_si256(static_cast<__m256i*>(to), value);
}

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

FOURCYCLE_INLINE __m256i widened(const uint8_t* eight_bytes) {
    return _mm256_cvtepu8_epi32(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(eight_bytes)));
}

template <class Values>
FOURCYCLE_INLINE size_t copy_where(Values values, const uint32_t* keys, size_t size, Span wanted,
                                   uint32_t* to) {
    size_t found = 0;
    for (size_t i = 0; i < size; i += 8) {
        const auto inside = unsigned(std::min<size_t>(size - i, 8));
        // The comparison is of signed numbers, so both sides are moved down by half of their range.
        const __m256i moved =
            _mm256_sub_epi32(load_vector(keys + i), _mm256_set1_epi32(int(wanted.begin ^ 1u << 31)));
        const unsigned chosen = _bzhi_u32(lanes_below(moved, wanted.size() ^ 1u << 31), inside);
        const __m256i lanes = widened(kSetBits.of[chosen]);
        if constexpr (std::is_null_pointer_v<Values>) {
            store_vector(to + found, _mm256_add_epi32(lanes, _mm256_set1_epi32(int(i))));
        } else {
            store_vector(to + found, _mm256_permutevar8x32_epi32(load_vector(values + i), lanes));
        }
        found += _mm_popcnt_u32(chosen);
    }
    return found;
}

// One layer of a bitonic sort, within runs of `length` lanes.
template <int length, int distance>
FOURCYCLE_INLINE __m256i exchange_lanes(__m256i values) {
    const __m256i places = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
    const int to_partner = 2 * distance == length ? length - 1 : distance;
    const __m256i partners =
        _mm256_permutevar8x32_epi32(values, _mm256_xor_si256(places, _mm256_set1_epi32(to_partner)));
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
    const __m256i high =
        _mm256_permutevar8x32_epi32(sort_eight(lanes.high), _mm256_setr_epi32(7, 6, 5, 4, 3, 2, 1, 0));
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

// Lane i of the result is lane (i + by) % 8.
FOURCYCLE_INLINE __m256i rotated(__m256i lanes, int by) {
    const __m256i places = _mm256_add_epi32(_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7), _mm256_set1_epi32(by));
    return _mm256_permutevar8x32_epi32(lanes, places);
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
    for (int by = 0; by < 8; ++by) compare(low, rotated(high, by));
    for (int by = 1; by < 4; ++by) {
        compare(low, rotated(low, by));
        compare(high, rotated(high, by));
    }
    // A rotation by four would meet each pair twice. So the first half of each register meets its second.
    compare(_mm256_permute2x128_si256(low, high, 0x20), _mm256_permute2x128_si256(low, high, 0x31));
    return add_lanes(pairs);
}

// The popcount of each byte, from a table for its two nibbles.
FOURCYCLE_INLINE __m256i count_bits_in_bytes(__m256i bytes) {
    const __m256i table =
        _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    const __m256i low_nibble = _mm256_set1_epi8(0x0F);
    const __m256i low = _mm256_and_si256(bytes, low_nibble);
    const __m256i high = _mm256_and_si256(_mm256_srli_epi16(bytes, 4), low_nibble);
    return _mm256_add_epi8(_mm256_shuffle_epi8(table, low), _mm256_shuffle_epi8(table, high));
}

struct alignas(kCacheLine) Bits {
    __m256i low;
    __m256i high;

    FOURCYCLE_INLINE static Bits of(const Mask& mask) {
        return {load_vector(mask.words), load_vector(mask.words + 4)};
    }
    FOURCYCLE_INLINE static void clear(Mask& mask) {
        store_vector(mask.words, _mm256_setzero_si256());
        store_vector(mask.words + 4, _mm256_setzero_si256());
    }
    FOURCYCLE_INLINE Bits operator&(const Bits& other) const {
        return {_mm256_and_si256(low, other.low), _mm256_and_si256(high, other.high)};
    }
    FOURCYCLE_INLINE Bits operator|(const Bits& other) const {
        return {_mm256_or_si256(low, other.low), _mm256_or_si256(high, other.high)};
    }
    FOURCYCLE_INLINE Bits operator^(const Bits& other) const {
        return {_mm256_xor_si256(low, other.low), _mm256_xor_si256(high, other.high)};
    }
    FOURCYCLE_INLINE bool any() const {
        const __m256i all = _mm256_or_si256(low, high);
        return !_mm256_testz_si256(all, all);
    }
    FOURCYCLE_INLINE Sums popcount() const {
        const __m256i counts = _mm256_add_epi8(count_bits_in_bytes(low), count_bits_in_bytes(high));
        return {_mm256_sad_epu8(counts, _mm256_setzero_si256())};
    }
};

FOURCYCLE_INLINE Bits carry_save(Bits& sum, const Bits& a, const Bits& b) {
    const Bits odd = a ^ b;
    const Bits carry = (a & b) | (odd & sum);
    sum = sum ^ odd;
    return carry;
}

// Byte i of the result is -1 if bit i of these four bytes is set, and otherwise 0.
FOURCYCLE_INLINE __m256i spread_bits(const uint8_t* four_bytes) {
    const __m256i own_byte =
        _mm256_setr_epi64x(0, 0x0101010101010101, 0x0202020202020202, 0x0303030303030303);
    const __m256i own_bit = _mm256_set1_epi64x(static_cast<long long>(0x8040201008040201));
    int word;
    std::memcpy(&word, four_bytes, sizeof word);
    const __m256i bits = _mm256_and_si256(_mm256_shuffle_epi8(_mm256_set1_epi32(word), own_byte), own_bit);
    return _mm256_cmpeq_epi8(bits, own_bit);
}

FOURCYCLE_INLINE void planes_to_bytes(const Bits* planes, unsigned depth, uint8_t* bytes) {
    constexpr unsigned kHubsInVector = 32;
    constexpr unsigned kVectors = 8;  // More sums than this would not stay in registers.
    for (unsigned first_hub = 0; first_hub < kHubs; first_hub += kVectors * kHubsInVector) {
        __m256i sums[kVectors] = {};
        for (unsigned k = depth; k-- > 0;) {
            const auto* const plane = reinterpret_cast<const uint8_t*>(planes + k) + first_hub / 8;
            for (unsigned i = 0; i < kVectors; ++i) {
                const __m256i doubled = _mm256_add_epi8(sums[i], sums[i]);
                sums[i] = _mm256_sub_epi8(doubled, spread_bits(plane + i * kHubsInVector / 8));
            }
        }
        for (unsigned i = 0; i < kVectors; ++i) store_vector(bytes + first_hub + i * kHubsInVector, sums[i]);
    }
}

FOURCYCLE_INLINE Bits plane_of(const uint8_t* bytes, unsigned k) {
    const __m256i to_top_bit = _mm256_set1_epi32(int(7 - k));
    int words[kHubs / 32];
    for (unsigned i = 0; i < kHubs / 32; ++i) {
        words[i] = _mm256_movemask_epi8(_mm256_sllv_epi32(load_vector(bytes + 32 * i), to_top_bit));
    }
    return {load_vector(words), load_vector(words + 8)};
}

struct Amounts {
    __m256i lanes;

    FOURCYCLE_INLINE static Amounts less_one(__m256i counters) {
        return {_mm256_sub_epi32(counters, _mm256_set1_epi32(1))};
    }
    FOURCYCLE_INLINE static Amounts from_counters(const uint8_t* counters) {
        return less_one(widened(counters));
    }
    FOURCYCLE_INLINE static Amounts from_counters(const uint16_t* counters) {
        return less_one(_mm256_cvtepu16_epi32(_mm_loadu_si128(reinterpret_cast<const __m128i*>(counters))));
    }
    FOURCYCLE_INLINE static Amounts from_counters(const uint32_t* counters) {
        return less_one(load_vector(counters));
    }
    FOURCYCLE_INLINE static Amounts from_sums(const uint32_t* sums, unsigned size) {
        const Amounts all = less_one(_mm256_sub_epi32(load_vector(sums + 1), load_vector(sums)));
        return {_mm256_and_si256(all.lanes, first_lanes(int(size)))};
    }

    FOURCYCLE_INLINE static Amounts load(const uint32_t* from) { return {load_vector(from)}; }
    FOURCYCLE_INLINE void store(uint32_t* to) const { store_vector(to, lanes); }

    FOURCYCLE_INLINE Amounts operator+(Amounts other) const { return {_mm256_add_epi32(lanes, other.lanes)}; }
    FOURCYCLE_INLINE Amounts times(uint32_t factor) const {
        return {_mm256_mullo_epi32(lanes, _mm256_set1_epi32(int(factor)))};
    }
    FOURCYCLE_INLINE uint32_t total() const { return add_lanes(lanes); }
    FOURCYCLE_INLINE bool any() const { return !_mm256_testz_si256(lanes, lanes); }
};

}  // namespace fourcycle::avx2
FOURCYCLE_END_TARGET
