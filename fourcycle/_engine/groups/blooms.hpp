// A *bloom* is all the wedges between one endpoint and one top, if there are two or more. Each cycle is two
// wedges of one bloom. Only the *open* edges are peeled, so only the wedges with an open edge are listed.
#pragma once

#include "groups/queue.hpp"
#include "plan/planner.hpp"
#include "simd/portable.hpp"

namespace fourcycle {

// The blooms lie end to end in an array of words, and a bloom is known by the place of its first. That is
// a header, and then come the two edges of each listed wedge.
enum BloomWord : uint32_t {
    kBloomSize,    // The wedges that are left.
    kBloomListed,  // Those of them that are listed.
    kBloomLost,    // Those that the batch in hand has broken.
    kBloomHeader,
};

// The way from an open edge to one of its wedges.
struct Link {
    uint32_t bloom;
    uint32_t twin;  // The wedge's other edge.
};

// The numbers by which peeling knows the edges. The open ones come first.
struct EdgeNumbers {
    const uint32_t* entry_edges;
    const uint32_t* of_edge;
    uint32_t open;

    uint32_t of_entry(uint64_t entry) const { return of_edge[entry_edges[entry]]; }
};

struct Blooms {
    Buffer<uint32_t> words;
    uint64_t capacity = 0;
    uint64_t room = 0;  // In bytes, for the words, the links, and a list of the blooms.
    std::atomic<uint64_t> used_words{0};
    std::atomic<uint64_t> count{0};
    std::atomic<bool> overflowed{false};

    // Returns the place for some blooms, unless they do not fit.
    std::optional<uint32_t> claim(uint64_t blooms, uint64_t wedges) {
        const uint64_t size = kBloomHeader * blooms + 2 * wedges;
        const uint64_t end = used_words.fetch_add(size) + size;
        const uint64_t all_blooms = count.fetch_add(blooms) + blooms;
        const uint64_t links = left_after(end, kBloomHeader * all_blooms);
        const uint64_t bytes = sizeof(uint32_t) * (end + all_blooms) + sizeof(Link) * links;
        if (end <= capacity && bytes <= room) return uint32_t(end - size);
        overflowed = true;
        return std::nullopt;
    }
};

// Writes the blooms of each endpoint, and counts the links of each open edge. See search.inl for what a
// ledger is. Hub blocks are of no use to it, since it needs each single wedge.
class alignas(kCacheLine) BloomLedger : public portable::LedgerDefaults {
public:
    static constexpr portable::Needs kNeeds = portable::Needs::edges;

    BloomLedger(const Csr& graph, const portable::Index& index, const EdgeNumbers& numbers,
                const uint32_t* slot_numbers, Blooms& blooms, Tally<uint32_t> link_counts)
        : graph_(graph),
          numbers_(numbers),
          slot_numbers_(slot_numbers),
          blooms_(blooms),
          link_counts_(link_counts),
          listed_(portable::most_wedges_in_segment(index) + 1, Fill::anything),
          tops_(index.band.width),
          places_(index.band.width, Fill::zeros) {}

    template <class Endpoint>
    void credit_walk(const Endpoint& endpoint) {
        if (endpoint.cycles == 0) return;
        size_t wedges = 0;
        for_each_batch(endpoint, [&](size_t size) {
            count_by_top(size);
            wedges += size;
        });
        if (const std::optional<uint32_t> place = blooms_.claim(tops_.size, wedges)) {
            write_headers(*place, endpoint.counters);
            if (endpoint.segment.is_whole()) {
                write_wedges(wedges);  // They are still in hand.
            } else {
                for_each_batch(endpoint, [&](size_t size) { write_wedges(size); });
            }
        }
        for (const Vertex top : tops_) places_[top] = 0;
        tops_.size = 0;
    }

private:
    struct Wedge {
        Vertex top;
        uint32_t first;  // The edge from the endpoint to the middle.
        uint32_t second;
    };

    // Puts the listed wedges of each of the endpoint's batches in `listed_`, and calls visit(how_many).
    template <class Endpoint, class Visit>
    void for_each_batch(const Endpoint& endpoint, const Visit& visit) {
        const uint64_t first_entry = graph_.offset(endpoint.segment.y);
        endpoint.buffers.revisit(endpoint.segment, [&](const auto& batch, const portable::Segment part) {
            const auto* const counters = endpoint.counters;
            const Vertex* const tops = batch.tops.data();
            const uint32_t open = numbers_.open;
            Wedge* next = listed_.data();
            batch.for_each_run(part, [&](const portable::Run* run, uint32_t begin, uint32_t end) {
                prefetch(slot_numbers_ + run[portable::kItemsAhead].start);
                const uint32_t first = numbers_.of_entry(first_entry + run->neighbor);
                const uint32_t* second = slot_numbers_ + run->start;
                for (uint32_t i = begin; i < end; ++i, ++second) {
                    const Wedge wedge{tops[i], first, *second};
                    *next = wedge;
                    next += (counters[wedge.top] > 1) & (std::min(first, wedge.second) < open);
                }
            });
            visit(size_t(next - listed_.data()));
        });
    }

    void count_by_top(size_t size) {
        uint32_t* const listed_by_top = places_.data();
        Vertex* next = tops_.end();
        for (size_t i = 0; i < size; ++i) {
            const Vertex top = listed_[i].top;
            *next = top;
            next += listed_by_top[top]++ == 0;
        }
        tops_.size = size_t(next - tops_.begin());
    }

    template <class Counter>
    void write_headers(uint32_t place, const Counter* counters) {
        for (const Vertex top : tops_) {
            const uint32_t listed = std::exchange(places_[top], place + kBloomHeader);
            uint32_t* const bloom = &blooms_.words[place];
            bloom[kBloomSize] = counters[top];
            bloom[kBloomListed] = listed;
            bloom[kBloomLost] = 0;
            place += kBloomHeader + 2 * listed;
        }
    }

    void write_wedges(size_t size) {
        uint32_t* const words = blooms_.words.data();
        const Tally<uint32_t> link_counts = link_counts_;
        for (size_t i = 0; i < size; ++i) {
            const Wedge wedge = listed_[i];
            const uint32_t place = places_[wedge.top];
            places_[wedge.top] = place + 2;
            words[place] = wedge.first;
            words[place + 1] = wedge.second;
            link_counts.add(wedge.first, 1);
            link_counts.add(wedge.second, 1);
        }
    }

    const Csr graph_;
    const EdgeNumbers numbers_;
    const uint32_t* slot_numbers_;
    Blooms& blooms_;
    Tally<uint32_t> link_counts_;
    Buffer<Wedge> listed_;
    Items tops_;  // Those of the endpoint in hand that have a listed wedge.
    Buffer<uint32_t>
        places_;  // For each top, first the number of those wedges, and then where the next goes.
};

// Finds the blooms of the whole graph, unless they overflow their room. `link_counts` starts as zeros, and
// has an item for each edge.
inline void find_blooms(Job& job, const EdgeNumbers& numbers, Blooms& blooms, uint32_t* link_counts) {
    using namespace portable;
    RankedGraph ranked(job);
    const Csr& graph = job.graph;
    const Index index(job, ranked.ranking, ranked.bands.whole());

    // An edge is the first of a wedge at most once for each other neighbour of its lower end.
    std::atomic<uint64_t> most_wedges{0};
    const Buffer<uint32_t> slot_numbers(index.slots(), Fill::anything);
    const auto maps = per_worker<EdgeMap>(job.team, graph, index);
    job.sweep([&](unsigned worker, const Slice& slice) {
        const auto every_entry = [](uint64_t) { return true; };
        maps[worker].for_each<Entries::earlier>(slice, every_entry, [&](MappedEdge edge) {
            if (edge.slot != Index::kEmptyList) slot_numbers[edge.slot] = numbers.of_entry(edge.entry);
        });
        uint64_t wedges = 0;
        for (Vertex u = slice.first; u < slice.last; ++u) {
            wedges += uint64_t(graph.degree(u)) * count_below(index.list(u), kEndOfList);
        }
        most_wedges += wedges;
    });

    // Pages that are never written cost nothing, so the array can be as large as might be needed.
    constexpr uint64_t kMostWordsPerWedge = kBloomHeader + 2;
    constexpr uint64_t kLeastBytesPerWord = 8;
    blooms.capacity = std::min<uint64_t>({kMostWordsPerWedge * std::min<uint64_t>(most_wedges, UINT32_MAX),
                                          blooms.room / kLeastBytesPerWord, UINT32_MAX});
    blooms.words = Buffer<uint32_t>(blooms.capacity, Fill::anything);

    Tallies<uint32_t> tallies(link_counts, graph.edges(), job.team, job.bytes_for_copies(job.plan.room));
    std::vector<BloomLedger> ledgers;
    ledgers.reserve(job.team.size());
    for (unsigned worker = 0; worker < job.team.size(); ++worker) {
        ledgers.emplace_back(graph, index, numbers, slot_numbers.data(), blooms, tallies.of(worker));
    }
    auto walkers = per_worker<Walker<BloomLedger>>(job.team, graph, index);
    job.sweep([&](unsigned worker, const Slice& slice) {
        if (!blooms.overflowed) walkers[worker].walk(slice, ledgers[worker]);
    });
    tallies.merge(job.team);
}

}  // namespace fourcycle
