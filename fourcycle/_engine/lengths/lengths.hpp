// The entry points for cycles of other lengths than four. This is where each count finds its method.
#pragma once

#include "lengths/any.hpp"
#include "lengths/five.hpp"
#include "lengths/girth.hpp"
#include "lengths/molecules.hpp"
#include "lengths/six_per_vertex.hpp"

namespace fourcycle {

enum class Per { graph, vertex, edge };

struct Wanted {
    uint32_t length;  // No more than the vertices of the 2-core.
    bool induced;     // Never for a triangle.
    Per per;
};

// The number of cycles is `multiple / times`. With a `times` of zero, it is not known.
struct Multiple {
    Total multiple;
    uint32_t times = 0;
};

template <class Rule>
Multiple search_for(const OrderedCopy& graph, const Request& request, Wanted wanted, uint64_t copy_room,
                    uint64_t* out) {
    CycleSearch<Rule> search(graph, request, wanted.length);
    if (wanted.per == Per::graph) return {search.count_vertices(), wanted.length};
    wanted.per == Per::vertex ? search.count_per_vertex(copy_room, out)
                              : search.count_per_edge(copy_room, out);
    return {};
}

// `out` has a zero for each vertex or edge, if those are wanted.
inline Multiple count_cycles(const OrderedCopy& graph, const Request& request, Wanted wanted,
                             uint64_t copy_room, uint64_t* out) {
    if (wanted.induced) return search_for<ChordlessPath>(graph, request, wanted, copy_room, out);
    LengthJob job{graph, Team(request.threads, request.monitor), copy_room, out};
    const bool is_total = wanted.per == Per::graph;
    const bool is_vertex = wanted.per == Per::vertex;
    if (wanted.length == 3) {
        job.team.expect(1);
        if (is_total) return {count_three(job), 1};
        is_vertex ? count_three_per_vertex(job) : count_three_per_edge(job);
        return {};
    }
    if (wanted.length == 5) {
        if (is_total) return {count_five(job), 1};
        is_vertex ? count_five_per_vertex(job) : count_five_per_edge(job);
        return {};
    }
    if (wanted.length == 6 && is_total) return {count_six_times_twelve(job), 12};
    if (wanted.length == 6 && is_vertex && count_three(job) == 0) return {count_six_per_vertex(job), 12};
    job.team.dismiss();
    return search_for<AnyPath>(graph, request, wanted, copy_room, out);
}

inline CycleListing* new_cycle_listing(const OrderedCopy& graph, const Request& request, Wanted wanted,
                                       const std::vector<Vertex>& through) {
    if (wanted.induced) return new SearchedCycles<ChordlessPath>(graph, request, wanted.length, through);
    return new SearchedCycles<AnyPath>(graph, request, wanted.length, through);
}

}  // namespace fourcycle
