// A workload is all that the planner and the ranked graph know about an algorithm: what its work
// costs, and what memory it needs. docs/engine.md has a picture of that memory.
#pragma once

#include <cmath>
#include <optional>

#include "core/outbox.hpp"
#include "core/sweep.hpp"
#include "core/units.hpp"
#include "plan/costs.hpp"

namespace fourcycle {

// The walk counts wedges in bytes, unless the endpoint has at least this degree.
constexpr Vertex kHeavyDegree = 256;
// The first tops of a band are *near*, and each has a counter of its own.
constexpr Vertex kNearTops = 1 << 18;
// In a band with more slots than this, each head takes two words.
constexpr uint64_t kMostPackedSlots = uint64_t(1) << 27;

// A batch takes no further row once it has this many pieces or runs.
constexpr size_t kBatch = 1024;
// It cuts a row only at its full size, which is at least this. A local count gathers a cut row twice.
constexpr size_t kLeastFullBatch = kBatch;

struct Workload {
    Terms ranked{};
    std::optional<InPlaceCosts> in_place;  // Absent if the algorithm needs the ranked graph.
    bool in_place_is_serial = false;       // In degree order, it writes to the counts of other vertices.
    bool can_merge_twins = false;          // Its ledger can count for a whole family at once.
    bool needs_whole_lists = true;         // Otherwise a list leaves out the tops that its masks hold.
    uint32_t hubs_per_mask = 0;

    // Its own arrays, beside those that every ranked algorithm has.
    uint64_t bytes_per_slot = 0;
    uint64_t bytes_per_top = 0;
    uint64_t bytes_per_entry = 0;  // In place, or with several bands.
};

// The working memory of each strategy, in bytes.
struct Footprint {
    const Csr& graph;
    const Workload& workload;

    // An array with one 32-bit word for each vertex.
    uint64_t vertex_array() const { return sizeof(uint32_t) * uint64_t(graph.n); }

    uint64_t entry_credits() const { return workload.bytes_per_entry * graph.entries(); }

    // Fewer stay in the cache if each has a credit beside it.
    Vertex near_tops() const { return workload.bytes_per_top ? kNearTops / 2 : kNearTops; }

    // For each worker.
    static uint64_t batches(uint64_t full_size) {
        constexpr uint64_t kWordsPerItem = 64;
        return sizeof(uint32_t) * kWordsPerItem * full_size;
    }

    uint64_t families() const { return sizeof(bool) * uint64_t(graph.n); }

    uint64_t in_place(unsigned threads) const { return threads * vertex_array(); }

    // What the ranked strategy needs however narrow its bands are.
    uint64_t ranked(unsigned threads, uint64_t grain) const {
        const uint64_t ranks_and_heads = 2 * vertex_array();
        const uint64_t slices = (graph.entries() + graph.n) / grain + 1;
        const uint64_t slice_table = 2 * slices * sizeof(Slice);  // A vector may be half empty.
        return ranks_and_heads + slice_table + threads * (worker_buffers(grain) + outboxes(threads));
    }

    // A band of `width` tops whose index has `slots` slots. `heavy` of the tops need a 32-bit counter.
    uint64_t band(uint64_t slots, uint64_t width, uint64_t heavy, unsigned threads) const {
        const uint64_t index = slots * (sizeof(Vertex) + workload.bytes_per_slot);
        const uint64_t unpacked_heads = slots > kMostPackedSlots ? vertex_array() : 0;
        // A worker has counters of three widths, and perhaps a credit, for each near top.
        const uint64_t own = std::min<uint64_t>(width, near_tops()) * (workload.bytes_per_top ? 9 : 5) +
                             std::min<uint64_t>(heavy, near_tops()) * sizeof(uint16_t);
        return index + unpacked_heads + width * workload.bytes_per_top + threads * own;
    }

    // One band of all the ranks, at most: a slot for each edge, and one to end each list.
    uint64_t whole_band(unsigned threads) const {
        return band(whole_slots(), graph.n, graph.entries() / kHeavyDegree, threads);
    }
    uint64_t whole_slots() const { return graph.edges() + graph.n + 2 * kMostLanes + 1; }

    // The band of one top: each of its neighbours has a list of that top and an end.
    uint64_t thinnest_band(Vertex degree, unsigned threads) const {
        return band(2 * uint64_t(degree), 1, 1, threads);
    }

private:
    uint64_t outboxes(unsigned threads) const {
        constexpr uint64_t kBytesInTwoMessages = 48;
        const bool has_tallies = workload.bytes_per_slot || workload.bytes_per_top;
        return has_tallies && threads > 1 ? regions_for(threads) * kBucket * kBytesInTwoMessages : 0;
    }

    uint64_t worker_buffers(uint64_t grain) const {
        constexpr uint64_t kStackBytes = 1 << 16;
        constexpr uint64_t kWordsPerSliceItem = 8;  // To build the lists of a slice.
        constexpr uint64_t kListsInHand = 8;
        // Superiors have degrees no lower than their number, so a list is no longer than about the root
        // of the number of entries. The margin allows for the width of a bin of degrees.
        const auto longest_list = uint64_t(1.1 * std::sqrt(double(graph.entries()))) + 64;
        const uint64_t words = kWordsPerSliceItem * grain + kListsInHand * longest_list;
        return kStackBytes + sizeof(uint32_t) * words +
               batches(std::min<uint64_t>(kLeastFullBatch, graph.edges()));
    }
};

}  // namespace fourcycle
