// The map from the caller's entries to the slots of an index, for the edges whose top is in its band.
// An edge's slot is found by a search for its top in the list of its lower end.
#pragma once

#include "ranked/index.hpp"
#include "ranked/lists.hpp"

FOURCYCLE_BEGIN_PATH

// The two entries of an edge. The result lists the edge at the earlier one, (u, v) with u < v.
enum class Entries { earlier, later };

struct MappedEdge {
    uint64_t entry;
    uint32_t edge;  // For an earlier entry, how many of those come before it in its slice.
    uint32_t slot;  // An edge to a leaf has the slot of the empty list.
};

// Each worker has its own.
class EdgeMap {
public:
    EdgeMap(const Job& job, const Index& index)
        : graph_(job.graph),
          index_(index),
          scattered_(job.plan.scattered),
          searches_(kSearches + kSearchesAhead, Fill::zeros) {}

    static constexpr struct {
        constexpr bool operator()(Vertex) const { return true; }
    } every_row{};

    // Calls visit(mapped_edge) for each of these entries of a slice, in the rows u for which wanted(u) holds.
    // Returns the number of earlier entries in the slice, in this band or not.
    template <Entries entries, class Wanted, class Visit>
    uint32_t for_each(const Slice& slice, const Wanted& wanted, const Visit& visit) const {
        return scattered_ ? gather<entries, true>(slice, wanted, visit)
                          : gather<entries, false>(slice, wanted, visit);
    }

private:
    // Searches are gathered before any is done, so that their lists can be prefetched.
    static constexpr size_t kSearches = 1024;
    static constexpr size_t kSearchesAhead = 32;

    struct Search {
        uint32_t slot;  // In turn the lower end, the start of its list, and the slot that was found.
        Vertex top;
        uint32_t entry;  // Counted from the start of the slice.
        uint32_t edge;
    };

    template <Entries entries, bool scattered, class Wanted, class Visit>
    FOURCYCLE_LOOP uint32_t gather(const Slice slice, const Wanted wanted, const Visit visit) const {
        const Csr graph = graph_;
        const Row neighbors{graph.neighbors + slice.first_entry, slice.last_entry - slice.first_entry};
        const Vertex* const ahead = graph.ahead_of(neighbors, kLookUpsAhead);
        const Vertex* const ranks = index_.ranks;
        const Band band = index_.band;
        Search* const searches = searches_.data();
        size_t size = 0;
        size_t entry = 0;
        uint32_t edges = 0;
        for (Vertex u = slice.first; u < slice.last; ++u) {
            const Vertex own_rank = ranks[u];
            const Vertex superiors_below = index_.ranking.superiors_below(graph, u);
            const size_t row_end = graph.offset(size_t(u) + 1) - slice.first_entry;
            // All the edges of a greater row belong to earlier bands.
            if (own_rank < band.first || !wanted(u)) {
                for (; entry < row_end; ++entry) edges += u < neighbors[entry];
            }
            for (; entry < row_end; ++entry) {
                if constexpr (scattered) {
                    // Only half of the entries are looked up. The row ahead is near u, so u tells which.
                    const Vertex coming = ahead[entry];
                    prefetch(ranks + value_if((u < coming) == (entries == Entries::earlier), coming));
                }
                const Vertex v = neighbors[entry];
                edges += u < v;
                // This branch is seldom missed, since in a sorted row it changes only once.
                if ((u < v) != (entries == Entries::earlier)) continue;
                const Vertex other_rank = ranks[v];
                const bool is_superior = other_rank < superiors_below;
                const Vertex lower_end = select(is_superior, u, v);
                const Vertex top = select(is_superior, other_rank, own_rank) - band.first;
                searches[size] = {lower_end, top, uint32_t(entry), edges - 1};
                size += top < band.width;
                if (size == kSearches) finish(slice, std::exchange(size, 0), visit);
            }
        }
        finish(slice, size, visit);
        return edges;
    }

    template <class Visit>
    FOURCYCLE_LOOP void finish(const Slice& slice, size_t size, const Visit visit) const {
        const Vertex* const tops = index_.tops.data();
        const uint64_t first_entry = slice.first_entry;
        Search* const searches = searches_.data();
        // In a loop this short, the misses of many look-ups overlap.
        for (size_t i = 0; i < size; ++i) searches[i].slot = index_.start_of(searches[i].slot);
        for (size_t i = 0; i < size; ++i) {
            prefetch_list<2>(tops + searches[i + kSearchesAhead].slot);
            searches[i].slot += count_below(tops + searches[i].slot, searches[i].top);
        }
        for (size_t i = 0; i < size; ++i) {
            visit(MappedEdge{first_entry + searches[i].entry, searches[i].edge, searches[i].slot});
        }
    }

    const Csr graph_;
    const Index& index_;
    const bool scattered_;
    Buffer<Search> searches_;
};

FOURCYCLE_END_PATH
