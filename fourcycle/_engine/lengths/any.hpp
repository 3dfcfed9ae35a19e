// Cycles of any length, with chords or without, by the search that joins halves.
#pragma once

#include "lengths/symmetry.hpp"
#include "ordered/search.hpp"

namespace fourcycle {

template <class Rule>
class CycleSearch {
public:
    CycleSearch(const OrderedCopy& graph, const Request& request, uint32_t length)
        : graph_(graph),
          length_(length),
          // From a root, each cycle is found once for each of its vertices, so a small lift would not pay.
          symmetry_(Symmetry::of(graph, request.monitor, 2 * uint64_t(length))),
          search_(request),
          searchers_(per_worker<TopSearcher<Rule>>(search_.team, graph, graph, scope_, length)) {
        for_each_root([&](Vertex root) { scope_.roots.push_back(graph.number_of(root)); });
    }

    // Returns `length` times their number.
    Total count_vertices() {
        const Total found = search_.count(graph_, scope_, length_, searchers_);
        return found * (scope_.is_rooted() ? symmetry_.lift : length_);
    }

    void count_per_vertex(uint64_t copy_room, uint64_t* out) {
        const Credits<> credits = credit(graph_.n, copy_room, [](Vertex u, Vertex) { return u; });
        for_each_root([&](Vertex root) {
            symmetry_.share(root, root, length_,
                            [&](Vertex v, Vertex) -> auto& { return credits[graph_.number_of(v)]; });
        });
        graph_.write_vertices(search_.team, out, [&](Vertex v) { return credits[v]; });
    }

    void count_per_edge(uint64_t copy_room, uint64_t* out) {
        const EdgeNumbers numbers(graph_);
        const auto edge_of = [&](Vertex u, Vertex v) { return numbers.between(u, v); };
        const Credits<> credits = credit(graph_.edges(), copy_room, edge_of);
        const auto credit_of = [&](Vertex u, Vertex v) -> auto& {
            return credits[edge_of(graph_.number_of(u), graph_.number_of(v))];
        };
        for_each_root([&](Vertex root) {
            for (const Vertex v : graph_.source.row(root)) {
                // Each set of turns comes up from both of its ends.
                const bool is_first =
                    v > root && (v - root >= symmetry_.lift || 2 * (v - root) <= symmetry_.lift);
                if (is_first && graph_.number_of(v) < graph_.n) symmetry_.share(root, v, length_, credit_of);
            }
        });
        graph_.write_edges(search_.team, numbers, out,
                           [&](uint32_t edge, Vertex, Vertex) { return credits[edge]; });
    }

private:
    // The first vertex of each block in the 2-core, by the caller's number. Without a symmetry there is none.
    template <class Visit>
    void for_each_root(const Visit& visit) const {
        for (Vertex v = 0; symmetry_.lift > 1 && v < graph_.source.n; v += symmetry_.lift) {
            if (graph_.number_of(v) < graph_.n) visit(v);
        }
    }

    template <class PlaceOf>
    Credits<> credit(size_t places, uint64_t copy_room, const PlaceOf& place_of) {
        return search_.credit(graph_, scope_, length_, searchers_, places, copy_room, place_of);
    }

    const OrderedCopy& graph_;
    const uint32_t length_;
    const Symmetry symmetry_;
    Scope scope_;
    Search search_;
    std::vector<TopSearcher<Rule>> searchers_;
};

class CycleListing {
public:
    virtual ~CycleListing() = default;

    // Writes up to `room` cycles, in the caller's numbers, and returns how many. Fewer means the end.
    virtual size_t write(Vertex* out, size_t room) = 0;
};

// Lists all the cycles, or those through the one or two vertices of `through`, which are in the 2-core.
template <class Rule>
class SearchedCycles : public CycleListing {
public:
    SearchedCycles(const OrderedCopy& graph, const Request& request, uint32_t length,
                   const std::vector<Vertex>& through)
        : length_(length),
          scope_(scope_of(graph, through)),
          listing_(request, graph, scope_, length),
          sources_(graph.n, Fill::anything) {
        const Team& team = listing_.search.team;
        listing_.searchers = per_worker<TopSearcher<Rule>>(team, graph, graph, scope_, length);
        listing_.ledgers = per_worker<CycleWriter>(team, listing_.searchers[0].join.most_halves, length);
        for (Vertex v = 0; v < graph.source.n; ++v) {
            if (graph.number_of(v) < graph.n) sources_[graph.number_of(v)] = v;
        }
    }

    size_t write(Vertex* out, size_t room) override {
        size_t written = 0;
        while (written < room * length_ && (waiting_.size > 0 || (waiting_ = listing_.next()).size > 0)) {
            const size_t size = std::min(waiting_.size, room * length_ - written);
            for (const Vertex v : Row{waiting_.first, size}) out[written++] = sources_[v];
            waiting_ = {waiting_.first + size, waiting_.size - size};
        }
        listing_.search.team.dismiss();
        return written / length_;
    }

private:
    static Scope scope_of(const OrderedCopy& graph, const std::vector<Vertex>& through) {
        Scope scope;
        if (through.size() > 0) scope.roots = {graph.number_of(through[0])};
        if (through.size() > 1) scope.second = graph.number_of(through[1]);
        return scope;
    }

    const uint32_t length_;
    const Scope scope_;
    SearchListing<TopSearcher<Rule>, CycleWriter> listing_;
    Buffer<Vertex> sources_;
    Row waiting_{};
};

}  // namespace fourcycle
