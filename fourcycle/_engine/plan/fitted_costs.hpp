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
    {{   0.00,  23.31,   0.61,   5.01,  14.77,   5.76,   1.13,   0.00},   // total, walk
     {   5.69,  12.46,  25.88,   2.28,   0.00,   1.12,   0.00,   0.00}},  // total, hub block
    {{   0.00,  32.39,   0.00,   6.37,  25.83,  10.67,   1.07,   0.00},   // vertex, walk
     {   3.72,   5.92,  40.53,   8.25,   0.00,   0.14,   0.00,   0.00}},  // vertex, hub block
    {{   0.00,  48.72,  27.00,  13.03,  16.59,  17.18,   2.79,   0.00},   // edge, walk
     {   4.80,   7.53,   6.12,   4.88,   7.66,   4.22,   1.64,   0.00}},  // edge, hub block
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
