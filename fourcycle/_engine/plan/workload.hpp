// A workload is all that the planner and the ranked graph know about an algorithm: what its work
// costs, and what memory it needs. docs/engine.md has a picture of that memory.
#pragma once

#include <cmath>
#include <optional>

#include "core/sweep.hpp"
#include "plan/costs.hpp"
#include "ranked/heads.hpp"

namespace fourcycle {

constexpr unsigned kHubs = 512;  // In a block.
// The walk counts wedges in bytes, unless the endpoint has at least this degree.
constexpr Vertex kHeavyDegree = 256;

// A batch takes no further row once it has this many pieces or masks.
constexpr size_t kBatch = 1024;
// It cuts a row only at its full size, which is at least this. A local count gathers a cut row twice.
constexpr size_t kLeastFullBatch = 2 * kBatch;

struct Workload {
    RankedCosts ranked{};
    std::optional<InPlaceCosts> in_place;  // Absent if the algorithm needs the ranked graph.
    bool in_place_is_serial = false;       // In degree order, it writes to the counts of other vertices.
    bool can_merge_twins = false;          // Its ledger can count for a whole family at once.

    // Its own arrays, beside those that every ranked algorithm has.
    uint64_t bytes_per_slot = 0;
    uint64_t bytes_per_top = 0;         // For each worker.
    uint64_t bytes_per_cached_top = 0;  // Likewise, in a band whose counters stay in the cache.
    uint64_t bytes_per_entry = 0;
};

// The working memory of each strategy, in bytes.
struct Footprint {
    const Csr& graph;
    const Workload& workload;

    // An array with one 32-bit word for each vertex.
    uint64_t vertex_array() const { return sizeof(uint32_t) * uint64_t(graph.n); }

    uint64_t entry_credits() const { return workload.bytes_per_entry * graph.entries(); }

    // For each worker.
    static uint64_t batches(uint64_t full_size) {
        constexpr uint64_t kWordsPerItem = 32;
        return sizeof(uint32_t) * kWordsPerItem * full_size;
    }

    uint64_t families() const { return sizeof(bool) * uint64_t(graph.n); }

    uint64_t in_place(unsigned threads) const { return threads * vertex_array(); }

    // What the ranked strategy needs however narrow its bands are.
    uint64_t ranked(unsigned threads, uint64_t grain) const {
        const uint64_t ranks_and_heads = 2 * vertex_array();
        const uint64_t slices = (graph.entries() + graph.n) / grain + 1;
        const uint64_t slice_table = 2 * slices * sizeof(Slice);  // A vector may be half empty.
        return ranks_and_heads + slice_table + threads * worker_buffers(grain);
    }

    // A band of `width` tops whose index has `slots` slots. `heavy` of the tops need a 32-bit counter.
    uint64_t band(uint64_t slots, uint64_t width, uint64_t heavy, unsigned threads) const {
        const uint64_t index = slots * (sizeof(Vertex) + workload.bytes_per_slot);
        const uint64_t counters = width * sizeof(uint8_t) + heavy * sizeof(uint32_t);
        const uint64_t own = width * workload.bytes_per_top +
                             std::min<uint64_t>(width, kCachedBytes) * workload.bytes_per_cached_top;
        const uint64_t unpacked_heads = slots > Heads::kMostPackedSlots ? vertex_array() : 0;
        return index + unpacked_heads + threads * (counters + own);
    }

    // One band of all the ranks, at most: a slot for each edge, and one to end each list.
    uint64_t whole_band(unsigned threads) const {
        return band(graph.edges() + graph.n, graph.n, graph.entries() / kHeavyDegree, threads);
    }

    // The band of one top: each of its neighbours has a list of that top and an end.
    uint64_t thinnest_band(Vertex degree, unsigned threads) const {
        return band(2 * uint64_t(degree), 1, 1, threads);
    }

private:
    uint64_t worker_buffers(uint64_t grain) const {
        constexpr uint64_t kStackBytes = 1 << 16;
        constexpr uint64_t kWordsPerSliceItem = 4;  // To build the lists or the masks of a slice.
        constexpr uint64_t kListsInHand = 6;
        // Superiors have degrees no lower than their number, so a list is no longer than about the root
        // of the number of entries. The margin allows for the width of a bin of degrees.
        const auto longest_list = uint64_t(1.1 * std::sqrt(double(graph.entries()))) + 64;
        const uint64_t words = kWordsPerSliceItem * grain + kListsInHand * longest_list;
        return kStackBytes + sizeof(uint32_t) * words +
               batches(std::min<uint64_t>(kLeastFullBatch, graph.edges()));
    }
};

}  // namespace fourcycle
