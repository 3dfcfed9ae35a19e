// The cost of each term of `Shape::amounts`, in about the nanoseconds of one core of an AMD Zen 5. Mostly
// their ratios matter. `python bench/planner.py fit` measures them and rewrites the tables. Those for AVX-512
// were fitted on a Zen 5, and the others on a Zen 3.
#pragma once

#include "plan/costs.hpp"

namespace fourcycle {

// clang-format off
constexpr CostsByMode<InPlaceCosts> kInPlaceCosts = {
    //skipped     row  uneven   entry  uneven     far    step     far
    {{   0.88,   0.00,   7.35,   0.00,   8.29,  14.14,   0.66,   0.39},   // total, flat
     {   1.34,   0.00,   0.00,   0.94,  15.51,   1.51,   1.48,  10.23}},  // total, ordered
    {{  11.10,   0.00,   0.00,   0.00,  22.15,   3.29,   1.12,   4.36},   // vertex, flat
     {   5.56,   4.75,   0.00,   0.00,  21.73,  13.68,   3.24,  11.92}},  // vertex, ordered
    {{  13.58,   0.00,   0.00,   0.00,  23.59,   0.00,   1.54,   5.97},   // edge, flat
     {   0.00,  12.91,   0.00,   0.00,  29.90,   0.00,   4.25,  21.11}},  // edge, ordered
};

constexpr PathCosts kPortableCosts = {
    //skipped     row  uneven   entry  uneven     far    step     far
    {{   0.00,  21.47,   3.04,   4.10,  10.79,   9.54,   0.49,   0.00},   // total, walk
     {   2.61,   7.37,  18.44,   2.88,   0.00,   2.19,   0.00,   0.00}},  // total, hub block
    {{   0.00,  23.02,   0.00,   7.09,  22.58,  12.30,   0.41,   0.00},   // vertex, walk
     {   0.00,   0.00,  30.13,   9.64,   0.00,   0.00,   0.00,   0.00}},  // vertex, hub block
    {{   0.00,  37.35,  29.86,  12.72,  10.51,  19.30,   2.58,   0.00},   // edge, walk
     {   2.86,   0.35,  10.26,   6.29,   6.73,   3.21,   1.83,   0.00}},  // edge, hub block
};

constexpr PathCosts kAvx2Costs = {
    //skipped     row  uneven   entry  uneven     far    step     far
    {{   3.60,  23.12,  33.64,   3.14,   4.03,   8.10,   0.54,   0.00},   // total, walk
     {   3.99,  15.01,  14.40,   1.29,   0.00,   0.95,   0.00,   0.00}},  // total, hub block
    {{   4.76,  31.96,  24.02,   3.73,  16.06,  11.25,   0.70,   0.00},   // vertex, walk
     {   3.49,  12.04,  23.23,   4.16,   0.00,   0.00,   0.00,   0.00}},  // vertex, hub block
    {{   0.75,  39.53,  22.57,  11.91,  12.81,  18.64,   1.56,   0.00},   // edge, walk
     {   4.63,  11.93,   4.76,   2.97,   7.25,   5.68,   1.24,   0.00}},  // edge, hub block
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
