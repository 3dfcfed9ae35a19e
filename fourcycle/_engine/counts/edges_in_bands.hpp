// The count of each edge, a band at a time. An edge has a slot only in the band of its top, but it is the
// first edge of wedges in the earlier bands too. So it collects credits in three places:
//   - in its slot, for the wedges in which it joins the middle to the top;
//   - in each of its two entries, for the wedges in which it joins that entry's row, as the endpoint,
//     to the middle.
#pragma once

#include "counts/entry_credits.hpp"
#include "counts/inner_cycles.hpp"
#include "counts/slot_credits.hpp"
#include "ranked/edge_map.hpp"
#include "ranked/graph.hpp"

FOURCYCLE_BEGIN_PATH

template <class Count>
class alignas(kCacheLine) EntryLedger : public SlotNeeds {
public:
    SlotCredits<Count> second_edges;

    EntryLedger(Tally<Count>& tally, const Job& job, const Index& index)
        : second_edges(index, tally),
          graph_(job.graph),
          credits_(static_cast<Count*>(job.output.entry_credits)) {}

    template <class Endpoint>
    FOURCYCLE_INLINE void credit(const Endpoint& endpoint) {
        if (endpoint.cycles == 0) return;
        endpoint.for_each_segment([&](const Segment& part) FOURCYCLE_LAMBDA {
            const uint32_t* const cycles = second_edges.credit(endpoint, part);
            // The rows of a family are all alike.
            for (Vertex twin = part.y; twin < part.y + part.twins; ++twin) {
                Count* const credits = credits_ + graph_.offset(twin) + part.neighbors.begin;
                for (size_t run = 0, runs = part.neighbors.size(); run < runs; ++run)
                    credits[run] += cycles[run];
            }
        });
    }

private:
    const Csr graph_;
    Count* credits_;
};

// Adds up the three credits of each edge whose top is in the band. Later bands add nothing to those.
template <class Count>
void write_edges(Job& job, const Index& index, Count* slot_credits) {
    Count* const entry_credits = static_cast<Count*>(job.output.entry_credits);
    const auto maps = per_worker<EdgeMap>(job.team, job, index);

    // The credit of the later entry moves to the slot.
    std::vector<uint64_t> first_edges(job.sweep.size() + 1);
    job.sweep([&](unsigned worker, const Slice& slice) {
        first_edges[slice.number + 1] = maps[worker].template for_each<Entries::later>(
            slice, EdgeMap::every_row, [=](MappedEdge edge) FOURCYCLE_LAMBDA {
                if (edge.slot != Index::kEmptyList) slot_credits[edge.slot] += entry_credits[edge.entry];
            });
    });
    std::partial_sum(first_edges.begin(), first_edges.end(), first_edges.begin());

    // The slot and the earlier entry then hold the whole count.
    const bool result_is_borrowed = job.plan.credit_place == CreditPlace::result;
    const Stream result = result_is_borrowed ? Stream() : job.result_stream(job.graph.edges());
    job.sweep([&](unsigned worker, const Slice& slice) {
        uint64_t* const counts = job.output.counts + first_edges[slice.number];
        maps[worker].template for_each<Entries::earlier>(
            slice, EdgeMap::every_row, [=](MappedEdge edge) FOURCYCLE_LAMBDA {
                const Count count = entry_credits[edge.entry] + slot_credits[edge.slot];
                if (result_is_borrowed) {
                    entry_credits[edge.entry] = count;
                } else {
                    counts[edge.edge] = count;
                }
            });
        result.passed(first_edges[slice.number], first_edges[slice.number + 1]);
    });
}

template <class Count>
void count_per_edge_in_bands(RankedGraph& graph) {
    Job& job = graph.job;
    const Families families(job, graph.ranking);
    for_inner_cycles(job, graph.ranking, families, [&](unsigned, const InnerCycles& inner) {
        Count* const credits =
            static_cast<Count*>(job.output.entry_credits) + job.graph.offset(inner.eldest());
        const size_t degree = job.graph.degree(inner.eldest());
        inner.credit_edges([=](size_t place, Vertex) {
            return [=](Vertex twin, uint64_t cycles) { credits[twin * degree + place] += Count(cycles); };
        });
    });
    graph.for_each_band([&](const Index& index, double fraction) {
        job.team.expect(fraction);
        write_edges(job, index, credit_slots<EntryLedger, Count>(job, index, families).data());
    });
    // The cycles of a task's tops also hold edges whose own tops come after the task.
    graph.for_each_later_band([&](const Index& index, double) {
        write_edges(job, index, Buffer<Count>(index.slots, Fill::zeros).data());
    });
    if (job.plan.credit_place == CreditPlace::result) write_entry_credits<Count>(job);
}

FOURCYCLE_END_PATH
