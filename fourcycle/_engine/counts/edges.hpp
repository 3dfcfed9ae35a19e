// The count of each edge, from a whole index. All its credits go to its slot, both where it is the first
// edge of a wedge and where it is the second. The walk finds the slot of each entry on its way, and leaves
// it in the result, where one last pass replaces it by the count.
// `Count` is wide enough for the count of any edge.
#pragma once

#include "counts/inner_cycles.hpp"
#include "counts/slot_credits.hpp"
#include "ranked/edge_map.hpp"
#include "ranked/graph.hpp"
#include "search/first_edges.hpp"

FOURCYCLE_BEGIN_PATH

template <class Count>
class alignas(kCacheLine) EdgeLedger : public SlotNeeds {
public:
    SlotCredits<Count> second_edges;

    EdgeLedger(Tally<Count>& tally, const Job& job, const Index& index,
               const std::vector<uint64_t>& first_edges)
        : second_edges(index, tally),
          graph_(job.graph),
          index_(index),
          result_(job.output.counts),
          stream_(job.result_stream(graph_.edges())),
          first_edges_(first_edges),
          tally_(tally),
          slots_(std::min<uint64_t>(job.plan.full_batch, graph_.edges()) + 1, Fill::anything) {}

    void begin(const Slice& slice) {
        next_row_ = slice.first;
        next_edge_ = first_edges_[slice.number];
        stream_.passed(first_edges_[left_after<size_t>(slice.number, 1)], next_edge_);
    }

    template <class Endpoint>
    FOURCYCLE_INLINE void credit(const Endpoint& endpoint) {
        move_to(endpoint.segment.y);
        endpoint.for_each_segment([&](const Segment& part) FOURCYCLE_LAMBDA {
            find_slots(endpoint.gatherer.wedges, part);
            if (endpoint.cycles == 0) return;
            const uint32_t* const cycles = second_edges.credit(endpoint, part);
            if (part.twins > 1) return credit_first_edges_of_family(part, cycles);
            Tally<Count>& tally = tally_;
            const uint32_t* const slots = slots_.data();
            for (size_t run = 0, runs = part.neighbors.size(); run < runs; ++run)
                tally.add(slots[run], cycles[run]);
        });
    }

private:
    // An endpoint comes again for each of its windows.
    FOURCYCLE_INLINE void move_to(Vertex y) {
        if (y >= next_row_) first_edge_of_row_ = next_edge_ + graph_.earlier_entries(next_row_, y);
        next_edge_ = first_edge_of_row_;
        next_row_ = y + 1;
    }

    FOURCYCLE_LOOP void find_slots(const Wedges<SlotNeeds>& wedges, const Segment& part) {
        const Vertex y = part.y;
        const Vertex* const middles = graph_.row(y).first + part.neighbors.begin;
        uint32_t* const slots = slots_.data();
        uint64_t* next = result_ + next_edge_;
        for_each_first_edge(wedges, part, [&](size_t run, uint32_t slot) FOURCYCLE_LAMBDA {
            slots[run] = slot;
            if (y < middles[run]) *next++ = slot;
        });
        next_edge_ = uint64_t(next - result_);
    }

    FOURCYCLE_LOOP void credit_first_edges_of_family(const Segment& part, const uint32_t* cycles) {
        const Family family{part.y, part.twins};
        const Vertex* const middles = graph_.row(part.y).first + part.neighbors.begin;
        const uint32_t own_start = index_.start_of(part.y);
        const uint32_t own_size = count_below(&index_.tops[own_start], kEndOfList);
        for (size_t run = 0; run < part.neighbors.size(); ++run) {
            if (cycles[run] == 0) continue;
            const uint32_t slot = slots_[run];
            if (slot - own_start <= own_size) {
                for (Vertex twin = family.eldest; family.has(twin); ++twin) {
                    tally_.add(index_.start_of(twin) + (slot - own_start), cycles[run]);
                }
            } else if (family.has(middles[run])) {
                // Its list ends with the twins before it, and each of those edges is met from both its ends.
                for (Vertex i = 0; i < middles[run] - family.eldest; ++i)
                    tally_.add(slot + i, 2 * Count(cycles[run]));
            } else {
                for (Vertex i = 0; i < family.size; ++i) tally_.add(slot + i, cycles[run]);
            }
        }
    }

    const Csr graph_;
    const Index& index_;
    uint64_t* const result_;
    const Stream stream_;
    const std::vector<uint64_t>& first_edges_;
    Tally<Count>& tally_;
    Buffer<uint32_t> slots_;  // For each run of the segment in hand, that of its first edge.
    Vertex next_row_ = 0;
    uint64_t first_edge_of_row_ = 0;
    uint64_t next_edge_ = 0;
};

// Returns the count of each slot, and leaves the slot of each edge in the result.
template <class Count>
Buffer<Count> count_slots(RankedGraph& graph, const Index& index) {
    Job& job = graph.job;
    const std::vector<uint64_t> first_edges = job.sweep.first_edges(job.graph);
    const Families families(job, graph.ranking);
    job.team.expect(1);
    Buffer<Count> credits = credit_slots<EdgeLedger, Count>(job, index, families, first_edges);
    if (!families.any()) return credits;

    // No two families credit the same slot here: it is that of an edge whose top is in the family.
    for_inner_cycles(job, graph.ranking, families, [&](unsigned, const InnerCycles& inner) {
        inner.credit_edges([&](size_t, Vertex middle) {
            const uint32_t slot =
                index.start_of(middle) + count_below(index.list(middle), index.ranks[inner.eldest()]);
            return [&credits, slot](Vertex twin, uint64_t cycles) { credits[slot + twin] += Count(cycles); };
        });
    });
    const auto maps = per_worker<EdgeMap>(job.team, job, index);
    job.sweep([&](unsigned worker, const Slice& slice) {
        uint64_t* const slots = job.output.counts + first_edges[slice.number];
        maps[worker].template for_each<Entries::earlier>(
            slice, [&](Vertex u) FOURCYCLE_LAMBDA { return families.is_younger(u); },
            [=](MappedEdge edge) FOURCYCLE_LAMBDA { slots[edge.edge] = edge.slot; });
        job.result_stream(job.graph.edges()).passed(first_edges[slice.number], first_edges[slice.number + 1]);
    });
    return credits;
}

template <class Count>
void count_per_edge(RankedGraph& graph) {
    Job& job = graph.job;
    const Buffer<Count> credits = count_slots<Count>(graph, graph.whole_index());
    constexpr size_t kChunk = 1 << 14;
    constexpr size_t kAhead = 48;
    const uint64_t edges = job.graph.edges();
    const Stream result = job.result_stream(edges);
    job.team.run(divide_up(edges, kChunk), [&](unsigned, size_t chunk) {
        uint64_t* const counts = job.output.counts + chunk * kChunk;
        const size_t size = std::min<uint64_t>(kChunk, edges - chunk * kChunk);
        for (size_t i = 0; i < size; ++i) {
            prefetch(&credits[counts[std::min(i + kAhead, size - 1)]]);
            counts[i] = credits[counts[i]];
        }
        result.passed(chunk * kChunk, chunk * kChunk + size);
    });
}

FOURCYCLE_END_PATH
