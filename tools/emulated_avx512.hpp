// Included ahead of the engine, this lets its AVX-512 path run on a processor that has only AVX2.
// SIMDe supplies the instructions as plain code. So the path's logic is checked, though not its speed.
#pragma once

#include <cstring>

#include "core/compiler.hpp"

// The compiler must not use the real instructions. AVX2 is turned on for the whole program.
#undef FOURCYCLE_BEGIN_TARGET
#undef FOURCYCLE_END_TARGET
#define FOURCYCLE_BEGIN_TARGET(features)
#define FOURCYCLE_END_TARGET

#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

#define FOURCYCLE_EMULATED_AVX512 1

// SIMDe 0.7 lacks the rest.
namespace emulated {

inline __m512i load(__m512i others, __mmask16 chosen, const uint32_t* from) {
    uint32_t lanes[16];
    _mm512_storeu_si512(lanes, others);
    for (int i = 0; i < 16; ++i)
        if (chosen >> i & 1) lanes[i] = from[i];
    return _mm512_loadu_si512(lanes);
}

template <class Lane>
__m512i compress(uint64_t chosen, __m512i values) {
    constexpr int kSize = sizeof values / sizeof(Lane);
    Lane lanes[kSize];
    Lane kept[kSize] = {};
    _mm512_storeu_si512(lanes, values);
    for (int i = 0, found = 0; i < kSize; ++i)
        if (chosen >> i & 1) kept[found++] = lanes[i];
    return _mm512_loadu_si512(kept);
}

inline __m512i gather(__m512i others, __mmask16 chosen, __m512i places, const void* from, size_t scale) {
    uint32_t lanes[16];
    uint32_t offsets[16];
    _mm512_storeu_si512(lanes, others);
    _mm512_storeu_si512(offsets, places);
    for (int i = 0; i < 16; ++i)
        if (chosen >> i & 1) std::memcpy(lanes + i, static_cast<const char*>(from) + scale * offsets[i], 4);
    return _mm512_loadu_si512(lanes);
}

template <class Lane>
uint64_t test(__m512i first, __m512i second) {
    Lane lanes[sizeof first / sizeof(Lane)];
    _mm512_storeu_si512(lanes, _mm512_and_si512(first, second));
    uint64_t bits = 0;
    for (size_t i = 0; i < sizeof first / sizeof(Lane); ++i) bits |= uint64_t(lanes[i] != 0) << i;
    return bits;
}

inline __m512i equal_earlier(__mmask16 chosen, __m512i values) {
    uint32_t lanes[16];
    uint32_t equal[16] = {};
    _mm512_storeu_si512(lanes, values);
    for (int i = 0; i < 16; ++i)
        for (int j = 0; j < i && (chosen >> i & 1); ++j) equal[i] |= uint32_t(lanes[i] == lanes[j]) << j;
    return _mm512_loadu_si512(equal);
}

}  // namespace emulated

#undef _mm512_mask_loadu_epi32
#define _mm512_mask_loadu_epi32 emulated::load
#undef _mm512_maskz_compress_epi8
#define _mm512_maskz_compress_epi8 emulated::compress<uint8_t>
#undef _mm512_maskz_compress_epi16
#define _mm512_maskz_compress_epi16 emulated::compress<uint16_t>
#undef _mm512_maskz_compress_epi32
#define _mm512_maskz_compress_epi32 emulated::compress<uint32_t>
#undef _mm512_mask_i32gather_epi32
#define _mm512_mask_i32gather_epi32 emulated::gather
#undef _mm512_test_epi8_mask
#define _mm512_test_epi8_mask emulated::test<uint8_t>
#undef _mm512_test_epi32_mask
#define _mm512_test_epi32_mask emulated::test<uint32_t>
#undef _mm512_maskz_conflict_epi32
#define _mm512_maskz_conflict_epi32 emulated::equal_earlier
#undef _mm512_cmplt_epu32_mask
#define _mm512_cmplt_epu32_mask(a, b) __mmask16(~_mm512_cmpge_epu32_mask(a, b))
#undef _mm512_mask_cmplt_epu32_mask
#define _mm512_mask_cmplt_epu32_mask(chosen, a, b) __mmask16((chosen) & _mm512_cmplt_epu32_mask(a, b))
