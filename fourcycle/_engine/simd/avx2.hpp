// The path for AVX2, with its operations on masks and counters. portable.hpp describes them.
#pragma once

#include "simd/avx2_lists.hpp"

FOURCYCLE_BEGIN_AVX2
namespace fourcycle::avx2 {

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

// Half of a block, as eight planes or as its 256 bytes. The one is the transpose of the other.
struct HalfBlock {
    __m256i rows[8];

    // Bit j of a byte of row k changes places with bit k of that byte of row j.
    FOURCYCLE_INLINE void transpose_bits() {
        swap_bits<1>(0x55);
        swap_bits<2>(0x33);
        swap_bits<4>(0x0F);
    }

    // Shuffles the 128 bytes in each half of the rows like a deck of cards. Three shuffles bring the same
    // byte of all eight rows together, and four more undo that.
    template <int times>
    FOURCYCLE_INLINE void interleave() {
        const HalfBlock old = *this;
        for (int i = 0; i < 4; ++i) {
            rows[2 * i] = _mm256_unpacklo_epi8(old.rows[i], old.rows[i + 4]);
            rows[2 * i + 1] = _mm256_unpackhi_epi8(old.rows[i], old.rows[i + 4]);
        }
        if constexpr (times > 1) interleave<times - 1>();
    }

private:
    template <int distance>
    FOURCYCLE_INLINE void swap_bits(char low_bits) {
        for (int k = 0; k < 8; ++k) {
            if (k & distance) continue;
            const __m256i unlike = _mm256_xor_si256(_mm256_srli_epi16(rows[k], distance), rows[k + distance]);
            const __m256i changes = _mm256_and_si256(unlike, _mm256_set1_epi8(low_bits));
            rows[k] = _mm256_xor_si256(rows[k], _mm256_slli_epi16(changes, distance));
            rows[k + distance] = _mm256_xor_si256(rows[k + distance], changes);
        }
    }
};

FOURCYCLE_INLINE void planes_to_bytes(const Bits* planes, unsigned depth, uint8_t* bytes) {
    for (int high = 0; high < 2; ++high, bytes += kHubs / 2) {
        HalfBlock half;
        for (unsigned k = 0; k < 8; ++k) {
            half.rows[k] = k >= depth ? _mm256_setzero_si256() : high ? planes[k].high : planes[k].low;
        }
        half.transpose_bits();
        half.interleave<3>();
        for (int i = 0; i < 8; i += 2) {
            store_vector(bytes + 16 * i, low_halves(half.rows[i], half.rows[i + 1]));
            store_vector(bytes + 16 * i + 128, high_halves(half.rows[i], half.rows[i + 1]));
        }
    }
}

FOURCYCLE_INLINE void bytes_to_planes(const uint8_t* bytes, unsigned depth, Bits* planes) {
    for (int high = 0; high < 2; ++high, bytes += kHubs / 2) {
        HalfBlock half;
        for (int i = 0; i < 8; i += 2) {
            const __m256i first = load_vector(bytes + 16 * i);
            const __m256i second = load_vector(bytes + 16 * i + 128);
            half.rows[i] = low_halves(first, second);
            half.rows[i + 1] = high_halves(first, second);
        }
        half.interleave<4>();
        half.transpose_bits();
        for (unsigned k = 0; k < 8; ++k) {
            if (k < depth) (high ? planes[k].high : planes[k].low) = half.rows[k];
        }
    }
}

// Copies the chosen ones of eight counters, and then others to fill eight places.
FOURCYCLE_INLINE void pick_of_eight(const uint8_t* counters, unsigned chosen, uint8_t* to) {
    const __m128i picked = _mm_shuffle_epi8(load_eight(counters), load_eight(kSetBits.of[chosen]));
    _mm_storel_epi64(reinterpret_cast<__m128i*>(to), picked);
}
FOURCYCLE_INLINE void pick_of_eight(const uint16_t* counters, unsigned chosen, uint16_t* to) {
    const __m128i picked =
        _mm_shuffle_epi8(load_sixteen(counters), load_sixteen(kSetBits.byte_pairs[chosen]));
    _mm_storeu_si128(reinterpret_cast<__m128i*>(to), picked);
}
FOURCYCLE_INLINE void pick_of_eight(const uint32_t* counters, unsigned chosen, uint32_t* to) {
    store_vector(to, _mm256_permutevar8x32_epi32(load_vector(counters), widened(kSetBits.of[chosen])));
}

constexpr bool kPicksByMasks = true;

template <class Counter>
FOURCYCLE_INLINE void pick_counters(const Counter* counters, Row tops, const Mask* masks, Counter* picked) {
    const auto* hubs = reinterpret_cast<const uint8_t*>(masks);
    for (const Counter* const end = picked + tops.size; picked < end;) {
        FOURCYCLE_UNROLL
        for (size_t i = 0; i < kHubs / 8; ++i, ++hubs, counters += 8) {
            const unsigned eight = *hubs;
            pick_of_eight(counters, eight, picked);
            picked += _mm_popcnt_u32(eight);
        }
    }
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
        return less_one(_mm256_cvtepu16_epi32(load_sixteen(counters)));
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
