// The four things that the engine counts, and what the planner must know about each.
#pragma once

#include <stdexcept>

#include "plan/fitted_costs.hpp"
#include "plan/workload.hpp"

namespace fourcycle {

enum class Mode { total, vertex, edge, triangles };

[[noreturn]] inline void refuse_unknown_mode() { throw std::invalid_argument("the engine has no such mode"); }

// How many hubs a mask must hold to be quicker than the walk, on one SIMD path.
struct MaskCosts {
    uint32_t total;
    uint32_t vertex;
    uint32_t edge;
};

inline Workload workload_of(Mode mode, const Csr& graph, const MaskCosts& hubs_per_mask) {
    Workload workload;
    const auto take = [&](const CountCosts& costs, uint32_t hubs) {
        workload.ranked = costs.ranked;
        workload.in_place = costs.in_place;
        workload.in_place_is_serial = mode != Mode::total;
        workload.can_merge_twins = true;
        workload.hubs_per_mask = hubs;
    };
    switch (mode) {
        case Mode::total:
            take(kTotalCosts, hubs_per_mask.total);
            workload.needs_whole_lists = false;
            return workload;
        case Mode::vertex:
            take(kVertexCosts, hubs_per_mask.vertex);
            workload.needs_whole_lists = false;
            workload.bytes_per_top = sizeof(uint64_t);
            return workload;
        case Mode::edge:
            take(kEdgeCosts, hubs_per_mask.edge);
            // An edge lies in fewer cycles than there are entries, so its count needs 64 bits only if they
            // do.
            workload.bytes_per_slot = workload.bytes_per_entry = graph.entries() > UINT32_MAX ? 8 : 4;
            return workload;
        case Mode::triangles:
            workload.ranked = kTotalCosts.ranked;  // They are read from the same counters.
            workload.hubs_per_mask = hubs_per_mask.total;
            workload.bytes_per_top = sizeof(uint64_t);
            return workload;
    }
    refuse_unknown_mode();
}

}  // namespace fourcycle
