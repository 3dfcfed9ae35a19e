// The code that each SIMD path compiles for itself, in order of dependence. A path includes this inside
// its own namespace, after its operations.
#include "ranked/lists.inl"
#include "ranked/index.inl"
#include "ranked/edge_map.inl"
#include "ranked/graph.inl"

#include "search/batches.inl"
#include "search/wedges.inl"
#include "search/hashing.inl"
#include "search/rising.inl"
#include "search/walk.inl"
#include "search/masks.inl"
#include "search/planes.inl"
#include "search/hubs.inl"
#include "search/search.inl"

#include "counts/total.inl"
#include "counts/vertices.inl"
#include "counts/triangles.inl"
#include "counts/edges.inl"

inline void count_ranked(Job& job, Mode mode) {
    RankedGraph graph(job);
    switch (mode) {
        case Mode::total:
            return count_total(graph);
        case Mode::vertex:
            return count_per_vertex<VertexLedger>(graph);
        case Mode::triangles:
            return count_per_vertex<TriangleLedger>(graph);
        case Mode::edge:
            return job.graph.wide_counts() ? count_per_edge<uint64_t>(graph)
                                           : count_per_edge<uint32_t>(graph);
    }
    refuse_unknown_mode();
}
