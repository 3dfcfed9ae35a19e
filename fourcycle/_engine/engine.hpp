// The engine's entry points: plan a count, and then run it or split it into tasks for other machines.
// docs/engine.md explains the method, and has a glossary of the words that these files use.
#pragma once

#include "counts/in_place.hpp"
#include "kernels.hpp"
#include "plan/planner.hpp"
#ifdef FOURCYCLE_X86
#include "simd/x86.hpp"
#endif

namespace fourcycle {

// Those that this processor can run, from the slowest to the fastest.
inline std::vector<const Kernels*> usable_paths() {
    std::vector<const Kernels*> paths{&kPortableKernels};
#ifdef FOURCYCLE_X86
    if (x86::has_avx2()) paths.push_back(&kAvx2Kernels);
    if (x86::has_avx512()) paths.push_back(&kAvx512Kernels);
#endif
    return paths;
}

// One count, from its plan to its result.
struct Counting {
    Mode mode = Mode::total;
    const Kernels* path = nullptr;
    Request request;
    Workload workload;
    Plan plan;

    void choose_plan(Strategy strategy) {
        workload = workload_of(mode, request.graph, path->hubs_per_mask);
        plan = Planner(request, workload, strategy).choose();
    }

    // If the plan asks for a scratch file, `output.entry_credits` maps one of zeros.
    Outcome run(Output output, Kept& kept) const {
        Buffer<uint8_t> buffer;
        if (plan.credit_place == CreditPlace::buffer) {
            buffer = Buffer<uint8_t>(request.graph.entries() * (plan.wide_counts ? 8 : 4), Fill::zeros);
            output.entry_credits = buffer.data();
        } else if (plan.credit_place == CreditPlace::result) {
            output.entry_credits = output.counts;
        }

        Job job(request, workload, plan, output);
        switch (plan.strategy) {
            case Strategy::ranked:
                path->count(job, kept, mode);
                break;
            case Strategy::flat:
                count_in_place<true>(job, mode);
                break;
            case Strategy::in_place:
                count_in_place<false>(job, mode);
                break;
            case Strategy::any:
                throw std::invalid_argument("no strategy fits the budget");
        }
        job.outcome.threads = job.team.started();
        return job.outcome;
    }

    // The other algorithms on the ranked graph. Each is described where it is defined.
    Listing* new_listing() const { return path->new_listing(request, workload, plan); }

    bool peel_wings(Output output, Kept& kept, const uint8_t* is_open, uint32_t first_level,
                    uint64_t index_bytes) const {
        Job job(request, workload, plan, output);
        return path->peel_wings(job, kept, is_open, first_level, index_bytes);
    }

    void remove_chorded(Output output, Kept& kept) const {
        Job job(request, workload, plan, output);
        path->remove_chorded(job, kept, mode);
    }

    void count_vertex_orbits(Output output, Kept& kept, bool has_sides, const uint64_t* cycles) const {
        Job job(request, workload, plan, output);
        path->count_vertex_orbits(job, kept, has_sides, cycles);
    }

    void count_edge_orbits(Output output, Kept& kept, bool has_sides) const {
        Job job(request, workload, plan, output);
        path->count_edge_orbits(job, kept, has_sides);
    }

    // Values for `Request::first` and `last` that cut the work into at most `tasks` tasks. Their counts add
    // up to the whole, as long as each is run with this plan's strategy.
    std::vector<Vertex> split(unsigned tasks) const {
        Job job(request, workload, plan);
        if (plan.strategy == Strategy::ranked)
            return Bands(job, Ranking(job.graph, job.sweep, job.team)).split(tasks);
        std::vector<Vertex> cuts;
        Vertex last_cut = 0;
        for (size_t task = 1; task < tasks && job.sweep.size() > 0; ++task) {
            const Vertex cut = job.sweep[task * job.sweep.size() / tasks].first;
            if (cut > last_cut) cuts.push_back(cut);
            last_cut = cut;
        }
        return cuts;
    }
};

}  // namespace fourcycle
