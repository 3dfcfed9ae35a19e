// The path for AVX-512, as in Ice Lake, Zen 4 and later. portable.hpp describes its operations.
#pragma once

#include "simd/avx2.hpp"

#define FOURCYCLE_BEGIN_AVX512 \
    FOURCYCLE_BEGIN_TARGET(    \
        "avx2,bmi,bmi2,popcnt,avx512f,avx512cd,avx512dq,avx512bw,avx512vl,avx512vbmi2,avx512vpopcntdq")

FOURCYCLE_BEGIN_AVX512
namespace fourcycle::avx512 {

constexpr unsigned kLanes = 16;

using avx2::Amounts;
using avx2::copy_piece;
using avx2::count_bits;
using avx2::kPiecesAtOnce;
using avx2::trailing_ones;
using avx2::write_piece_slots;
using avx2::write_set_bits;

FOURCYCLE_INLINE __mmask16 first_lanes(unsigned count) {
    return __mmask16(_bzhi_u32(UINT16_MAX, std::min(count, kLanes)));
}

struct Lanes {
    __m512i values;

    FOURCYCLE_INLINE explicit Lanes(const Vertex* from) : values(_mm512_loadu_si512(from)) {}
    FOURCYCLE_INLINE Lanes(const Vertex* from, unsigned size, Vertex padding)
        : values(_mm512_mask_loadu_epi32(_mm512_set1_epi32(int(padding)), first_lanes(size), from)) {}
    FOURCYCLE_INLINE unsigned below(Vertex limit) const {
        return _mm512_cmplt_epu32_mask(values, _mm512_set1_epi32(int(limit)));
    }
    FOURCYCLE_INLINE unsigned equal(Vertex value) const {
        return _mm512_cmpeq_epi32_mask(values, _mm512_set1_epi32(int(value)));
    }
    FOURCYCLE_INLINE unsigned count_below(Vertex limit) const { return _mm_popcnt_u32(below(limit)); }
};

template <class Values>
FOURCYCLE_INLINE size_t copy_where(Values values, const uint32_t* keys, size_t size, Span wanted,
                                   uint32_t* to) {
    __m512i places = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    size_t found = 0;
    for (size_t i = 0; i < size; i += kLanes) {
        const __mmask16 inside = _mm512_cmpgt_epi32_mask(_mm512_set1_epi32(int(size)), places);
        const __m512i moved =
            _mm512_sub_epi32(_mm512_loadu_si512(keys + i), _mm512_set1_epi32(int(wanted.begin)));
        const __mmask16 chosen =
            _mm512_mask_cmplt_epu32_mask(inside, moved, _mm512_set1_epi32(int(wanted.size())));
        __m512i offered = places;
        if constexpr (!std::is_null_pointer_v<Values>) offered = _mm512_loadu_si512(values + i);
        _mm512_storeu_si512(to + found, _mm512_maskz_compress_epi32(chosen, offered));
        found += _mm_popcnt_u32(chosen);
        places = _mm512_add_epi32(places, _mm512_set1_epi32(kLanes));
    }
    return found;
}

FOURCYCLE_INLINE size_t find_in_cells(const uint16_t* cells, Vertex last_cell, const Vertex* tops,
                                      uint32_t slot, Vertex limit, uint32_t* values, uint32_t* slots) {
    const __m512i lanes = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    size_t found = 0;
    for (unsigned below = kLanes; below == kLanes; slot += kLanes) {
        const Lanes sixteen(tops + slot);
        below = trailing_ones(sixteen.below(limit));
        const __m512i places = _mm512_and_si512(sixteen.values, _mm512_set1_epi32(int(last_cell)));
        const __m512i words = _mm512_mask_i32gather_epi32(_mm512_setzero_si512(), first_lanes(below), places,
                                                          cells, sizeof *cells);
        const __m512i own = _mm512_and_si512(words, _mm512_set1_epi32(UINT16_MAX));
        const __mmask16 chosen = _mm512_test_epi32_mask(own, own);
        _mm512_storeu_si512(values + found,
                            _mm512_maskz_compress_epi32(chosen, _mm512_sub_epi32(own, _mm512_set1_epi32(1))));
        _mm512_storeu_si512(
            slots + found,
            _mm512_maskz_compress_epi32(chosen, _mm512_add_epi32(lanes, _mm512_set1_epi32(int(slot)))));
        found += _mm_popcnt_u32(chosen);
    }
    return found;
}

// One layer of a bitonic sort, within runs of `length` lanes.
template <int length, int distance>
FOURCYCLE_INLINE __m512i exchange_lanes(__m512i values) {
    const __m512i places = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    const int to_partner = 2 * distance == length ? length - 1 : distance;
    const __m512i partners =
        _mm512_permutexvar_epi32(_mm512_xor_si512(places, _mm512_set1_epi32(to_partner)), values);
    constexpr __mmask16 kLaterLanes = UINT16_MAX / ((1 << distance) + 1) << distance;
    values = _mm512_mask_max_epu32(_mm512_min_epu32(values, partners), kLaterLanes, values, partners);
    if constexpr (distance > 1) return exchange_lanes<length, distance / 2>(values);
    return values;
}

FOURCYCLE_INLINE void sort_lanes(const Vertex* values, unsigned size, Vertex* sorted) {
    const __m512i fours = exchange_lanes<4, 2>(exchange_lanes<2, 1>(Lanes(values, size, kEndOfList).values));
    const __m512i all = exchange_lanes<16, 8>(exchange_lanes<8, 4>(fours));
    _mm512_storeu_si512(sorted, all);
}

struct Sums {
    __m512i lanes;

    FOURCYCLE_INLINE void add(Sums other, unsigned shift) {
        lanes = _mm512_add_epi64(lanes, _mm512_sll_epi64(other.lanes, _mm_cvtsi32_si128(int(shift))));
    }
    FOURCYCLE_INLINE uint64_t total() const {
        const avx2::Sums half{
            _mm256_add_epi64(_mm512_castsi512_si256(lanes), _mm512_extracti64x4_epi64(lanes, 1))};
        return half.total();
    }
};

FOURCYCLE_INLINE unsigned count_equal_pairs(const Vertex* values, unsigned size) {
    const __m512i equal_earlier = _mm512_maskz_conflict_epi32(first_lanes(size), _mm512_loadu_si512(values));
    return unsigned(Sums{_mm512_popcnt_epi64(equal_earlier)}.total());
}

struct alignas(kCacheLine) Bits {
    __m512i all;

    FOURCYCLE_INLINE static Bits of(const Mask& mask) { return {_mm512_loadu_si512(mask.words)}; }
    FOURCYCLE_INLINE static void clear(Mask& mask) {
        _mm512_storeu_si512(mask.words, _mm512_setzero_si512());
    }
    FOURCYCLE_INLINE Bits operator&(const Bits& other) const { return {_mm512_and_si512(all, other.all)}; }
    FOURCYCLE_INLINE Bits operator|(const Bits& other) const { return {_mm512_or_si512(all, other.all)}; }
    FOURCYCLE_INLINE Bits operator^(const Bits& other) const { return {_mm512_xor_si512(all, other.all)}; }
    FOURCYCLE_INLINE bool any() const { return _mm512_test_epi64_mask(all, all) != 0; }
    FOURCYCLE_INLINE Sums popcount() const { return {_mm512_popcnt_epi64(all)}; }
};

FOURCYCLE_INLINE Bits carry_save(Bits& sum, const Bits& a, const Bits& b) {
    // The truth tables of two functions of three bits.
    constexpr int kMajority = 0xE8;
    constexpr int kParity = 0x96;
    const Bits carry{_mm512_ternarylogic_epi64(sum.all, a.all, b.all, kMajority)};
    sum.all = _mm512_ternarylogic_epi64(sum.all, a.all, b.all, kParity);
    return carry;
}

// Each 64 bits of a plane choose the bytes to which the plane's weight is added.
FOURCYCLE_INLINE void planes_to_bytes(const Bits* planes, unsigned depth, uint8_t* bytes) {
    constexpr unsigned kVectors = kHubs / 64;
    __m512i sums[kVectors] = {};
    for (unsigned k = 0; k < depth; ++k) {
        const __m512i weight = _mm512_set1_epi8(char(1 << k));
        for (unsigned i = 0; i < kVectors; ++i) {
            __mmask64 chosen;
            std::memcpy(&chosen, reinterpret_cast<const uint8_t*>(planes + k) + i * sizeof chosen,
                        sizeof chosen);
            sums[i] = _mm512_mask_add_epi8(sums[i], chosen, sums[i], weight);
        }
    }
    for (unsigned i = 0; i < kVectors; ++i) _mm512_storeu_si512(bytes + 64 * i, sums[i]);
}

FOURCYCLE_INLINE void bytes_to_planes(const uint8_t* bytes, unsigned depth, Bits* planes) {
    for (unsigned k = 0; k < depth; ++k) {
        Mask plane;
        for (unsigned i = 0; i < Mask::kWords; ++i) {
            plane.words[i] =
                _mm512_test_epi8_mask(_mm512_loadu_si512(bytes + 64 * i), _mm512_set1_epi8(char(1 << k)));
        }
        planes[k] = Bits::of(plane);
    }
}

constexpr bool kPicksByMasks = true;

template <class Counter>
FOURCYCLE_INLINE void pick_counters(const Counter* counters, Row tops, const Mask* masks, Counter* picked) {
    constexpr size_t kInVector = 64 / sizeof(Counter);
    using Hubs = std::conditional_t<kInVector == 64, uint64_t,
                                    std::conditional_t<kInVector == 32, uint32_t, uint16_t>>;
    for (const Counter* const end = picked + tops.size; picked < end; ++masks) {
        for (size_t i = 0; i < kHubs / kInVector; ++i, counters += kInVector) {
            Hubs hubs;
            std::memcpy(&hubs, reinterpret_cast<const uint8_t*>(masks) + i * sizeof hubs, sizeof hubs);
            const __m512i all = _mm512_loadu_si512(counters);
            if constexpr (kInVector == 64) _mm512_storeu_si512(picked, _mm512_maskz_compress_epi8(hubs, all));
            if constexpr (kInVector == 32)
                _mm512_storeu_si512(picked, _mm512_maskz_compress_epi16(hubs, all));
            if constexpr (kInVector == 16)
                _mm512_storeu_si512(picked, _mm512_maskz_compress_epi32(hubs, all));
            picked += _mm_popcnt_u64(hubs);
        }
    }
}

}  // namespace fourcycle::avx512
FOURCYCLE_END_TARGET
