// What every call into the engine is given.
#pragma once

#include "core/graph.hpp"
#include "core/team.hpp"

namespace fourcycle {

struct Request {
    Csr graph;
    unsigned threads = 1;
    uint64_t budget = UINT64_MAX;            // In bytes.
    bool graph_exceeds_free_memory = false;  // So if it is mapped, the system cannot cache all of it.
    // A Dask task does only the work from `first` up to `last`. These are the ranks of tops in the
    // ranked strategy, and vertex numbers in the others.
    Vertex first = 0;
    Vertex last = UINT32_MAX;
    Monitor monitor;

    bool is_task() const { return first > 0 || last < graph.n; }
};

}  // namespace fourcycle
