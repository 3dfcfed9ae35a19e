// What differs between compilers and processors.
#pragma once

#include <cstddef>
#include <cstdint>

// FOURCYCLE_INLINE and FOURCYCLE_LAMBDA force a function or a lambda into its caller.
// FOURCYCLE_LOOP keeps a hot loop in a function of its own, so that it has all the registers.
// FOURCYCLE_RARE keeps a function that is seldom called out of the way of the loops that call it.
// FOURCYCLE_UNROLL goes before a loop whose steps are too short for compilers to unroll by themselves.
#if defined(_MSC_VER) && !defined(__clang__)
#include <intrin.h>
#define FOURCYCLE_MSVC 1
#define FOURCYCLE_INLINE __forceinline
#define FOURCYCLE_LAMBDA
#define FOURCYCLE_LOOP __declspec(noinline) inline
#define FOURCYCLE_RARE __declspec(noinline)
#define FOURCYCLE_LIKELY(condition) (condition)
#define FOURCYCLE_UNROLL
#else
#define FOURCYCLE_INLINE inline __attribute__((always_inline))
#define FOURCYCLE_LAMBDA __attribute__((always_inline))
#define FOURCYCLE_LOOP inline __attribute__((noinline))
#define FOURCYCLE_RARE __attribute__((noinline, cold))
#define FOURCYCLE_LIKELY(condition) __builtin_expect(condition, true)
#define FOURCYCLE_UNROLL _Pragma("GCC unroll 4")
#endif

#if defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC))
#if defined(__GNUC__) && !defined(__clang__)
// GCC 12 warns about the deliberately undefined vectors in its own header.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#include <immintrin.h>
#pragma GCC diagnostic pop
#else
#include <immintrin.h>
#endif
#define FOURCYCLE_X86 1
#elif defined(__aarch64__) || defined(_M_ARM64)
#include <arm_neon.h>
#define FOURCYCLE_NEON 1
#endif

// The code between FOURCYCLE_BEGIN_TARGET and FOURCYCLE_END_TARGET may use the named instructions.
#define FOURCYCLE_PRAGMA(text) _Pragma(#text)
#if defined(__clang__)
#define FOURCYCLE_BEGIN_TARGET(features) \
    FOURCYCLE_PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define FOURCYCLE_END_TARGET FOURCYCLE_PRAGMA(clang attribute pop)
#elif defined(__GNUC__)
#define FOURCYCLE_BEGIN_TARGET(features) \
    FOURCYCLE_PRAGMA(GCC push_options) FOURCYCLE_PRAGMA(GCC target(features))
#define FOURCYCLE_END_TARGET FOURCYCLE_PRAGMA(GCC pop_options)
#else
#define FOURCYCLE_BEGIN_TARGET(features)
#define FOURCYCLE_END_TARGET
#endif

namespace fourcycle {

using std::size_t;
using std::uint16_t;
using std::uint32_t;
using std::uint64_t;
using std::uint8_t;

constexpr size_t kCacheLine = 64;
// What an array can hope to keep in a core's own cache, which holds about twice as much.
constexpr size_t kCachedBytes = 512 << 10;

// The position of the highest set bit. `x` is not zero.
FOURCYCLE_INLINE unsigned highest_bit(uint32_t x) {
#ifdef FOURCYCLE_MSVC
    unsigned long position;
    _BitScanReverse(&position, x);
    return position;
#else
    return 31 - unsigned(__builtin_clz(x));
#endif
}

// Likewise the lowest.
FOURCYCLE_INLINE unsigned lowest_bit(uint32_t x) {
#ifdef FOURCYCLE_MSVC
    unsigned long position;
    _BitScanForward(&position, x);
    return position;
#else
    return unsigned(__builtin_ctz(x));
#endif
}

FOURCYCLE_INLINE void prefetch([[maybe_unused]] const void* address) {
#ifndef FOURCYCLE_MSVC
    __builtin_prefetch(address);
#elif defined(FOURCYCLE_X86)
    _mm_prefetch(static_cast<const char*>(address), _MM_HINT_T0);
#endif
}

}  // namespace fourcycle
