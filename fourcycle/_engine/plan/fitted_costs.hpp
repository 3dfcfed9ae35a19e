// The cost of each term of `Shape::amounts`, in about the nanoseconds of one core of an Intel Emerald Rapids.
// Mostly their ratios matter. `python bench/planner.py fit` measures them and rewrites the tables.
#pragma once

#include "plan/costs.hpp"

namespace fourcycle {

// clang-format off
constexpr CostsByMode<InPlaceCosts> kInPlaceCosts = {
    //skipped     row  uneven   entry  uneven     far    cold    step     far    cold
    {{  28.83,   0.00,  33.91,   0.00,   5.33,   0.00,  12.51,   2.07,   4.21,   0.00},   // total, flat
     {   1.70,   0.00,   0.00,   3.20,  32.31,   3.93,  18.03,   2.02,  10.64,   0.00}},  // total, ordered
    {{  64.24,   0.00,   0.00,   0.00,  29.29,   0.00,   0.00,   2.35,   4.08,   7.25},   // vertex, flat
     {   3.27,   0.00,   0.00,   2.90,  34.88,  15.68,  40.05,   6.71,  18.33,   5.77}},  // vertex, ordered
    {{  64.84,   0.00,   0.00,   0.00,  38.44,   0.00,   0.00,   3.19,   3.69,   7.85},   // edge, flat
     {   0.00,  43.90,  26.42,   0.00,  33.05,   0.00,  18.73,   7.53,  26.01,   0.00}},  // edge, ordered
};

constexpr PathCosts kPortableCosts = {
    //skipped     row  uneven   entry  uneven     far    cold    step     far    cold
    {{  24.07,  74.82,   0.00,   0.00,  20.51,   8.94,   7.12,   0.72,   0.00,   1.07},   // total, walk
     {   0.00,  34.92,  34.27,   2.13,   0.00,   7.05,   0.00,   0.00,   0.00,   0.00}},  // total, hub block
    {{  35.45,  99.44,   0.00,   0.78,  37.19,  21.35,   0.00,   0.68,   0.00,   0.00},   // vertex, walk
     {   0.00,   1.97,  44.14,  10.54,  10.89,   0.44,   0.00,   0.00,   0.00,   0.00}},  // vertex, hub block
    {{  16.21, 127.95,   0.00,  19.42,  19.43,  27.18,  20.75,   3.26,   0.00,   0.00},   // edge, walk
     {   0.00,  39.95,   5.68,   4.17,   8.79,   8.46,  11.85,   1.65,   0.00,   0.00}},  // edge, hub block
};

constexpr PathCosts kAvx2Costs = {
    //skipped     row  uneven   entry  uneven     far    cold    step     far    cold
    {{  23.11,  79.45,   0.00,   0.00,  12.72,   6.39,   9.76,   0.98,   0.00,   1.51},   // total, walk
     {   0.00,  26.70,  41.30,   2.98,   0.00,   2.47,   0.43,   0.00,   0.00,   0.00}},  // total, hub block
    {{  26.19,  94.82,   0.00,   3.92,  21.54,  15.30,   9.88,   1.13,   5.13,   0.00},   // vertex, walk
     {   0.00,  29.12,  22.34,   6.80,   1.60,   0.00,   3.52,   0.00,   0.00,   0.00}},  // vertex, hub block
    {{  17.32, 150.69,  14.45,  13.40,   7.41,  40.56,  17.45,   2.52,   0.00,   0.00},   // edge, walk
     {   2.21,  23.84,   0.00,   6.73,  12.32,   0.00,   1.02,   1.59,   0.00,   0.00}},  // edge, hub block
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
