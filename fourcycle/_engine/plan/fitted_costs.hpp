// The cost of each term of `Shape::amounts`, in about the nanoseconds of one core of an Intel Ice Lake.
// Mostly their ratios matter. `python bench/planner.py fit` measures them and rewrites the tables.
#pragma once

#include "plan/costs.hpp"

namespace fourcycle {

// clang-format off
constexpr CountCosts kTotalCosts = {
    {{  28.10,   0.01,  18.85,   0.00,   9.47,   0.00,  13.90,   1.69,   5.36,   4.53},
     {   0.00,   1.77,   0.00,   2.00,  26.02,  13.48,  10.30,   3.36,  15.99,  24.14}},
    {   9.14,  60.62,  30.73,   3.55,   7.77,  21.45,   3.28,   0.77,   0.00,   0.29}};
constexpr CountCosts kVertexCosts = {
    {{  70.07,   0.00,   0.00,   0.00,  28.70,   0.00,   0.00,   2.08,   7.07,  14.81},
     {   6.72,   8.62,   0.00,   0.00,  35.76,  30.31,   3.71,   7.14,  21.12,  43.98}},
    {  21.13,  91.49,   0.00,   2.69,  28.94,  25.36,   0.00,   0.93,   0.00,   0.00}};
constexpr CountCosts kEdgeCosts = {
    {{  61.82,   0.00,   0.00,   0.00,  32.07,   0.00,   0.00,   3.25,   6.76,  10.50},
     {   0.00,  42.90,   2.83,   0.00,  34.34,   0.00,  36.80,   6.94,  38.78,  27.97}},
    {   6.57, 117.36,  14.19,  15.68,  14.30,  46.83,   3.49,   2.32,   0.00,   0.00}};
// clang-format on

}  // namespace fourcycle
