// The planner's model of time. A piece of work is an amount of each of a few terms, and a way of doing
// it has a cost for each term. fitted_costs.hpp has those costs, which `bench/planner.py fit` measures.
#pragma once

#include <array>
#include <numeric>

namespace fourcycle {

// Either the amount of each term, or its cost in nanoseconds. `Shape::amounts` says what they are.
using Terms = std::array<double, 5>;

inline double time_of(const Terms& amounts, const Terms& costs) {
    return std::inner_product(amounts.begin(), amounts.end(), costs.begin(), 0.0);
}

// A piece of work.
struct Size {
    double rows = 0;  // Without those of leaves.
    double entries = 0;
    double steps = 0;  // From a middle to one of its neighbours. In the ranked strategy, these are wedges.
};

// What makes the same work slower on one graph than on another. Each is a fraction.
struct Shape {
    // The entry leads to more or fewer steps than the one before, so a branch is missed.
    double uneven_entries = 0;
    double far = 0;  // The entry leads to a row that the core's own cache is unlikely to hold.

    // From about this fraction on, it pays to prefetch even what takes several instructions to find.
    bool is_often_far() const { return far > 0.15; }

    // Nearly every entry leads to as many steps as the one before, so branches cost less than avoiding them.
    bool is_regular() const { return uneven_entries < 0.1; }

    Terms amounts(const Size& size) const {
        return {size.rows, size.entries, size.entries * uneven_entries, size.steps, size.steps * far};
    }
};

struct InPlaceCosts {
    Terms flat;
    Terms ordered;
};

struct CountCosts {
    InPlaceCosts in_place;
    Terms ranked;  // With the ranking, the index and the writing of the result.
};

// The costs below are too small, or depend too much on the system, to be fitted. They are in nanoseconds.

// The buffers and histograms of the ranked strategy.
constexpr double kRankedSetUp = 3'000;
// What one more thread adds to the time, by being started and joined.
constexpr double kThreadStart = 30'000;
// A thread is started only if it would get at least this much work.
constexpr double kThreadWork = 120'000;
// A random read of a file that the system cannot keep in its cache.
constexpr double kDiskRead = 100'000;

}  // namespace fourcycle
