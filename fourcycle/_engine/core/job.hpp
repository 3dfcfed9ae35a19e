// A request says what is asked of the engine, a plan says how it will be done, and a job holds both
// together with the threads that do it.
#pragma once

#include "core/sweep.hpp"
#include "plan/workload.hpp"

namespace fourcycle {

enum class Strategy {
    any,       // In a request, the planner chooses. In a plan, nothing fits the budget.
    flat,      // In place, in no order.
    in_place,  // In place, in degree order.
    ranked,
};

// Ways for a test to reach, on a small graph, what only large graphs would otherwise reach.
struct Overrides {
    bool tiny_slices = false;  // And every thread, however little work there is.
    int hub_blocks = -1;       // How many each band gets, unless this is negative.
    uint64_t band_bytes = 0;   // The room for each band, unless this is zero.
    uint64_t mask_bytes = 0;   // The room for a block's masks, unless this is zero.
    bool no_buffer = false;    // Keep the entry credits where a short budget would.
    bool no_copies = false;    // Make the workers contend for the tallies.
    bool scattered = false;    // Take the paths for a graph that outgrows the cache.
    bool unpacked = false;     // Keep the heads of lists as a band with very many slots would.
    bool twins = false;        // Merge twins, however few there are.
    uint64_t head_start = 0;   // Each worker's total starts from this, so that it can pass 2^64.
};

struct Request {
    Csr graph;
    Strategy strategy = Strategy::any;
    unsigned threads = 1;
    uint64_t budget = UINT64_MAX;            // In bytes.
    bool graph_exceeds_free_memory = false;  // So if it is mapped, the system cannot cache all of it.
    // A Dask task does only the work from `first` up to `last`. These are the ranks of tops in the
    // ranked strategy, and vertex numbers in the others.
    Vertex first = 0;
    Vertex last = UINT32_MAX;
    Overrides overrides;
    Monitor monitor;
};

// Where an edge count keeps its entry credits. See counts/entry_credits.hpp.
enum class CreditPlace { none, buffer, result, scratch };

struct Plan {
    Workload workload;
    Strategy strategy = Strategy::any;
    unsigned threads = 1;
    uint64_t grain = 0;  // The rows and entries in a slice.
    uint64_t room = 0;   // The bytes for a band, its masks and the copies of tallies.
    size_t full_batch = kLeastFullBatch;
    uint64_t least_bytes = 0;  // The smallest budget that some strategy fits.
    bool streamed = false;     // The graph's pages are dropped behind each sweep.
    CreditPlace credit_place = CreditPlace::none;
    bool scattered = false;  // A look-up by a neighbour's number is likely to miss the cache.
    bool merges_twins = false;
    Shape shape;
    Size size;
    double steps_per_edge = 0;  // The paper's average degeneracy, from a sample.
    double nanoseconds = 0;     // The estimated time.
};

struct Outcome {
    Total total;
    unsigned threads = 1;
    unsigned bands = 0;
    unsigned hub_blocks = 0;
    // The work that was done, for fitting the costs.
    Size size;
    Size hub_block_size;
};

// Where a job writes. Both arrays start as zeros, and either may be absent.
struct Output {
    uint64_t* counts = nullptr;     // One for each vertex or edge.
    void* entry_credits = nullptr;  // One for each entry, as wide as `Csr::count_bytes` says.
};

struct Job {
    const Request request;
    const Plan plan;
    const Csr graph;
    const Output output;
    const Streams streams;
    Team team;
    const Sweep sweep;
    Outcome outcome;

    Job(const Request& asked, const Plan& planned, const Output& destination = {})
        : request(asked),
          plan(planned),
          graph(asked.graph),
          output(destination),
          streams(choose_streams()),
          team(plan.threads, request.monitor),
          sweep(graph, streams, team, plan.grain) {
        outcome.threads = team.size();
        outcome.size = plan.size;
    }

    Total new_total() const { return {request.overrides.head_start, 0}; }
    uint64_t bytes_for_copies(uint64_t spare) const { return request.overrides.no_copies ? 0 : spare; }

private:
    Streams choose_streams() const {
        Streams chosen = plan.streamed ? Streams(graph) : Streams();
        if (plan.credit_place == CreditPlace::scratch && output.entry_credits) {
            chosen.entry_credits = Stream(output.entry_credits, graph.entries(), graph.count_bytes());
        }
        return chosen;
    }
};

}  // namespace fourcycle
