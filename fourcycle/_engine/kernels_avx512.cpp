#include "core/compiler.hpp"

#ifdef FOURCYCLE_X86
#define FOURCYCLE_AVX512
#include "kernels_of_path.hpp"

const fourcycle::Kernels fourcycle::kAvx512Kernels = kernels_named("avx512", {8, 10, 24});
#endif
