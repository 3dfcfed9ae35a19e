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
    static constexpr bool kRepeatedTops = true;

    TopCredits tops;

    VertexLedger(const Job& job, const Index& index, Tally<uint64_t>& vertices, Tally<uint64_t>& by_top)
        : tops(job, index, by_top),
          graph_(job.graph),
          vertices_(vertices),
          repeated_(most_wedges_in_segment(job, index) + kMostLanes, Fill::anything),
          chosen_(most_wedges_in_segment(job, index) + kMostLanes, Fill::anything) {}

    template <class Endpoint>
    FOURCYCLE_INLINE void credit(const Endpoint& endpoint) {
        if (endpoint.cycles == 0) return;
        vertices_.add(endpoint.segment.y, endpoint.segment.twins * endpoint.cycles);
        credit_tops(endpoint);
        endpoint.for_each_segment([&](const Segment& part)
                                      FOURCYCLE_LAMBDA { credit_middles(endpoint, part); });
    }

private:
    // The product of two bytes has 16 bits, of which a vector holds twice as many.
    template <class Counter>
    FOURCYCLE_INLINE static auto twice_pairs(Counter wedges) {
        using Product = std::conditional_t<sizeof(Counter) == 1, uint16_t,
                                           std::conditional_t<sizeof(Counter) == 2, uint32_t, uint64_t>>;
        return Product(Product(wedges) * Product(wedges - 1u));
    }

    template <class Endpoint>
    FOURCYCLE_INLINE void credit_tops(const Endpoint& endpoint) {
        const Segment& segment = endpoint.segment;
        const uint64_t twins = segment.twins;
        const auto amount_of = [=, counters = endpoint.counters](Vertex counter) {
            return twins * twice_pairs(counters[counter]);
        };
        const Row all = endpoint.repeated_tops(repeated_.data());
        const auto repeated_among = [&](Span counters) FOURCYCLE_LAMBDA {
            return Row{chosen_.data(), copy_where(all.first, all.first, all.size, counters, chosen_.data())};
        };
        const Vertex near_tops = endpoint.gatherer.near_tops;
        const bool has_far = segment.window.size() > near_tops;
        const uint64_t most = 2 * twins * std::min(endpoint.cycles, pairs_among(graph_.degree(segment.y)));
        tops.add_to_near(endpoint, most, [&](const auto add) FOURCYCLE_LAMBDA {
            if (endpoint.used > 0) credit_range(endpoint.counters, endpoint.used, twins, add);
            const bool is_all = !has_far & (endpoint.used == 0);
            for (const Vertex top : is_all ? all : repeated_among({endpoint.used, near_tops}))
                add(top, amount_of(top));
        });
        if (has_far) tops.add_to_far(endpoint, repeated_among(Span::from(near_tops)), amount_of);
    }

    template <class Counter, class Add>
    FOURCYCLE_LOOP static void credit_range(const Counter* counters, size_t size, uint64_t twins,
                                            const Add add) {
        if (twins == 1) {
            for (size_t top = 0; top < size; ++top) add(top, twice_pairs(counters[top]));
        } else {
            for (size_t top = 0; top < size; ++top) add(top, twins * twice_pairs(counters[top]));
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
    Buffer<Vertex> repeated_;
    Buffer<Vertex> chosen_;  // Some of those.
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
                const Vertex top = graph.ranking.place_of(v) - band.first;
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
