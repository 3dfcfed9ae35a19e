// The table of SIMD paths. Each of the kernels_*.cpp files compiles the ranked algorithms for one path.
#pragma once

#include "counts/modes.hpp"
#include "listing/fans.hpp"
#include "ranked/kept.hpp"

namespace fourcycle {

struct Kernels {
    const char* name;
    MaskCosts hubs_per_mask;
    void (*count)(Job&, Kept&, Mode);
    Listing* (*new_listing)(const Request&, const Workload&, const Plan&);
    bool (*peel_wings)(Job&, Kept&, const uint8_t*, uint32_t, uint64_t);
    void (*remove_chorded)(Job&, Kept&, Mode);
    void (*count_vertex_orbits)(Job&, Kept&, bool, const uint64_t*);
    void (*count_edge_orbits)(Job&, Kept&, bool);
};

extern const Kernels kPortableKernels;
extern const Kernels kAvx2Kernels;
extern const Kernels kAvx512Kernels;

}  // namespace fourcycle
