// Wing numbers, by peeling the edges on an index of blooms (Wang et al. 2020). If a batch of edges breaks
// some of a bloom's wedges, the twin in each of those loses all its cycles in that bloom, and the edges of
// each other wedge lose one cycle for each broken wedge.
#pragma once

#include "core/pulse.hpp"
#include "groups/finding_blooms.hpp"
#include "groups/links.hpp"
#include "groups/queue.hpp"
#include "ranked/edge_map.hpp"
#include "ranked/graph.hpp"

FOURCYCLE_BEGIN_PATH

class WingPeeler {
public:
    using Supports = Queue<uint32_t>;

    WingPeeler(const Monitor& monitor, Blooms& blooms, const Links& links, uint32_t* supports, uint32_t edges,
               uint32_t open, uint32_t first_level)
        : pulse_(monitor),
          words_(blooms.words.data()),
          links_(links),
          supports_(supports),
          open_(open),
          queue_(supports, open, first_level),
          is_unlinked_(edges, Fill::zeros),
          hits_(kHits + kAhead, Fill::zeros),
          touched_(blooms.count + 1, Fill::anything),
          survivors_(2 * kSurvivors + kMostLanes, Fill::anything),
          broken_(edges / 2 + 1, Fill::anything) {}

    // Writes the wing number of each open edge.
    void run(uint32_t* wings) {
        while (queue_.left() > 0) {
            const uint32_t level = queue_.next_level();
            const Row batch = queue_.take(level);
            for (const uint32_t edge : batch) wings[edge] = level;
            if (queue_.left() == 0) return;
            pulse_.fraction = 1 - double(queue_.left()) / open_;
            break_wedges(batch);
            update_touched_blooms();
        }
    }

private:
    // Blooms are gathered before any is visited, so that they can be prefetched.
    static constexpr size_t kHits = 1024;
    static constexpr size_t kAhead = 16;
    static constexpr size_t kBloomsAhead = kAhead / 2;
    static constexpr size_t kSurvivors = 2048;
    static constexpr uint64_t kStepsPerMiss = 16;

    FOURCYCLE_LOOP void break_wedges(const Row batch) {
        const uint8_t* const is_unlinked = is_unlinked_.data();
        Link* const hits = hits_.data();
        size_t size = 0;
        for (size_t i = 0; i < std::min(batch.size, kAhead); ++i) prefetch_links(batch[i]);
        for (size_t i = 0; i < batch.size; ++i) {
            if (i + kAhead < batch.size) prefetch_links(batch[i + kAhead]);
            const Link* const end = links_.end(batch[i]);
            for (const Link* link = links_.begin(batch[i]); link < end; ++link) {
                // If the twin went first, then it broke this wedge.
                hits[size] = *link;
                size += !is_unlinked[link->twin];
                if (size == kHits) count_hits(std::exchange(size, 0));
            }
            is_unlinked_[batch[i]] = true;
        }
        count_hits(size);
    }

    FOURCYCLE_INLINE void prefetch_links(uint32_t edge) const {
        const Link* const links = links_.begin(edge);
        prefetch(links);
        prefetch(links + kCacheLine / sizeof(Link));
    }

    FOURCYCLE_LOOP void count_hits(size_t size) {
        uint32_t* const words = words_;
        const Link* const hits = hits_.data();
        Link* next = touched_.data() + touched_size_;
        for (size_t i = 0; i < size; ++i) {
            prefetch(words + hits[i + kAhead].bloom);
            *next = hits[i];
            next += words[hits[i].bloom + kBloomLost]++ == 0;
        }
        touched_size_ = size_t(next - touched_.data());
        pulse_.beat(kStepsPerMiss * (size + 1));
    }

    FOURCYCLE_LOOP void update_touched_blooms() {
        const Link* const touched = touched_.data();
        const size_t size = std::exchange(touched_size_, 0);
        size_t survivors = 0;
        for (size_t i = 0; i < std::min(size, kBloomsAhead); ++i) prefetch_wedges(words_ + touched[i].bloom);
        for (size_t i = 0; i < size; ++i) {
            // In a large batch, the header has left the cache again.
            prefetch(words_ + touched[std::min(i + 2 * kBloomsAhead, size - 1)].bloom);
            prefetch_wedges(words_ + touched[std::min(i + kBloomsAhead, size - 1)].bloom);
            uint32_t* const bloom = words_ + touched[i].bloom;
            if (bloom[kBloomLost] > 1 || 2 * bloom[kBloomListed] > kSurvivors) {
                update(bloom);
                continue;
            }
            survivors += break_one_wedge(bloom, touched[i].twin, &survivors_[survivors]);
            if (survivors >= kSurvivors) lower_survivors(std::exchange(survivors, 0));
        }
        lower_survivors(survivors);
    }

    // Most blooms lose one wedge at a time. This copies the edges of the others, and returns how many they
    // are.
    FOURCYCLE_INLINE size_t break_one_wedge(uint32_t* bloom, uint32_t twin, uint32_t* survivors) {
        bloom[kBloomLost] = 0;
        queue_.lower(twin, --bloom[kBloomSize]);
        const size_t left = 2 * size_t(--bloom[kBloomListed]);
        uint32_t* const edges = bloom + kBloomHeader;
        size_t place = 0;
        // From the back, since what lies beyond the bloom may look like the twin.
        for (size_t end = round_down(left, kLanes) + kLanes; end > 0; end -= kLanes) {
            const size_t first = end - kLanes;
            const unsigned found = Lanes(edges + first).equal(twin);
            place = found ? first + trailing_ones(~found) : place;
            std::memcpy(survivors + first, edges + first, kLanes * sizeof *edges);
        }
        place = round_down(place, 2);
        std::memcpy(survivors + place, edges + left, 2 * sizeof *edges);
        std::memmove(edges + place, edges + left, 2 * sizeof *edges);
        return left;
    }

    FOURCYCLE_LOOP void lower_survivors(size_t size) {
        uint32_t* const supports = supports_;
        const uint32_t* const survivors = survivors_.data();
        const uint32_t horizon = queue_.horizon();
        FOURCYCLE_UNROLL
        for (size_t i = 0; i < size; ++i) {
            const uint32_t edge = survivors[i];
            const uint32_t after = --supports[edge];
            if (!FOURCYCLE_LIKELY(after > horizon)) queue_.notice(edge, after + 1, after);
        }
        pulse_.beat(size);
    }

    // The processor fetches the rest of a longer bloom by itself.
    FOURCYCLE_INLINE static void prefetch_wedges(const uint32_t* bloom) {
        constexpr size_t kWordsInLine = kCacheLine / sizeof(uint32_t);
        constexpr size_t kLines = 6;
        const size_t last = kBloomHeader + 2 * size_t(bloom[kBloomListed]) - 1;
        for (size_t line = 1; line <= kLines; ++line) prefetch(bloom + std::min(line * kWordsInLine, last));
    }

    FOURCYCLE_LOOP void update(uint32_t* bloom) {
        uint32_t* const supports = supports_;
        const uint32_t horizon = queue_.horizon();
        const uint32_t lost = std::exchange(bloom[kBloomLost], 0);
        const uint32_t all_cycles = bloom[kBloomSize] - 1;
        const uint32_t listed = bloom[kBloomListed];
        bloom[kBloomSize] -= lost;
        bloom[kBloomListed] -= lost;
        uint32_t* const wedges = bloom + kBloomHeader;
        uint32_t* const broken = broken_.data();
        size_t broken_size = 0;
        for (uint32_t place = 0; place < 2 * listed; place += 2) {
            const uint32_t first = wedges[place];
            const uint32_t second = wedges[place + 1];
            const uint32_t first_support = supports[first];
            const uint32_t second_support = supports[second];
            const bool is_broken = (first_support | second_support) > Supports::kMost;
            const uint32_t loss = select(is_broken, all_cycles, lost);
            supports[first] = first_support - loss;
            supports[second] = second_support - loss;
            broken[broken_size] = place;
            broken_size += is_broken;
            if (first_support - loss <= horizon) queue_.notice(first, first_support, first_support - loss);
            if (second_support - loss <= horizon)
                queue_.notice(second, second_support, second_support - loss);
        }
        // The last wedges take the places of the broken ones, so that most of the bloom is only read.
        for (const uint32_t* last = wedges + 2 * size_t(listed); broken_size > 0;) {
            last -= 2;
            std::memmove(wedges + broken[--broken_size], last, 2 * sizeof(uint32_t));
        }
        pulse_.beat(listed);
    }

    Pulse pulse_;
    uint32_t* words_;
    const Links& links_;
    uint32_t* supports_;
    uint32_t open_;
    Supports queue_;
    Buffer<uint8_t> is_unlinked_;  // For each edge: it has been taken, and its wedges are broken.
    Buffer<Link> hits_;
    Buffer<Link> touched_;  // For each bloom that the batch has hit, the first link to it.
    size_t touched_size_ = 0;
    Buffer<uint32_t> survivors_;  // Edges that have yet to lose one cycle each.
    Buffer<uint32_t> broken_;     // The places of the broken wedges in the bloom in hand.
};

// For each slot, the number of its edge.
inline Buffer<uint32_t> number_slots(Job& job, const Index& index, const uint64_t* numbers) {
    Buffer<uint32_t> of_slots(index.slots + kPiece, Fill::anything);
    const std::vector<uint64_t> first_edges = job.sweep.first_edges(job.graph);
    const auto maps = per_worker<EdgeMap>(job.team, job, index);
    job.sweep([&](unsigned worker, const Slice& slice) {
        const uint64_t* const of_slice = numbers + first_edges[slice.number];
        maps[worker].for_each<Entries::earlier>(slice, EdgeMap::every_row, [&](MappedEdge edge) {
            if (edge.slot != Index::kEmptyList) of_slots[edge.slot] = uint32_t(of_slice[edge.edge]);
        });
    });
    return of_slots;
}

// The graph is a `first_level`-wing, and the job's counts are those of its edges. The edges that are not open
// lie in a higher wing than any that are. This replaces the count of each open edge by its wing number,
// or returns false if the index does not fit in `index_bytes`. The other counts are lost.
inline bool peel_wings(Job& job, Kept& kept, const uint8_t* is_open, uint32_t first_level,
                       uint64_t index_bytes) {
    const auto edges = uint32_t(job.graph.edges());
    const Buffer<uint32_t> supports(edges, Fill::anything);
    uint64_t* const numbers = job.output.counts;  // Each count becomes the number of its edge.
    // An edge that is in no cycle has its answer already.
    const auto open_support = [&](size_t edge) { return value_if<uint64_t>(is_open[edge], numbers[edge]); };
    const uint32_t open = number_by_support(edges, open_support, [&](size_t edge, uint32_t number) {
        supports[number] = uint32_t(std::exchange(numbers[edge], number));
    });
    std::fill(&supports[open], &supports[edges], WingPeeler::Supports::kMost);

    Blooms blooms;
    blooms.room = index_bytes;
    Buffer<uint32_t> link_counts(edges, Fill::zeros);
    const Index& index = RankedGraph(job, kept, Sides::apart).whole_index();
    find_blooms(job, index, number_slots(job, index, numbers).data(), open, blooms, link_counts.data());
    kept.index.reset();
    return_freed_memory();
    if (blooms.overflowed) return false;
    const Links links(job.team, blooms, std::move(link_counts), open);
    job.team.dismiss();

    const Buffer<uint32_t> wings(open, Fill::anything);
    WingPeeler(job.request.monitor, blooms, links, supports.data(), edges, open, first_level)
        .run(wings.data());
    for (uint32_t edge = 0; edge < edges; ++edge)
        numbers[edge] = numbers[edge] < open ? wings[numbers[edge]] : 0;
    return true;
}

FOURCYCLE_END_PATH
