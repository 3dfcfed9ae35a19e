// The count of each vertex: the sum of its credits as an endpoint, as a middle and as a top. Until the
// end, only the sum over each family is right.
#pragma once

#include "counts/inner_cycles.hpp"
#include "counts/top_credits.hpp"
#include "ranked/graph.hpp"
#include "search/walk.hpp"

FOURCYCLE_BEGIN_PATH

class alignas(kCacheLine) VertexLedger : public Needs {
public:
    using Needed = VertexLedger;
    static constexpr bool kRuns = true;

    TopCredits tops;

    VertexLedger(const Job& job, const Index& index, Tally<uint64_t>& vertices, Tally<uint64_t>& by_top)
        : tops(job, index, by_top),
          graph_(job.graph),
          vertices_(vertices),
          masked_(index.mask_count
                      ? std::min<size_t>(index.band.width + kHubs, MaskRange::kMostBlocks * kHubs)
                      : 0,
                  Fill::anything) {}

    template <class Endpoint>
    FOURCYCLE_INLINE void credit(const Endpoint& endpoint) {
        if (endpoint.cycles == 0) return;
        const Segment& segment = endpoint.segment;
        vertices_.add(segment.y, segment.twins * endpoint.cycles);
        const uint64_t most =
            2 * segment.twins * std::min(endpoint.cycles, pairs_among(graph_.degree(segment.y)));
        tops.add(endpoint, most, [&](const auto add_to_top) FOURCYCLE_LAMBDA {
            const uint64_t twins = segment.twins;
            const auto* const counters = endpoint.counters;
            if (endpoint.used > 0) {
                // The counters of a cut endpoint are all in use, and stand for all its wedges.
                const auto* const wedges =
                    Endpoint::kIsCut ? counters : reinterpret_cast<decltype(counters)>(masked_.data());
                credit_range(wedges, counters, endpoint.used, twins, add_to_top);
            }
            endpoint.for_each_segment([&](const Segment& part) FOURCYCLE_LAMBDA {
                const uint64_t times = Endpoint::kIsCut ? 0 : twins;
                if (times == 1) {
                    endpoint.sum_wedges([=](Vertex top, uint32_t counter) { add_to_top(top, counter - 1); });
                } else {
                    endpoint.sum_wedges(
                        [=](Vertex top, uint32_t counter) { add_to_top(top, times * (counter - 1)); });
                }
                credit_middles(endpoint, part);
            });
        });
    }

    template <class Counter>
    FOURCYCLE_INLINE void note_masked(const Counter* counters, Vertex used) {
        std::memcpy(masked_.data(), counters, used * sizeof(Counter));
    }

private:
    template <class Counter, class AddToTop>
    FOURCYCLE_LOOP static void credit_range(const Counter* wedges, const Counter* counters, size_t size,
                                            uint64_t twins, const AddToTop add_to_top) {
        // The product of two bytes has 16 bits, of which a vector holds twice as many.
        using Product = std::conditional_t<sizeof(Counter) == 1, uint16_t,
                                           std::conditional_t<sizeof(Counter) == 2, uint32_t, uint64_t>>;
        const auto doubled = [=](size_t top) {
            return Product(Product(wedges[top]) * Product(counters[top] - 1u));
        };
        if (twins == 1) {
            for (size_t top = 0; top < size; ++top) add_to_top(top, doubled(top));
        } else {
            for (size_t top = 0; top < size; ++top) add_to_top(top, twins * doubled(top));
        }
    }

    template <class Endpoint>
    FOURCYCLE_INLINE void credit_middles(const Endpoint& endpoint, const Segment& part) {
        uint32_t* const cycles = endpoint.cycles_of_runs(part);
        if (part.masked.size() > 0) {
            auto& gatherer = endpoint.gatherer;
            gatherer.blocks.add_cycles_of_runs(gatherer.wedges, part, endpoint.counters, cycles);
        }
        const Vertex* const middles = graph_.row(part.y).first + part.neighbors.begin;
        const uint64_t twins = part.twins;
        vertices_.add_each(part.neighbors.size(),
                           [=](size_t run) { return Addition<uint64_t>{middles[run], twins * cycles[run]}; });
    }

    const Csr graph_;
    Tally<uint64_t>& vertices_;
    Buffer<uint16_t> masked_;  // The masked wedges to each top, in the width of the counters.
};

// Adds to the count of each vertex what a ledger with `TopCredits` finds.
template <class Ledger>
void count_per_vertex(RankedGraph& graph) {
    Job& job = graph.job;
    Tallies<uint64_t> vertices(job.output.counts, job.graph.n, job.team, job.plan.copy_room / 2);
    const Families families(job, graph.ranking);
    for_inner_cycles(job, graph.ranking, families, [&](unsigned worker, const InnerCycles& inner) {
        inner.credit_vertices(vertices.of(worker));
    });
    graph.for_each_band([&](const Index& index, double fraction) {
        const Band band = index.band;
        const Buffer<uint64_t> by_top(band.width + kHubs, Fill::zeros);
        Tallies<uint64_t> tops(by_top.data(), band.width + kHubs, job.team, job.plan.copy_room / 2);
        std::vector<Ledger> ledgers;
        ledgers.reserve(job.team.size());
        for (unsigned worker = 0; worker < job.team.size(); ++worker) {
            ledgers.emplace_back(job, index, vertices.of(worker), tops.of(worker));
        }
        job.team.expect(fraction);
        search_wedges(job, index, families, ledgers);
        job.team.run(ledgers.size(), [&](unsigned, size_t worker) { ledgers[worker].tops.hand_over(); });
        tops.merge(job.team);
        job.sweep([&](unsigned, const Slice& slice) {
            for (Vertex v = slice.first; v < slice.last; ++v) {
                const Vertex top = graph.ranking[v] - band.first;
                if (top < band.width) job.output.counts[v] += by_top[top] / 2;
            }
        });
    });
    vertices.merge(job.team);
    families.for_each([&](unsigned, Family family) {
        share_equally(family, [&](Vertex twin) -> uint64_t& { return job.output.counts[twin]; });
    });
}

FOURCYCLE_END_PATH
