// Included ahead of the engine, this lets its AVX-512 path run on a processor that has only AVX2.
// SIMDe supplies the instructions as plain code. So the path's logic is checked, though not its speed.
#pragma once

#include <numeric>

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

inline void store(uint32_t* to, __mmask16 chosen, __m512i values) {
    uint32_t lanes[16];
    _mm512_storeu_si512(lanes, values);
    for (int i = 0; i < 16; ++i)
        if (chosen >> i & 1) to[i] = lanes[i];
}

inline uint32_t sum(__m512i values) {
    uint32_t lanes[16];
    _mm512_storeu_si512(lanes, values);
    return std::accumulate(lanes, lanes + 16, 0u);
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
#undef _mm512_maskz_loadu_epi32
#undef _mm512_mask_storeu_epi32
#undef _mm512_reduce_add_epi32
#undef _mm512_maskz_conflict_epi32
#undef _mm512_cmplt_epu32_mask
#define _mm512_mask_loadu_epi32 emulated::load
#define _mm512_maskz_loadu_epi32(chosen, from) emulated::load(_mm512_setzero_si512(), chosen, from)
#define _mm512_mask_storeu_epi32 emulated::store
#define _mm512_reduce_add_epi32 emulated::sum
#define _mm512_maskz_conflict_epi32 emulated::equal_earlier
#define _mm512_cmplt_epu32_mask(a, b) __mmask16(~_mm512_cmpge_epu32_mask(a, b))
