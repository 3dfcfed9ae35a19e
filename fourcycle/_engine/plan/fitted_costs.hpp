// The cost of each term of `Shape::amounts`, in about the nanoseconds of one core of an Intel Ice Lake.
// Mostly their ratios matter. `python bench/planner.py fit` measures them and rewrites the tables.
#pragma once

#include "plan/costs.hpp"

namespace fourcycle {

// clang-format off
    //    row   entry  uneven    step     far
constexpr CountCosts kTotalCosts = {
    {{   5.98,   0.50,   9.30,   1.12,   3.23},   // flat
     {   6.04,   2.27,  13.70,   2.11,  14.11}},  // in_place
     {  55.18,   8.09,      0,   0.41,      0}};  // ranked
constexpr CountCosts kVertexCosts = {
    {{   2.16,   0.50,  19.77,   2.51,      0},   // flat
     {  26.74,   0.64,  16.07,   4.49,  14.06}},  // in_place
     {  79.57,   6.86,      0,   1.63,      0}};  // ranked
constexpr CountCosts kEdgeCosts = {
    {{   1.00,   0.50,  31.32,   2.97,   0.87},   // flat
     {  46.67,   0.93,  30.70,   5.66,      0}},  // in_place
     { 110.47,  10.62,      0,   2.82,      0}};  // ranked
// clang-format on

}  // namespace fourcycle
