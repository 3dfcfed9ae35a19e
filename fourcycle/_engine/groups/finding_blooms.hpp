// Writes the blooms of each endpoint, and counts the links of each open edge.
#pragma once

#include "core/items.hpp"
#include "core/tallies.hpp"
#include "groups/blooms.hpp"
#include "search/first_edges.hpp"
#include "search/walk.hpp"

FOURCYCLE_BEGIN_PATH

class alignas(kCacheLine) BloomLedger : public Needs {
public:
    using Needed = BloomLedger;
    static constexpr bool kRuns = true;
    static constexpr bool kSlots = true;
    static constexpr bool kSingleWedges = true;

    BloomLedger(const Job& job, const Index& index, const uint32_t* slot_numbers, uint32_t open,
                Blooms& blooms, Tally<uint32_t>& link_counts)
        : slot_numbers_(slot_numbers),
          open_(open),
          blooms_(blooms),
          link_counts_(link_counts),
          first_edges_(full_segment(job), Fill::anything),
          firsts_(most_wedges_in_segment(job, index) + kMostLanes, Fill::anything),
          seconds_(most_wedges_in_segment(job, index) + kMostLanes, Fill::anything),
          listed_(most_wedges_in_segment(job, index) + 1, Fill::anything),
          tops_(counters_for(job, index, index.band.width)),
          places_(counters_for(job, index, index.band.width), Fill::zeros) {}

    template <class Endpoint>
    void credit(const Endpoint& endpoint) {
        if (endpoint.cycles == 0) return;
        size_t wedges = 0;
        links_ = 0;
        endpoint.for_each_segment([&](const Segment& part) {
            list_wedges(endpoint, part);
            count_by_top();
            wedges += listed_size_;
        });
        if (const std::optional<uint32_t> place = blooms_.claim(tops_.size, wedges, links_)) {
            write_headers(*place, endpoint.counters);
            endpoint.for_each_segment([&](const Segment& part) {
                if (Endpoint::kIsCut) list_wedges(endpoint, part);
                write_wedges();
            });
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

    // Writes the two edges of each wedge of the segment in hand, a piece at a time.
    template <class Wedges>
    FOURCYCLE_LOOP void find_edges(const Wedges& wedges, const Segment& part) {
        const uint32_t* const numbers = slot_numbers_;
        const uint32_t* const slots = wedges.pieces.data();
        const uint32_t* const before = wedges.wedges_before.data();
        uint32_t* const first_edges = first_edges_.data();
        uint32_t* const firsts = firsts_.data();
        uint32_t* const seconds = seconds_.data();
        for (size_t i = part.pieces.begin, end = part.pieces.end; i < end; ++i) {
            prefetch_piece(numbers + slots[i + kPiecesAhead]);
            std::memcpy(seconds + before[i], numbers + slots[i], kPiece * sizeof *seconds);
        }
        for_each_first_edge(wedges, part,
                            [=](size_t run, uint32_t slot) { first_edges[run] = numbers[slot]; });
        wedges.for_each_run(part, [=](size_t run, uint32_t begin, uint32_t end) {
            const uint32_t edge = first_edges[run];
            do {
                std::fill_n(firsts + begin, kMostLanes / 2, edge);
            } while ((begin += kMostLanes / 2) < end);
        });
    }

    template <class Endpoint>
    FOURCYCLE_LOOP void list_wedges(const Endpoint& endpoint, const Segment& part) {
        const auto& wedges = endpoint.gatherer.wedges;
        find_edges(wedges, part);
        const auto* const counters = endpoint.counters;
        const Vertex* const tops = wedges.tops.data();
        const uint32_t open = open_;
        Wedge* next = listed_.data();
        for (size_t i = 0, size = wedges.size; i < size; ++i) {
            const Wedge wedge{tops[i], firsts_[i], seconds_[i]};
            *next = wedge;
            next += (counters[wedge.top] > 1) & (std::min(wedge.first, wedge.second) < open);
        }
        listed_size_ = size_t(next - listed_.data());
    }

    FOURCYCLE_LOOP void count_by_top() {
        uint32_t* const listed_by_top = places_.data();
        const uint32_t open = open_;
        Vertex* next = tops_.end();
        size_t links = listed_size_;
        for (size_t i = 0, size = listed_size_; i < size; ++i) {
            const Wedge wedge = listed_[i];
            *next = wedge.top;
            next += listed_by_top[wedge.top]++ == 0;
            links += std::max(wedge.first, wedge.second) < open;
        }
        tops_.size = size_t(next - tops_.begin());
        links_ += links;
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

    FOURCYCLE_LOOP void write_wedges() {
        uint32_t* const words = blooms_.words.data();
        uint32_t* const places = places_.data();
        Tally<uint32_t>& link_counts = link_counts_;
        for (size_t i = 0, size = listed_size_; i < size; ++i) {
            const Wedge wedge = listed_[i];
            const uint32_t place = places[wedge.top];
            places[wedge.top] = place + 2;
            words[place] = wedge.first;
            words[place + 1] = wedge.second;
            link_counts.add(wedge.first, 1);
            link_counts.add(wedge.second, 1);
        }
    }

    const uint32_t* slot_numbers_;
    const uint32_t open_;
    Blooms& blooms_;
    Tally<uint32_t>& link_counts_;
    Buffer<uint32_t> first_edges_;  // For each run of the segment in hand.
    Buffer<uint32_t> firsts_;       // For each of its wedges.
    Buffer<uint32_t> seconds_;
    Buffer<Wedge> listed_;
    size_t listed_size_ = 0;
    size_t links_ = 0;  // Of the endpoint in hand.
    Items tops_;        // Those of its tops that have a listed wedge.
    // For each top, first the number of those wedges, and then where the next goes.
    Buffer<uint32_t> places_;
};

// Finds the blooms of the whole graph, unless they overflow their room. `link_counts` starts as zeros, and
// has an item for each edge.
inline void find_blooms(Job& job, const Index& index, const uint32_t* slot_numbers, uint32_t open,
                        Blooms& blooms, uint32_t* link_counts) {
    // An edge is the second of a wedge at most once for each other neighbour of its lower end.
    std::atomic<uint64_t> most_wedges{0};
    job.sweep([&](unsigned, const Slice& slice) {
        uint64_t wedges = 0;
        for (Vertex u = slice.first; u < slice.last; ++u) {
            wedges += uint64_t(job.graph.degree(u)) * count_below(index.list(u), kEndOfList);
        }
        most_wedges += wedges;
    });

    // Pages that are never written cost nothing, so the array can be as large as might be needed.
    constexpr uint64_t kMostWordsPerWedge = kBloomHeader + 2;
    constexpr uint64_t kLeastBytesPerWord = 6;
    blooms.capacity = std::min<uint64_t>({kMostWordsPerWedge * std::min<uint64_t>(most_wedges, UINT32_MAX),
                                          blooms.room / kLeastBytesPerWord, UINT32_MAX});
    blooms.words = Buffer<uint32_t>(blooms.capacity + kMostLanes, Fill::anything);

    Tallies<uint32_t> tallies(link_counts, job.graph.edges(), job.team, job.plan.copy_room);
    std::vector<BloomLedger> ledgers;
    ledgers.reserve(job.team.size());
    for (unsigned worker = 0; worker < job.team.size(); ++worker) {
        ledgers.emplace_back(job, index, slot_numbers, open, blooms, tallies.of(worker));
    }
    const Families none(job);
    auto walkers = per_worker<Walker<BloomLedger>>(job.team, job, index, none);
    job.sweep([&](unsigned worker, const Slice& slice) {
        if (!blooms.overflowed) walkers[worker].walk(slice.first, slice.last, ledgers[worker]);
    });
    tallies.merge(job.team);
}

FOURCYCLE_END_PATH
