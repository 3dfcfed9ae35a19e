// The *inner* cycles of a family are those whose top and endpoint both belong to it. They need no search.
//
// Number the twins from 0, by rank. Twin i is the top for each later twin. Between those two, the middles
// are the family's *inferiors*, which are the neighbours that it outranks. If the twins are joined to each
// other, then the other twins after i are middles too.
#pragma once

#include "core/tallies.hpp"
#include "ranked/families.hpp"

namespace fourcycle {

class InnerCycles {
public:
    InnerCycles(const Csr& graph, const Ranking& ranking, Family family)
        : graph_(graph),
          ranking_(ranking),
          family_(family),
          first_inferior_(ranking.superiors_below(graph, family.eldest + family.size - 1) +
                          !ranking.is_apart()),
          is_joined_(family.is_joined(graph)) {
        for (const Vertex v : graph.row(family.eldest)) inferiors_ += is_inferior(v);
    }

    Vertex eldest() const { return family_.eldest; }

    uint64_t total() const {
        uint64_t cycles = 0;
        for (Vertex top = 0; top < family_.size; ++top) cycles += endpoints(top) * pairs_among(wedges(top));
        return cycles;
    }

    // The eldest gets the credits of all the twins.
    void credit_vertices(Tally<uint64_t>& vertices) const {
        if (inferiors_ == 0 && !is_joined_) return;
        uint64_t of_inferior = 0;
        for (Vertex top = 0; top < family_.size; ++top) of_inferior += endpoints(top) * cycles_of_wedge(top);
        for (const Vertex v : graph_.row(family_.eldest)) {
            if (is_inferior(v)) vertices.add(v, of_inferior);
        }
        vertices.add(family_.eldest, 4 * total() - inferiors_ * of_inferior);
    }

    // Each edge of these cycles joins a middle to a top or an endpoint. For each place in the rows of the
    // family, this calls for_place(place, middle), which returns a function credit(twin, cycles) for its
    // edges.
    template <class ForPlace>
    void credit_edges(const ForPlace& for_place) const {
        const Row row = graph_.row(family_.eldest);
        for (size_t place = 0; place < row.size; ++place) {
            const Vertex middle = row[place];
            const bool is_twin = family_.has(middle);
            if (!is_twin && !is_inferior(middle)) continue;
            const auto credit = for_place(place, middle);
            uint64_t as_endpoint =
                0;  // The cycles that one middle gives a twin, from all the tops before it.
            for (Vertex twin = 0; twin < (is_twin ? middle - family_.eldest : family_.size); ++twin) {
                const uint64_t to_inferior = as_endpoint + endpoints(twin) * cycles_of_wedge(twin);
                // A later twin is like an inferior, but is one endpoint less. It is also an endpoint itself,
                // with this twin as the middle, for the tops before that.
                credit(twin, is_twin ? to_inferior - cycles_of_wedge(twin) + as_endpoint : to_inferior);
                as_endpoint += cycles_of_wedge(twin);
            }
        }
    }

private:
    bool is_inferior(Vertex neighbor) const { return ranking_[neighbor] >= first_inferior_; }

    uint64_t endpoints(Vertex top) const { return family_.size - 1 - top; }

    // To this top, from each of its endpoints.
    uint64_t wedges(Vertex top) const {
        return inferiors_ + (is_joined_ ? left_after<uint64_t>(endpoints(top), 1) : 0);
    }
    uint64_t cycles_of_wedge(Vertex top) const { return left_after<uint64_t>(wedges(top), 1); }

    const Csr& graph_;
    const Ranking& ranking_;
    const Family family_;
    const Vertex first_inferior_;  // A rank.
    const bool is_joined_;
    uint64_t inferiors_ = 0;
};

// Calls visit(worker, inner_cycles) for each family whose ranks are among the tops of the request.
template <class Visit>
void for_inner_cycles(const Job& job, const Ranking& ranking, const Families& families, const Visit& visit) {
    families.for_each([&](unsigned worker, Family family) {
        const Vertex rank = ranking[family.eldest];
        if (rank < job.request.first || rank >= job.request.last) return;
        visit(worker, InnerCycles(job.graph, ranking, family));
    });
}

}  // namespace fourcycle
