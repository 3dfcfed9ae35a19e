// The four things that the engine counts, and what the planner must know about each.
#pragma once

#include <stdexcept>

#include "core/job.hpp"
#include "plan/fitted_costs.hpp"

namespace fourcycle {

enum class Mode { total, vertex, edge, triangles };

[[noreturn]] inline void refuse_unknown_mode() { throw std::invalid_argument("the engine has no such mode"); }

inline Workload workload_of(Mode mode, const Csr& graph, const PathCosts& costs) {
    Workload workload;
    workload.can_merge_twins = mode != Mode::triangles;
    switch (mode) {
        case Mode::total:
            workload.ranked = costs.total;
            workload.in_place = kInPlaceCosts.total;
            workload.bytes_per_cached_top = sizeof(uint16_t);
            return workload;
        case Mode::vertex:
            workload.ranked = costs.vertex;
            workload.in_place = kInPlaceCosts.vertex;
            workload.in_place_is_serial = true;
            workload.bytes_per_top = sizeof(uint64_t);
            return workload;
        case Mode::edge:
            workload.ranked = costs.edge;
            workload.in_place = kInPlaceCosts.edge;
            workload.in_place_is_serial = true;
            workload.bytes_per_slot = graph.count_bytes();
            workload.bytes_per_entry = graph.count_bytes();
            return workload;
        case Mode::triangles:
            workload.ranked = costs.total;  // They are read from the same counters.
            workload.bytes_per_top = sizeof(uint64_t);
            return workload;
    }
    refuse_unknown_mode();
}

}  // namespace fourcycle
