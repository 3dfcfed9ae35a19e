#include "core/compiler.hpp"

#ifdef FOURCYCLE_X86
#define FOURCYCLE_AVX2
#include "kernels_of_path.hpp"

const fourcycle::Kernels fourcycle::kAvx2Kernels = kernels_named("avx2", {12, 24, 64});
#endif
