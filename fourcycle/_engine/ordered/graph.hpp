// The ordered graph: a copy of the caller's, numbered from the lowest rank up, with sorted rows.
//
// A cycle's top is then its highest number, and the part of a row that lies below a top is a prefix.
// The counts that go further than a wedge, or that keep a value on each edge, are built on this.
#pragma once

#include "core/memory.hpp"
#include "core/team.hpp"
#include "core/units.hpp"

namespace fourcycle {

struct OrderedGraph {
    // The entries of a row: its inferiors, its superiors, and then kEndOfList.
    struct Head {
        uint32_t inferiors;
        uint32_t superiors;
    };

    Vertex n = 0;
    Vertex greatest_degree = 0;
    Buffer<Head> heads;  // One more than there are vertices.
    Buffer<Vertex> rows;

    // Makes room for rows of the lengths that `Head::inferiors` holds, and puts their starts there.
    void lay_out() {
        uint32_t start = 0;
        for (Vertex v = 0; v <= n; ++v) {
            greatest_degree = std::max(greatest_degree, heads[v].inferiors);
            start += std::exchange(heads[v].inferiors, start) + 1;
        }
        rows = Buffer<Vertex>(entries(), Fill::anything);
    }

    uint32_t entries() const { return heads[n].inferiors; }  // With the ends.
    uint32_t edges() const { return (entries() - n) / 2; }

    Vertex degree(Vertex v) const { return heads[v + 1].inferiors - heads[v].inferiors - 1; }
    Row row(Vertex v) const { return {&rows[heads[v].inferiors], degree(v)}; }
    Row inferiors(Vertex v) const {
        return {&rows[heads[v].inferiors], heads[v].superiors - heads[v].inferiors};
    }
    Row superiors(Vertex v) const {
        return {&rows[heads[v].superiors], heads[v + 1].inferiors - heads[v].superiors - 1};
    }

    uint32_t entry_at(const Vertex* place) const { return uint32_t(place - rows.data()); }

    // Calls visit(i, v, place) for each v of `vertices`, with the place in its row that `part` names.
    template <uint32_t Head::* part, class Visit>
    FOURCYCLE_INLINE void for_each_row(const Row vertices, const Visit& visit) const {
        constexpr size_t kAhead = 8;
        const Head* const all_heads = heads.data();
        const Vertex* const all_rows = rows.data();
        const auto row_at = [&](size_t i)
                                FOURCYCLE_LAMBDA { return all_rows + all_heads[vertices[i]].*part; };
        for (size_t i = 1; i < std::min(kAhead, vertices.size); ++i) prefetch(row_at(i));
        for (size_t i = 0; i < vertices.size; ++i) {
            if (i + kAhead < vertices.size) {
                prefetch(all_heads + vertices[std::min(i + 2 * kAhead, vertices.size - 1)]);
                prefetch(row_at(i + kAhead));
                prefetch(row_at(i + kAhead) + kCacheLine / sizeof(Vertex));
            }
            visit(i, vertices[i], row_at(i));
        }
    }
};

// How many of some sorted vertices are below `limit`.
FOURCYCLE_INLINE uint32_t place_among(Row sorted, Vertex limit) {
    size_t first = 0;
    for (size_t size = sorted.size; size > 1; size -= size / 2) {
        first += value_if(sorted[first + size / 2 - 1] < limit, size / 2);
    }
    return uint32_t(first + (sorted.size > 0 && sorted[first] < limit));
}

// Calls visit(worker, v) for each vertex. The greatest come first, and a few at a time, so that no worker
// is left with a long one at the end.
template <class Visit>
void for_each_vertex(const OrderedGraph& graph, Team& team, const Visit& visit) {
    const uint64_t entries = graph.entries();
    const uint64_t grain = std::clamp<uint64_t>(entries / (64 * team.size()), 1, 2048);
    const auto vertex_at = [&](uint64_t entry) {
        return first_passing(0, graph.n, [&](Vertex v) { return graph.heads[v].inferiors >= entry; });
    };
    const size_t items = divide_up(entries, grain);
    team.run(items, [&](unsigned worker, size_t item) {
        const uint64_t first_entry = (items - 1 - item) * grain;
        for (Vertex v = vertex_at(first_entry); v < graph.n; ++v) {
            if (graph.heads[v].inferiors >= first_entry + grain) break;
            visit(worker, v);
        }
    });
}

// Numbers the edges in the order of their entries among the superiors.
class EdgeNumbers {
public:
    explicit EdgeNumbers(const OrderedGraph& graph)
        : graph_(graph), firsts_(size_t(graph.n) + 1, Fill::anything) {
        firsts_[0] = 0;
        for (Vertex v = 0; v < graph.n; ++v) firsts_[v + 1] = firsts_[v] + uint32_t(graph.superiors(v).size);
    }

    // That of the edge from v to its first superior. The others follow.
    uint32_t first_of(Vertex v) const { return firsts_[v]; }

    // For a loop that is at `vertices[i]`, and uses the values of each vertex's edges to superiors.
    FOURCYCLE_INLINE void prefetch_ahead(Row vertices, size_t i, const uint64_t* values) const {
        constexpr size_t kAhead = 8;
        prefetch(&firsts_[vertices[std::min(i + 2 * kAhead, vertices.size - 1)]]);
        const size_t last = std::min(i + kAhead + 1, vertices.size);
        for (size_t later = i == 0 ? 1 : i + kAhead; later < last; ++later) {
            const uint32_t* const bounds = &firsts_[vertices[later]];
            for (const uint32_t ahead : {0, 8, 16}) prefetch(values + std::min(bounds[0] + ahead, bounds[1]));
        }
    }

    uint32_t between(Vertex u, Vertex v) const {
        const Vertex lower = std::min(u, v);
        return firsts_[lower] + place_among(graph_.superiors(lower), std::max(u, v));
    }

    FOURCYCLE_INLINE void prefetch_between(Vertex u, Vertex v) const {
        prefetch(&firsts_[std::min(u, v)]);
        prefetch(graph_.superiors(std::min(u, v)).first);
    }

    // Keeps the numbers of the edges to inferiors too, for `to_inferiors`.
    void keep_inferiors(Team& team) {
        inferiors_ = Buffer<uint32_t>(graph_.edges(), Fill::anything);
        for_each_vertex(graph_, team, [&](unsigned, Vertex v) {
            uint32_t* const edges = to_inferiors(v);
            graph_.for_each_row<&OrderedGraph::Head::superiors>(
                graph_.inferiors(v), [&](size_t i, Vertex u, const Vertex*) { edges[i] = between(u, v); });
        });
    }

    uint32_t* to_inferiors(Vertex v) const { return &inferiors_[graph_.heads[v].inferiors - v - firsts_[v]]; }

private:
    const OrderedGraph& graph_;
    Buffer<uint32_t> firsts_;
    Buffer<uint32_t> inferiors_;
};

}  // namespace fourcycle
