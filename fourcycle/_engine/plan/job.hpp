// A job holds a request and its plan, together with the threads that do it.
#pragma once

#include "core/request.hpp"
#include "core/sweep.hpp"
#include "plan/plan.hpp"

namespace fourcycle {

struct Outcome {
    Total total;
    unsigned threads = 1;
    unsigned bands = 0;
    uint64_t masks = 0;
};

// Where a job writes. Both arrays start as zeros, and either may be absent.
struct Output {
    uint64_t* counts = nullptr;     // One for each vertex or edge.
    void* entry_credits = nullptr;  // One for each entry.
    bool is_mapped = false;         // The counts lie in a shared mapping of a file.
};

struct Job {
    const Request request;
    const Workload workload;
    const Plan plan;
    const Csr graph;
    const Output output;
    const Streams streams;
    Team team;
    const Sweep sweep;
    Outcome outcome;

    Job(const Request& asked, const Workload& work, const Plan& planned, const Output& destination = {})
        : request(asked),
          workload(work),
          plan(planned),
          graph(asked.graph),
          output(destination),
          streams(choose_streams()),
          team(plan.threads, request.monitor),
          sweep(graph, streams, team, plan.grain) {}

    // The result as `rows` rows of `width` counts. Its pages are dropped only if it is mapped.
    Stream result_stream(uint64_t rows, size_t width = 1) const {
        return output.is_mapped ? Stream(output.counts, rows, width * sizeof(uint64_t)) : Stream();
    }

private:
    Streams choose_streams() const {
        Streams chosen = plan.streamed ? Streams(graph) : Streams();
        const bool credits_are_mapped = plan.credit_place == CreditPlace::scratch ||
                                        (plan.credit_place == CreditPlace::result && output.is_mapped);
        if (credits_are_mapped && output.entry_credits) {
            chosen.entry_credits = Stream(output.entry_credits, graph.entries(), plan.wide_counts ? 8 : 4);
        }
        return chosen;
    }
};

}  // namespace fourcycle
