// Asks an x86-64 processor, and its operating system, which instructions can be used.
#pragma once

#include "core/compiler.hpp"

#ifndef FOURCYCLE_MSVC
#include <cpuid.h>
#endif

namespace fourcycle::x86 {

struct Cpuid {
    unsigned eax = 0;
    unsigned ebx = 0;
    unsigned ecx = 0;
    unsigned edx = 0;

    explicit Cpuid(unsigned leaf) {
#ifdef FOURCYCLE_MSVC
        int words[4];
        __cpuidex(words, int(leaf), 0);
        eax = unsigned(words[0]);
        ebx = unsigned(words[1]);
        ecx = unsigned(words[2]);
        edx = unsigned(words[3]);
#else
        __cpuid_count(leaf, 0, eax, ebx, ecx, edx);
#endif
    }
};

inline bool has_all(unsigned word, unsigned bits) { return (word & bits) == bits; }

// Whether the system saves these registers when it switches between threads.
inline bool system_saves(unsigned registers) {
    constexpr unsigned kCanBeAsked = 1u << 27;
    if (!has_all(Cpuid(1).ecx, kCanBeAsked)) return false;
#ifdef FOURCYCLE_MSVC
    return has_all(unsigned(_xgetbv(0)), registers);
#else
    unsigned low;
    unsigned high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return has_all(low, registers);
#endif
}

// Whether the processor has these features of CPUID's leaf 7.
inline bool has_extended_features(unsigned in_ebx, unsigned in_ecx) {
    constexpr unsigned kLeaf = 7;
    if (Cpuid(0).eax < kLeaf) return false;
    const Cpuid features(kLeaf);
    return has_all(features.ebx, in_ebx) && has_all(features.ecx, in_ecx);
}

inline bool has_avx2() {
    constexpr unsigned kPopcnt = 1u << 23;
    constexpr unsigned kAvx = 1u << 28;
    constexpr unsigned kBmi = 1u << 3;
    constexpr unsigned kAvx2 = 1u << 5;
    constexpr unsigned kBmi2 = 1u << 8;
    constexpr unsigned kYmmRegisters = 0x06;
    return has_all(Cpuid(1).ecx, kPopcnt | kAvx) && system_saves(kYmmRegisters) &&
           has_extended_features(kBmi | kAvx2 | kBmi2, 0);
}

inline bool has_avx512() {
    constexpr unsigned kFoundation = 1u << 16;
    constexpr unsigned kDq = 1u << 17;
    constexpr unsigned kCd = 1u << 28;
    constexpr unsigned kBw = 1u << 30;
    constexpr unsigned kVl = 1u << 31;
    constexpr unsigned kVbmi2 = 1u << 6;
    constexpr unsigned kPopcount = 1u << 14;
    constexpr unsigned kZmmRegisters = 0xE6;
    return has_avx2() && system_saves(kZmmRegisters) &&
           has_extended_features(kFoundation | kDq | kCd | kBw | kVl, kVbmi2 | kPopcount);
}

}  // namespace fourcycle::x86
