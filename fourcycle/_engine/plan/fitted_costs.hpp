// The cost of each term of `Shape::amounts`, in about the nanoseconds of one core of an AMD Zen 5. Mostly
// their ratios matter. `python bench/planner.py fit` measures them and rewrites the tables. The hub blocks of
// AVX-512 were fitted on a Zen 5, and its walk borrows the costs of AVX2. The others were fitted on a Zen 3.
#pragma once

#include "plan/costs.hpp"

namespace fourcycle {

// clang-format off
constexpr CostsByMode<InPlaceCosts> kInPlaceCosts = {
    //skipped     row  uneven   entry  uneven     far    cold    step     far    cold
    {{  13.73,   0.00,   0.97,   0.00,   9.12,   4.45,  16.73,   0.72,   1.19,   7.66},   // total, flat
     {   0.25,   0.00,   0.00,   0.74,  14.84,   2.99,  23.88,   1.92,   6.25,  15.63}},  // total, ordered
    {{   6.81,   0.00,   0.00,   0.00,  23.09,   0.00,   0.00,   0.93,   2.83,  12.12},   // vertex, flat
     {   2.84,   0.00,   0.00,   0.00,  21.88,   0.61,   9.86,   4.09,  15.53,  23.04}},  // vertex, ordered
    {{  12.67,   0.00,   0.00,   0.00,  26.78,   0.00,  12.02,   1.28,   2.71,   8.77},   // edge, flat
     {   0.00,   4.75,   4.56,   0.00,  30.34,   0.00,  22.10,   4.66,  15.36,  26.52}},  // edge, ordered
};

constexpr PathCosts kPortableCosts = {
    //skipped     row  uneven   entry  uneven     far    cold    step     far    cold
    {{   1.50,  30.36,   6.31,   3.89,   8.56,   6.72,   2.76,   0.59,   0.00,   0.00},   // total, walk
     {   0.00,  15.32,  22.88,   1.70,   0.73,   0.97,   0.00,   0.00,   0.00,   0.00}},  // total, hub block
    {{   0.00,  14.16,   0.00,   6.78,  26.61,   5.55,  14.32,   0.36,   0.00,   0.00},   // vertex, walk
     {   0.00,   0.00,  26.48,   6.17,   5.44,   0.00,   0.00,   0.00,   0.00,   0.00}},  // vertex, hub block
    {{   0.00,  37.89,  23.17,  13.19,  15.55,  19.12,   4.82,   2.50,   0.00,   0.00},   // edge, walk
     {   0.00,   4.99,   0.00,   3.27,  14.13,   2.44,   8.22,   1.49,   0.00,   0.00}},  // edge, hub block
};

constexpr PathCosts kAvx2Costs = {
    //skipped     row  uneven   entry  uneven     far    cold    step     far    cold
    {{   5.12,  34.55,  18.81,   2.19,   4.84,   7.48,   1.73,   0.62,   0.00,   0.00},   // total, walk
     {   0.00,  16.09,  21.31,   1.39,   0.00,   0.00,   0.00,   0.00,   0.00,   0.00}},  // total, hub block
    {{   6.54,  34.88,  19.10,   4.08,  15.82,   7.54,   7.24,   0.73,   0.00,   0.00},   // vertex, walk
     {   0.00,  10.49,  23.24,   4.10,   0.00,   0.00,   0.00,   0.00,   0.00,   0.00}},  // vertex, hub block
    {{  17.26,  60.82,  13.30,   3.86,  20.89,  19.81,  14.53,   1.56,   0.00,   0.00},   // edge, walk
     {   0.00,   9.02,   0.17,   2.13,   9.80,   5.31,   5.98,   1.05,   0.00,   0.00}},  // edge, hub block
};

constexpr PathCosts kAvx512Costs = {
    //skipped     row  uneven   entry  uneven     far    cold    step     far    cold
    {{   5.12,  34.55,  18.81,   2.19,   4.84,   7.48,   1.73,   0.62,   0.00,   0.00},   // total, walk
     {   0.65,   6.95,  23.39,   1.44,   0.00,   0.00,   0.00,   0.00,   0.00,   0.00}},  // total, hub block
    {{   6.54,  34.88,  19.10,   4.08,  15.82,   7.54,   7.24,   0.73,   0.00,   0.00},   // vertex, walk
     {   0.14,   5.52,  23.21,   3.21,   0.00,   0.00,   0.00,   0.00,   0.00,   0.00}},  // vertex, hub block
    {{  17.26,  60.82,  13.30,   3.86,  20.89,  19.81,  14.53,   1.56,   0.00,   0.00},   // edge, walk
     {   0.00,   3.78,  11.35,   4.04,   3.15,   0.94,   0.00,   0.76,   0.00,   0.00}},  // edge, hub block
};
// clang-format on

}  // namespace fourcycle
