// A subgraph with all the vertices and some of the edges. Peeling counts such subgraphs afresh.
#pragma once

#include "core/request.hpp"
#include "core/pulse.hpp"
#include "core/rows.hpp"

namespace fourcycle {

// Calls visit(u, v) for each kept edge, in the order of the result. `kept` has a flag for each edge.
template <class Visit>
void for_each_kept_edge(const Csr graph, const uint8_t* kept, Pulse& pulse, const Visit& visit) {
    for (Vertex u = 0; u < graph.n; ++u) {
        const Row row = graph.row(u);
        for (const Vertex v : row) {
            if (u < v && *kept++) visit(u, v);
        }
        pulse.beat(row.size + 1);
    }
}

// Writes the CSR arrays of the subgraph, and if asked the number of each entry's edge. The kept edges stay in
// their order, and each row begins with its lower neighbours, sorted. See `write_rows` for `offsets`.
inline void keep_edges(const Request& request, const uint8_t* kept, uint32_t* offsets, Vertex* neighbors,
                       uint32_t* entry_edges) {
    Pulse pulse(request.monitor);
    const auto for_each_edge = [&](const auto& visit) {
        for_each_kept_edge(request.graph, kept, pulse, visit);
    };
    uint32_t placed = 0;
    write_rows(request.graph.n, for_each_edge, offsets, [&](uint32_t entry, Vertex neighbor) {
        neighbors[entry] = neighbor;
        if (entry_edges) entry_edges[entry] = placed++ / 2;
    });
}

}  // namespace fourcycle
