// A *family* is two or more twins with consecutive numbers, and so consecutive ranks. Web crawls and
// meshes are full of them.
//
// Swapping two twins changes nothing, so they have the same wedges to the tops that outrank their family.
// The search therefore visits only the first of them, the *eldest*, and its ledger counts for all. That
// leaves out the cycles whose top and endpoint are in one family. counts/inner_cycles.hpp has those.
#pragma once

#include "core/twins.hpp"
#include "plan/job.hpp"
#include "ranked/ranking.hpp"

namespace fourcycle {

struct Family {
    Vertex eldest;
    Vertex size;

    bool has(Vertex v) const { return v - eldest < size; }

    // Either each twin is a neighbour of all the others, or none is of any.
    bool is_joined(const Csr& graph) const {
        const Row row = graph.row(eldest);
        return std::find(row.begin(), row.end(), eldest + 1) != row.end();
    }
};

// Gives each twin an equal share of what a family was credited with. `credit_of(twin)` is a reference.
template <class CreditOf>
void share_equally(Family family, const CreditOf& credit_of) {
    uint64_t sum = 0;
    for (Vertex twin = family.eldest; family.has(twin); ++twin) sum += credit_of(twin);
    const auto share = std::decay_t<decltype(credit_of(0))>(sum / family.size);
    for (Vertex twin = family.eldest; family.has(twin); ++twin) credit_of(twin) = share;
}

class Families {
public:
    // The rows of a family start within one stretch of this many entries. So a worker never gets far
    // ahead of its slice, and a family's credits fit wherever those of one great hub would.
    static constexpr uint64_t kStretch = 1 << 17;

    // None.
    explicit Families(Job& job) : job_(job) {}

    // Finds none, unless the plan says that there are enough.
    Families(Job& job, const Ranking& ranking) : job_(job) {
        if (!job.plan.merges_twins) return;
        const Csr graph = job.graph;
        is_younger_ = Buffer<bool>(size_t(graph.n) + 1, Fill::zeros);
        job.sweep([&](unsigned, const Slice& slice) {
            for (Vertex v = slice.first; v < slice.last; ++v) {
                if (!is_younger_twin(graph, v)) continue;
                const bool starts_stretch = graph.offset(v) / kStretch != graph.offset(v - 1) / kStretch;
                // A task must treat all the twins of a family alike.
                const bool starts_task = ranking[v] == job.request.first || ranking[v] == job.request.last;
                is_younger_[v] = !starts_stretch && !starts_task;
            }
        });
    }

    bool any() const { return is_younger_.data() != nullptr; }

    bool is_younger(Vertex v) const { return is_younger_[v]; }

    // How many endpoints v stands for. That is none if it is a younger twin.
    FOURCYCLE_INLINE Vertex endpoints_of(Vertex v) const {
        if (is_younger_[v]) return 0;
        Vertex size = 1;
        while (is_younger_[size_t(v) + size]) ++size;
        return size;
    }

    // Calls visit(worker, family) for each family.
    template <class Visit>
    void for_each(const Visit& visit) const {
        if (!any()) return;
        job_.sweep([&](unsigned worker, const Slice& slice) {
            for (Vertex v = slice.first; v < slice.last; ++v) {
                const bool is_eldest = !is_younger_[v] & is_younger_[size_t(v) + 1];
                if (is_eldest) visit(worker, Family{v, endpoints_of(v)});
            }
        });
    }

private:
    Job& job_;
    Buffer<bool> is_younger_;
};

}  // namespace fourcycle
