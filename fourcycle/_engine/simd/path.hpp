// The code between FOURCYCLE_BEGIN_PATH and FOURCYCLE_END_PATH is compiled once for each SIMD path, in a
// namespace of that path's own. A source file picks its path by a macro, and otherwise gets the portable one.
//
// A header includes what it needs before it begins. So nothing that the paths have in common can contain
// an instruction that some processor lacks.
#pragma once

#include "core/compiler.hpp"

// clang-format off
#if defined(FOURCYCLE_AVX512)
#include "simd/avx512.hpp"
#define FOURCYCLE_PATH avx512
#define FOURCYCLE_KERNELS on_avx512
#define FOURCYCLE_BEGIN_PATH FOURCYCLE_BEGIN_AVX512 namespace fourcycle { inline namespace on_avx512 {
#define FOURCYCLE_END_PATH } } FOURCYCLE_END_TARGET
#elif defined(FOURCYCLE_AVX2)
#include "simd/avx2.hpp"
#define FOURCYCLE_PATH avx2
#define FOURCYCLE_KERNELS on_avx2
#define FOURCYCLE_BEGIN_PATH FOURCYCLE_BEGIN_AVX2 namespace fourcycle { inline namespace on_avx2 {
#define FOURCYCLE_END_PATH } } FOURCYCLE_END_TARGET
#else
#include "simd/portable.hpp"
#define FOURCYCLE_PATH portable
#define FOURCYCLE_KERNELS on_portable
#define FOURCYCLE_BEGIN_PATH namespace fourcycle { inline namespace on_portable {
#define FOURCYCLE_END_PATH } }
#endif
// clang-format on

namespace fourcycle {
inline namespace FOURCYCLE_KERNELS {
using namespace FOURCYCLE_PATH;
}
}  // namespace fourcycle
