#include "core/compiler.hpp"

#ifdef FOURCYCLE_X86
#define FOURCYCLE_AVX2
#include "kernels_of_path.hpp"

// Picking a mask's counters for an edge count takes 64 steps, so it must save the walk of as many tops.
const fourcycle::Kernels fourcycle::kAvx2Kernels = kernels_named("avx2", {12, 24, 64});
#endif
