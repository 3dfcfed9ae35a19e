// The row of the table in kernels.hpp for the path that is being compiled.
#pragma once

#include "counts/edges.hpp"
#include "counts/edges_in_bands.hpp"
#include "counts/total.hpp"
#include "counts/triangles.hpp"
#include "counts/vertices.hpp"
#include "graphlets/edges.hpp"
#include "groups/wings.hpp"
#include "kernels.hpp"
#include "listing/all_cycles.hpp"

FOURCYCLE_BEGIN_PATH

inline void count_ranked(Job& job, Kept& kept, Mode mode) {
    RankedGraph graph(job, kept, mode == Mode::triangles ? Sides::together : Sides::apart);
    switch (mode) {
        case Mode::total:
            return count_total(graph);
        case Mode::vertex:
            return count_per_vertex<VertexLedger>(graph);
        case Mode::triangles:
            return count_per_vertex<TriangleLedger>(graph);
        case Mode::edge:
            // So many entries that the counts are wide never fit one band.
            if (job.plan.wide_counts) return count_per_edge_in_bands<uint64_t>(graph);
            if (job.plan.credit_place != CreditPlace::none) return count_per_edge_in_bands<uint32_t>(graph);
            return count_per_edge<uint32_t>(graph);
    }
    refuse_unknown_mode();
}

inline Listing* new_listing(const Request& request, const Workload& workload, const Plan& plan) {
    return new AllCycles(request, workload, plan);
}

inline void remove_chorded(Job& job, Kept& kept, Mode mode) {
    RankedGraph graph(job, kept);
    mode == Mode::edge ? remove_chorded_from_edges(graph) : remove_chorded_from_vertices(graph);
}

constexpr Kernels kernels_named(const char* name, MaskCosts hubs_per_mask) {
    return {name,       hubs_per_mask,  count_ranked,        new_listing,
            peel_wings, remove_chorded, count_vertex_orbits, count_edge_orbits};
}

FOURCYCLE_END_PATH
