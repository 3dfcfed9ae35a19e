// A plan says how a request will be met. The engine follows any plan, so a test can reach on a small graph
// what the planner keeps for large ones.
#pragma once

#include "plan/workload.hpp"

namespace fourcycle {

enum class Strategy {
    any,       // The planner is asked to choose. In a plan, nothing fits the budget.
    flat,      // In place, in no order.
    in_place,  // In place, in degree order.
    ranked,
};

// Where an edge count keeps its entry credits, if it needs any. See counts/entry_credits.hpp.
enum class CreditPlace { none, buffer, result, scratch };

struct Plan {
    Strategy strategy = Strategy::any;
    unsigned threads = 1;
    uint64_t grain = 0;  // The rows and entries in a slice.

    // In bytes.
    uint64_t band_room = 0;
    uint64_t mask_room = 0;
    uint64_t copy_room = 0;  // For the workers' copies of tallies.
    uint64_t most_packed_slots = kMostPackedSlots;

    uint32_t most_cached_heads = 1 << 19;
    uint32_t full_batch = kLeastFullBatch;
    uint32_t near_tops = kNearTops;  // A whole number of blocks, or less than one.
    uint32_t hubs_per_mask = 0;      // A mask pays if it saves the walk of this many tops. Zero means never.

    CreditPlace credit_place = CreditPlace::none;
    bool wide_counts = false;  // The credits of edges have 64 bits. That needs wide offsets.
    bool streamed = false;     // The graph's pages are dropped behind each sweep.
    bool scattered = false;    // A look-up by a neighbour's number is likely to miss the cache.
    bool merges_twins = false;

    // What the planner found.
    Shape shape;
    Size size;
    uint64_t least_bytes = 0;   // The smallest budget that some strategy fits.
    double steps_per_edge = 0;  // The paper's average degeneracy, from a sample.
    double nanoseconds = 0;
};

inline Terms amounts_of(const Plan& plan) { return plan.shape.amounts(plan.size); }

}  // namespace fourcycle
