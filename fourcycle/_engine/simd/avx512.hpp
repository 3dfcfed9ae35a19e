// The path for AVX-512, as in Ice Lake, Zen 4 and later. portable.hpp describes its operations.
#pragma once

#include "simd/avx2.hpp"

namespace fourcycle::avx512 {

inline bool is_usable() {
    constexpr unsigned kFoundation = 1u << 16;
    constexpr unsigned kDq = 1u << 17;
    constexpr unsigned kCd = 1u << 28;
    constexpr unsigned kBw = 1u << 30;
    constexpr unsigned kVl = 1u << 31;
    constexpr unsigned kVbmi = 1u << 1;
    constexpr unsigned kPopcount = 1u << 14;
    constexpr unsigned kZmmRegisters = 0xE6;
    return avx2::is_usable() && x86::system_saves(kZmmRegisters) &&
           x86::has_extended_features(kFoundation | kDq | kCd | kBw | kVl, kVbmi | kPopcount);
}

}  // namespace fourcycle::avx512

FOURCYCLE_BEGIN_TARGET(
    "avx2,bmi,bmi2,popcnt,avx512f,avx512cd,avx512dq,avx512bw,avx512vl,avx512vbmi,avx512vpopcntdq")
namespace fourcycle::avx512 {

constexpr unsigned kLanes = 16;
constexpr unsigned kCheapPlanes = 6;

using avx2::copy_piece;
using avx2::credit_piece;
using avx2::trailing_ones;
using avx2::write_piece_slots;

FOURCYCLE_INLINE __mmask16 first_lanes(unsigned count) {
    return __mmask16(_bzhi_u32(UINT16_MAX, std::min(count, kLanes)));
}

// Touches no memory outside the chosen lanes.
FOURCYCLE_INLINE void add_in_lanes(uint32_t* credits, __mmask16 chosen, __m512i amounts) {
    const __m512i sums = _mm512_add_epi32(_mm512_maskz_loadu_epi32(chosen, credits), amounts);
    _mm512_mask_storeu_epi32(credits, chosen, sums);
}

struct Lanes {
    __m512i values;

    FOURCYCLE_INLINE explicit Lanes(const Vertex* from) : values(_mm512_loadu_si512(from)) {}
    FOURCYCLE_INLINE Lanes(const Vertex* from, unsigned size, Vertex padding)
        : values(_mm512_mask_loadu_epi32(_mm512_set1_epi32(int(padding)), first_lanes(size), from)) {}
    FOURCYCLE_INLINE unsigned below(Vertex limit) const {
        return _mm512_cmplt_epu32_mask(values, _mm512_set1_epi32(int(limit)));
    }
    FOURCYCLE_INLINE unsigned count_below(Vertex limit) const { return _mm_popcnt_u32(below(limit)); }
};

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

// The low byte of each lane becomes the byte at that lane's place among 512. One permute looks among 128
// bytes, so the two high bits of a place choose among four of them.
FOURCYCLE_INLINE __m512i look_up_bytes(const uint8_t* bytes, __m512i places) {
    __m512i quarters[4];
    for (int i = 0; i < 4; ++i) {
        const uint8_t* const quarter = bytes + 128 * i;
        quarters[i] =
            _mm512_permutex2var_epi8(_mm512_loadu_si512(quarter), places, _mm512_loadu_si512(quarter + 64));
    }
    const __mmask16 in_odd_quarter = _mm512_test_epi32_mask(places, _mm512_set1_epi32(128));
    const __mmask16 in_second_half = _mm512_test_epi32_mask(places, _mm512_set1_epi32(256));
    const __m512i first_half = _mm512_mask_blend_epi32(in_odd_quarter, quarters[0], quarters[1]);
    const __m512i second_half = _mm512_mask_blend_epi32(in_odd_quarter, quarters[2], quarters[3]);
    return _mm512_mask_blend_epi32(in_second_half, first_half, second_half);
}

// These take the 64-bit credits, and the counters that are wider than a byte.
using avx2::credit_from_sums;
using avx2::credit_from_table;

FOURCYCLE_INLINE uint32_t credit_from_table(uint32_t* credits, const Vertex* list,
                                            const HubTable<uint8_t> table, std::ptrdiff_t coming) {
    __m512i sums = _mm512_setzero_si512();
    for (size_t i = 0;; i += kLanes) {
        prefetch(list + i + coming + kLanes);
        prefetch(credits + i + coming + kLanes);
        const Lanes tops(list + i);
        const unsigned found = trailing_ones(tops.below(table.limit));
        const __mmask16 chosen = first_lanes(found);
        const __m512i places = _mm512_sub_epi32(tops.values, _mm512_set1_epi32(int(table.first_hub)));
        const __m512i words = look_up_bytes(table.cycles, places);
        const __m512i values = _mm512_maskz_and_epi32(chosen, words, _mm512_set1_epi32(UINT8_MAX));
        sums = _mm512_add_epi32(sums, values);
        add_in_lanes(credits + i, chosen, _mm512_mullo_epi32(values, _mm512_set1_epi32(int(table.times))));
        if (found < kLanes) break;
    }
    return uint32_t(_mm512_reduce_add_epi32(sums));
}

FOURCYCLE_INLINE void credit_from_sums(uint32_t* credits, const uint32_t* sums, unsigned size,
                                       uint32_t times) {
    for (unsigned i = 0; i < size; i += kLanes) {
        const __m512i counters =
            _mm512_sub_epi32(_mm512_loadu_si512(sums + i + 1), _mm512_loadu_si512(sums + i));
        const __m512i cycles = _mm512_sub_epi32(counters, _mm512_set1_epi32(1));
        add_in_lanes(credits + i, first_lanes(size - i),
                     _mm512_mullo_epi32(cycles, _mm512_set1_epi32(int(times))));
    }
}

#include "simd/kernels.inl"

}  // namespace fourcycle::avx512
FOURCYCLE_END_TARGET
