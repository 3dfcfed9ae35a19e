// The cost of each term of `Shape::amounts`, in about the nanoseconds of one core of an AMD Zen 5. Mostly
// their ratios matter. `python bench/planner.py fit` measures them and rewrites the tables. Those for AVX-512
// were fitted on a Zen 5, and the others on a Zen 3.
#pragma once

#include "plan/costs.hpp"

namespace fourcycle {

// clang-format off
constexpr CostsByMode<InPlaceCosts> kInPlaceCosts = {
    //skipped     row  uneven   entry  uneven     far    step     far
    {{   0.00,   0.00,   0.00,   0.00,  14.92,  15.44,   0.69,   1.79},   // total, flat
     {   4.46,   0.00,   0.00,   0.24,  19.53,   3.81,   2.14,  11.18}},  // total, ordered
    {{   0.00,   0.00,   0.00,   0.00,  27.81,   3.52,   1.85,   8.09},   // vertex, flat
     {   9.55,   6.71,   0.00,   0.00,  23.76,  34.13,   4.03,   5.22}},  // vertex, ordered
    {{   0.00,   0.00,   0.00,   0.00,  35.54,   8.42,   1.58,   5.87},   // edge, flat
     {   4.83,  10.23,   0.00,   0.00,  39.87,  19.65,   3.54,  10.85}},  // edge, ordered
};

constexpr PathCosts kPortableCosts = {
    //skipped     row  uneven   entry  uneven     far    step     far
    {{   1.38,  19.35,   3.60,   3.29,  15.16,   3.99,   0.62,   0.77},   // total, walk
     {   0.36,   2.90,  26.46,   3.51,   0.00,   0.00,   0.00,   0.00}},  // total, hub block
    {{   0.00,  27.85,   0.00,   7.33,  21.29,   7.07,   0.45,   1.58},   // vertex, walk
     {   0.00,   5.29,   5.51,   8.14,   5.95,   0.00,   0.00,   0.00}},  // vertex, hub block
    {{   9.57,  37.68,  21.24,   6.74,  24.75,  13.76,   2.39,   0.00},   // edge, walk
     {   0.00,   1.43,   0.00,   4.93,  10.93,   0.00,   1.74,   0.00}},  // edge, hub block
};

constexpr PathCosts kAvx2Costs = {
    //skipped     row  uneven   entry  uneven     far    step     far
    {{   2.12,  17.32,  33.34,   2.69,   6.28,   5.62,   0.62,   0.23},   // total, walk
     {   0.36,   6.08,  26.93,   2.11,   0.21,   0.00,   0.00,   0.00}},  // total, hub block
    {{   4.57,  37.07,  18.35,   4.17,  14.58,   7.82,   0.72,   1.13},   // vertex, walk
     {   0.00,   5.10,  13.16,   5.48,   0.00,   0.00,   0.00,   0.00}},  // vertex, hub block
    {{   7.50,  36.05,  18.49,   7.72,  22.37,  17.09,   1.49,   0.00},   // edge, walk
     {   0.00,   2.40,  10.04,   4.62,   5.06,   0.60,   1.17,   0.00}},  // edge, hub block
};

constexpr PathCosts kAvx512Costs = {
    //skipped     row  uneven   entry  uneven     far    step     far
    {{   3.22,  30.03,  17.17,   2.00,   7.32,   5.54,   0.58,   0.07},   // total, walk
     {   0.65,   6.95,  23.39,   1.44,   0.00,   0.00,   0.00,   0.00}},  // total, hub block
    {{   5.73,  32.34,  43.49,   3.74,   8.19,   9.30,   0.85,   1.29},   // vertex, walk
     {   0.14,   5.52,  23.21,   3.21,   0.00,   0.00,   0.00,   0.00}},  // vertex, hub block
    {{   3.50,  34.66,  36.59,   8.89,  16.63,  17.75,   1.46,   0.00},   // edge, walk
     {   0.00,   3.78,  11.35,   4.04,   3.15,   0.94,   0.76,   0.00}},  // edge, hub block
};
// clang-format on

}  // namespace fourcycle
