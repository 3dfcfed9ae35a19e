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
          last_rank_(ranking[family.eldest] + family.size - 1),
          is_joined_(family.is_joined(graph)) {
        for (const Vertex v : graph.row(family.eldest)) inferiors_ += is_inferior(v);
    }

    uint64_t total() const {
        uint64_t cycles = 0;
        for (Vertex top = 0; top < family_.size; ++top) cycles += endpoints(top) * pairs_among(wedges(top));
        return cycles;
    }

    // The eldest gets the credits of all the twins.
    void credit_vertices(Tally<uint64_t> vertices) const {
        if (inferiors_ == 0 && !is_joined_) return;
        uint64_t of_inferior = 0;
        for (Vertex top = 0; top < family_.size; ++top) of_inferior += endpoints(top) * cycles_of_wedge(top);
        for (const Vertex v : graph_.row(family_.eldest)) {
            if (is_inferior(v)) vertices.add(v, of_inferior);
        }
        vertices.add(family_.eldest, 4 * total() - inferiors_ * of_inferior);
    }

    // Each edge of these cycles joins a middle to a top or an endpoint, in whose row it is credited.
    template <class Count>
    void credit_entries(Count* entry_credits) const {
        if (inferiors_ == 0 && !is_joined_) return;
        const Row row = graph_.row(family_.eldest);
        // For each twin, the cycles that a middle gives it as an endpoint, from all the tops before it.
        std::vector<uint64_t> as_endpoint(family_.size);
        for (Vertex twin = 1; twin < family_.size; ++twin) {
            as_endpoint[twin] = as_endpoint[twin - 1] + cycles_of_wedge(twin - 1);
        }
        for (Vertex twin = 0; twin < family_.size; ++twin) {
            const uint64_t first_entry = graph_.offset(family_.eldest + twin);
            const uint64_t to_inferior = as_endpoint[twin] + endpoints(twin) * cycles_of_wedge(twin);
            for (uint64_t entry = first_entry; entry < first_entry + row.size; ++entry) {
                const Vertex middle = graph_.neighbors[entry];
                uint64_t credit = value_if(is_inferior(middle), to_inferior);
                if (family_.has(middle)) {
                    // A later twin is like an inferior, but is one endpoint less. An earlier one is a
                    // middle only for the tops before it.
                    const Vertex other = middle - family_.eldest;
                    credit = other > twin ? to_inferior - cycles_of_wedge(twin) : as_endpoint[other];
                }
                entry_credits[entry] += Count(credit);
            }
        }
    }

private:
    bool is_inferior(Vertex neighbor) const { return ranking_[neighbor] > last_rank_; }

    uint64_t endpoints(Vertex top) const { return family_.size - 1 - top; }

    // To this top, from each of its endpoints.
    uint64_t wedges(Vertex top) const {
        return inferiors_ + (is_joined_ ? left_after<uint64_t>(endpoints(top), 1) : 0);
    }
    uint64_t cycles_of_wedge(Vertex top) const { return left_after<uint64_t>(wedges(top), 1); }

    const Csr& graph_;
    const Ranking& ranking_;
    const Family family_;
    const Vertex last_rank_;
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
