// The cost of each term of `Shape::amounts`, in about the nanoseconds of one core of an Intel Emerald Rapids.
// Mostly their ratios matter. `python bench/planner.py fit` measures them and rewrites the tables.
// The costs of AVX-512 were fitted on that processor. The others were fitted on a Skylake, and scaled.
#pragma once

#include "plan/costs.hpp"

namespace fourcycle {

// clang-format off
constexpr CostsByMode<InPlaceCosts> kInPlaceCosts = {
    //skipped     row  uneven   entry  uneven     far    cold    step     far    cold
    {{  28.10,   0.01,  18.85,   0.00,   9.47,   0.00,  13.90,   1.69,   5.36,   4.53},   // total, flat
     {   0.00,   1.77,   0.00,   2.00,  26.02,  13.48,  10.30,   3.36,  15.99,  24.14}},  // total, ordered
    {{  70.07,   0.00,   0.00,   0.00,  28.70,   0.00,   0.00,   2.08,   7.07,  14.81},   // vertex, flat
     {   6.72,   8.62,   0.00,   0.00,  35.76,  30.31,   3.71,   7.14,  21.12,  43.98}},  // vertex, ordered
    {{  61.82,   0.00,   0.00,   0.00,  32.07,   0.00,   0.00,   3.25,   6.76,  10.50},   // edge, flat
     {   0.00,  42.90,   2.83,   0.00,  34.34,   0.00,  36.80,   6.94,  38.78,  27.97}},  // edge, ordered
};

constexpr PathCosts kPortableCosts = {
    //skipped     row  uneven   entry  uneven     far    cold    step     far    cold
    {{   6.22,  63.14,   0.00,   4.60,  18.69,  21.41,   5.39,   0.62,   0.00,   0.00},   // total, walk
     {   0.00,  40.20,  30.20,   2.27,   0.00,   5.81,   0.00,   0.00,   0.00,   0.00}},  // total, hub block
    {{  20.09,  80.04,   0.00,   3.59,  35.67,  29.27,   0.00,   0.74,   0.00,   0.00},   // vertex, walk
     {   0.00,  14.64,  28.65,  10.61,  15.86,   0.00,   0.00,   0.00,   0.00,   0.00}},  // vertex, hub block
    {{   1.00, 111.36,   0.00,  17.64,  21.53,  52.33,   0.00,   3.39,   0.00,   0.00},   // edge, walk
     {   0.00,  33.55,   9.19,   2.14,  14.99,   4.49,   6.46,   2.06,   0.00,   0.00}},  // edge, hub block
};

constexpr PathCosts kAvx2Costs = {
    //skipped     row  uneven   entry  uneven     far    cold    step     far    cold
    {{   9.14,  60.62,  30.73,   3.55,   7.77,  21.45,   3.28,   0.77,   0.00,   0.29},   // total, walk
     {   0.00,  40.71,  27.28,   1.98,   0.00,   4.01,   0.00,   0.00,   0.00,   0.00}},  // total, hub block
    {{  21.13,  91.49,   0.00,   2.69,  28.94,  25.36,   0.00,   0.93,   0.00,   0.00},   // vertex, walk
     {   0.00,  27.97,  38.36,   6.70,   0.00,   0.00,   5.78,   0.00,   0.00,   0.00}},  // vertex, hub block
    {{   6.57, 117.36,  14.19,  15.68,  14.30,  46.83,   3.49,   2.32,   0.00,   0.00},   // edge, walk
     {   0.00,  21.02,   0.00,   3.07,  10.45,   9.44,  15.14,   1.88,   0.00,   0.00}},  // edge, hub block
};

constexpr PathCosts kAvx512Costs = {
    //skipped     row  uneven   entry  uneven     far    cold    step     far    cold
    {{  21.36,  79.87,   1.09,   1.11,   8.68,   4.27,  12.26,   1.10,   1.71,   0.00},   // total, walk
     {   0.00,  48.32,  27.55,   2.33,   0.00,   0.41,   5.65,   0.00,   0.00,   0.00}},  // total, hub block
    {{  33.61, 111.32,  45.75,   0.64,   5.33,  16.06,   0.00,   2.21,   3.26,   0.00},   // vertex, walk
     {   0.00,  17.02,  12.77,   7.14,   2.66,   0.00,   1.52,   0.00,   0.00,   0.00}},  // vertex, hub block
    {{  13.64, 148.86,  13.04,  15.42,   4.97,  42.13,  12.48,   1.99,   0.00,   0.00},   // edge, walk
     {   1.90,  13.20,  90.11,   3.09,   0.00,  11.48,   0.00,   1.12,   0.00,   0.00}},  // edge, hub block
};
// clang-format on

}  // namespace fourcycle
