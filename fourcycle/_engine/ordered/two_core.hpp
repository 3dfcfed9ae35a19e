// The 2-core is what is left when leaves are taken away again and again. It has all the cycles.
#pragma once

#include "core/graph.hpp"
#include "core/memory.hpp"
#include "core/pulse.hpp"

namespace fourcycle {

// Writes each vertex's degree in the 2-core, which is zero outside it.
inline void find_core_degrees(const Csr& graph, const Monitor& monitor, uint32_t* degrees) {
    Pulse pulse(monitor);
    for (Vertex v = 0; v < graph.n; ++v) degrees[v] = graph.degree(v);
    for (Vertex first = 0; first < graph.n; ++first) {
        // A leaf has one neighbour left, which is the only vertex that can become a leaf in its turn.
        for (Vertex leaf = first; degrees[leaf] == 1;) {
            const Row row = graph.row(leaf);
            degrees[leaf] = 0;
            leaf = *std::find_if(row.begin(), row.end(), [&](Vertex v) { return degrees[v] > 0; });
            --degrees[leaf];
            pulse.beat(16 * row.size);
        }
    }
}

}  // namespace fourcycle
