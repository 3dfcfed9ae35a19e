// Finds the slot of the first edge of each run, which joins the endpoint to the middle, in a whole index.
//
// In the list of a lesser middle, the endpoint comes just after the tops that outrank it. The list of any
// other middle ends there, with the middle's rank, which the endpoint can look for in its own list.
// The edge to a leaf gets the end of that list.
#pragma once

#include "search/wedges.hpp"

FOURCYCLE_BEGIN_PATH

// Calls visit(run, slot) for each run of the segment in hand.
template <class Wedges, class Visit>
FOURCYCLE_INLINE void for_each_first_edge(const Wedges& wedges, const Segment& part, const Visit& visit) {
    const Vertex* const tops = wedges.index.tops.data();
    const Vertex own_rank = wedges.index.ranks[part.y];
    const uint32_t own_start = wedges.index.start_of(part.y);
    const Row own_list{tops + own_start, count_below(tops + own_start, kEndOfList)};
    const uint32_t* const starts = &wedges.run_starts[part.first_run];
    const auto find_with = [&](const auto& slot_or_own) FOURCYCLE_LAMBDA {
        wedges.for_each_run(part, [&](size_t run, uint32_t begin, uint32_t end) FOURCYCLE_LAMBDA {
            uint32_t slot = starts[run] + (end - begin);
            // A narrow window ends sooner.
            if (!FOURCYCLE_LIKELY(tops[slot] >= own_rank)) slot += count_below(tops + slot, own_rank);
            visit(run, slot_or_own(tops[slot] == own_rank, slot, tops[slot] - kEndOfList));
        });
    };
    if (own_list.size <= kLanes) {
        const Lanes own(own_list.first, unsigned(own_list.size), kEndOfList);
        find_with([&](bool is_lesser, uint32_t slot, Vertex rank) FOURCYCLE_LAMBDA {
            return select(is_lesser, slot, own_start + own.count_below(rank));
        });
    } else {
        find_with([&](bool is_lesser, uint32_t slot, Vertex rank)
                      FOURCYCLE_LAMBDA { return is_lesser ? slot : own_start + place_in(own_list, rank); });
    }
}

FOURCYCLE_END_PATH
