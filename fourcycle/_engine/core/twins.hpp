// *Twins* are vertices that have the same neighbours, apart from each other.
#pragma once

#include "core/graph.hpp"

namespace fourcycle {

// Whether v is a twin of the vertex before it, with its row in the same order. A sample may save time
// by comparing only the first entries.
FOURCYCLE_INLINE bool is_younger_twin(const Csr& graph, Vertex v, size_t most_compared = SIZE_MAX) {
    const Row row = graph.row(v);
    if (v == 0 || row.size < 2) return false;
    const Row elder = graph.row(v - 1);
    // If the two are joined, then each has the other in the same place.
    const auto differ_at = [&](size_t i) FOURCYCLE_LAMBDA {
        return Vertex(elder[i] != row[i]) & (Vertex(elder[i] != v) | Vertex(row[i] != v - 1));
    };
    // One branch turns away nearly all other rows, so the loop can do without any, and use vectors.
    if (Vertex(elder.size != row.size) | differ_at(0) | differ_at(row.size - 1)) return false;
    Vertex differ = 0;
    for (size_t i = 0; i < std::min(row.size, most_compared); ++i) differ |= differ_at(i);
    return !differ;
}

}  // namespace fourcycle
