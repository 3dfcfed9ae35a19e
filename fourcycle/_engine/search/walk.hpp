// The walk. For each endpoint y it makes counters[v] the number of wedges y-u-v that end at the top v.
// If that number is c, then y and v are opposite corners of C(c, 2) cycles, and each of the c wedges is
// in c - 1 of them.
//
// What is done with the counters is up to a *ledger*, of which each worker has its own. The files in
// counts/ are examples. A ledger derives from `Needs`, and has credit(endpoint).
#pragma once

#include "search/blocks.hpp"
#include "search/far_tops.hpp"

FOURCYCLE_BEGIN_PATH

// Adds one to the counter of each top. Returns the sum of the values that it found there, which is the
// number of cycles that these wedges close. It may also keep each of those values.
template <bool keeps_found, class Counter>
FOURCYCLE_LOOP uint64_t count_tops(Counter* counters, const Vertex* tops, size_t size, uint32_t* found) {
    constexpr size_t kStep = 8;
    uint64_t cycles = 0;
    const auto count = [&](size_t wedge, Vertex top) FOURCYCLE_LAMBDA {
        const uint32_t counter = counters[top];
        cycles += counter;
        counters[top] = Counter(counter + 1);
        if constexpr (keeps_found) found[wedge] = counter;
    };
    size_t i = 0;
    for (; i + kStep <= size; i += kStep) {
        // They are loaded first, since the compiler must assume that a store to a counter can change them.
        Vertex loaded[kStep];
        for (size_t j = 0; j < kStep; ++j) loaded[j] = tops[i + j];
        for (size_t j = 0; j < kStep; ++j) count(i + j, loaded[j]);
    }
    for (; i < size; ++i) count(i, tops[i]);
    return cycles;
}

template <class Counter>
FOURCYCLE_LOOP void clear_tops(Counter* counters, const Vertex* tops, size_t size) {
    constexpr size_t kStep = 8;
    if (size < kStep) {
        for (size_t i = 0; i < size; ++i) counters[tops[i]] = 0;
        return;
    }
    for (size_t i = 0; i < size; i += kStep) {
        // The last step overlaps the one before it, which saves a loop over the remainder.
        const Vertex* const step = tops + std::min(i, size - kStep);
        for (size_t j = 0; j < kStep; ++j) counters[step[j]] = 0;
    }
}

// A call of memset would take longer than these few stores.
template <class Counter>
FOURCYCLE_INLINE void clear_block(Counter* counters) {
    for (size_t i = 0; i < kHubs * sizeof(Counter) / sizeof(Bits); ++i)
        Bits::clear(reinterpret_cast<Mask*>(counters)[i]);
}

// Makes sums[i] the sum of the counters of the first i tops, so that one subtraction gives the sum over
// a run. That is less than the number of slots in the band, so it does no harm if the sums wrap around.
template <class Counter>
FOURCYCLE_LOOP void sum_tops(const Counter* counters, const Vertex* tops, size_t size, uint32_t* sums) {
    uint32_t sum = 0;
    sums[0] = sum;
    FOURCYCLE_UNROLL
    for (size_t i = 0; i < size; ++i) sums[i + 1] = sum += counters[tops[i]];
}

// How many counters the first tops of a band need.
inline size_t counters_for(const Job& job, const Index& index, Vertex tops) {
    return tops > job.plan.near_tops ? job.plan.near_tops + most_wedges_in_segment(job, index) : tops + kHubs;
}

// What one worker needs to gather and count wedges. In `wedges.tops`, each top is replaced by its counter.
template <class Needed>
struct Gatherer {
    Team& team;
    const Csr graph;
    const Vertex near_tops;
    Wedges<Needed> wedges;
    Blocks blocks;
    FarTops far_tops;
    Buffer<uint32_t> sums;
    Buffer<uint32_t> cycles_of_runs;

    Gatherer(Job& job, const Index& index, const Families& families)
        : team(job.team),
          graph(job.graph),
          near_tops(job.plan.near_tops),
          wedges(job, index, families),
          blocks(index, index.mask_count ? wedges.full_size + 1 : 0),
          far_tops(near_tops, index.band.width > near_tops ? wedges.most_wedges : 0),
          sums(Needed::kRuns ? wedges.most_wedges + kMostLanes : 0, Fill::anything),
          cycles_of_runs(Needed::kRuns ? wedges.full_size + 1 : 0, Fill::anything) {}

    FOURCYCLE_INLINE void take_in_hand(const Segment& segment) {
        wedges.take_in_hand(segment);
        Vertex* const tops = wedges.tops.data();
        if (const Vertex first = segment.window.begin) {
            for (size_t i = 0, size = wedges.size; i < size; ++i) tops[i] -= first;
        }
    }

    // Calls visit(segment) for each segment of an endpoint that is cut, when it is in hand.
    template <class Visit>
    FOURCYCLE_INLINE void gather_cut(const Segment& endpoint, const Visit& visit) {
        for (uint32_t next = 0; next < graph.degree(endpoint.y) && !team.stopping();) {
            const Segment segment = wedges.note_alone(endpoint, endpoint.window, next);
            take_in_hand(segment);
            visit(segment);
            next = segment.neighbors.end;
        }
    }
};

// An endpoint whose wedges to one window have all been counted. The walk hands this to a ledger.
template <class Needed, class Counter>
struct Endpoint {
    // It takes more than one segment. Only such an endpoint can have too many wedges for 16 bits.
    static constexpr bool kIsCut = sizeof(Counter) == sizeof(uint32_t);

    Gatherer<Needed>& gatherer;
    const Segment& segment;
    Counter* counters;
    uint64_t cycles;  // If there are none, then the counters may all be zero.
    // The counters that are not zero are the first `used`, and those of the `scattered` tops.
    Vertex used;
    Row scattered;

    FOURCYCLE_INLINE Vertex top_of(Vertex counter) const {
        return segment.window.begin + gatherer.far_tops.top_of(counter);
    }

    // Calls visit(segment) for each segment, when it is in hand.
    template <class Visit>
    FOURCYCLE_INLINE void for_each_segment(const Visit& visit) const {
        if constexpr (kIsCut) {
            gatherer.gather_cut(segment, visit);
        } else {
            visit(segment);
        }
    }

    // Writes, once, each counter from `used` on that is above one, and perhaps some before. It must come
    // before `cycles_of_runs`.
    FOURCYCLE_INLINE Row repeated_tops(Vertex* out) const {
        return {out, copy_where(scattered.first, gatherer.sums.data(), scattered.size, {1, 2}, out)};
    }

    // Fills `sums` for the segment in hand. Returns for each run the cycles that hold one of its walked
    // wedges.
    FOURCYCLE_INLINE uint32_t* cycles_of_runs(const Segment& part) const {
        uint32_t* const sums = gatherer.sums.data();
        sum_tops(counters, gatherer.wedges.tops.data(), gatherer.wedges.size, sums);
        uint32_t* const of_runs = gatherer.cycles_of_runs.data();
        gatherer.wedges.for_each_run(part, [=](size_t run, uint32_t begin, uint32_t end) FOURCYCLE_LAMBDA {
            of_runs[run] = sums[end] - sums[begin] - (end - begin);
        });
        return of_runs;
    }
};

// Each worker has its own.
template <class Ledger>
class alignas(kCacheLine) Walker {
public:
    Walker(Job& job, const Index& index, const Families& families)
        : gatherer_(job, index, families),
          light_counters_(counters_for(job, index, index.band.width), Fill::zeros),
          heavy_counters_(counters_for(job, index, index.band.heavy), Fill::zeros),
          cut_counters_(std::min(index.band.width, job.plan.near_tops) + kHubs, Fill::zeros) {}

    void walk(Vertex first, Vertex last, Ledger& ledger) {
        const auto count = [&](const Segment& segment) FOURCYCLE_LAMBDA { count_whole(segment, ledger); };
        gatherer_.wedges.for_each(first, last, count,
                                  [&](const Segment& great) { count_great(great, ledger); });
    }

private:
    using Needed = typename Ledger::Needed;

    // No counter can exceed the endpoint's degree. The tops of a heavy endpoint are heavy too.
    FOURCYCLE_INLINE void count_whole(const Segment& segment, Ledger& ledger) {
        gatherer_.take_in_hand(segment);
        if (segment.neighbors.end + Ledger::kOwnList >= kHeavyDegree) return count_heavy(segment, ledger);
        count(segment, light_counters_.data(), ledger);
    }

    FOURCYCLE_LOOP void count_heavy(const Segment& segment, Ledger& ledger) {
        count(segment, heavy_counters_.data(), ledger);
    }

    // Halves the window until its wedges fit in one segment, or until all its tops are near.
    FOURCYCLE_LOOP void count_great(const Segment& great, Ledger& ledger) {
        const Span window = great.window;
        if (window.size() <= gatherer_.near_tops) return count(great, cut_counters_.data(), ledger);
        const Vertex middle = window.begin + std::max(gatherer_.near_tops, window.size() / 2);
        for (const Span half : {Span{window.begin, middle}, Span{middle, window.end}}) {
            const Segment segment = gatherer_.wedges.note_alone(great, half, 0);
            if (segment.neighbors.end < gatherer_.graph.degree(great.y)) {
                count_great(segment, ledger);
            } else {
                count_whole(segment, ledger);
            }
        }
    }

    template <class Counter>
    FOURCYCLE_INLINE void count(const Segment& segment, Counter* counters, Ledger& ledger) {
        Wedges<Needed>& wedges = gatherer_.wedges;
        Endpoint<Needed, Counter> endpoint{gatherer_, segment, counters, 0, 0, {wedges.tops.data(), 0}};
        constexpr bool kIsCut = decltype(endpoint)::kIsCut;
        // So few wedges are quicker to compare with each other than to count, and mostly close no cycle.
        if (!kIsCut & (wedges.size <= kLanes) & (segment.masked.size() == 0)) {
            endpoint.cycles = count_equal_pairs(wedges.tops.data(), wedges.size);
            if ((!Ledger::kRuns && !Ledger::kOwnList) || endpoint.cycles == 0) return ledger.credit(endpoint);
            endpoint.cycles = 0;
        }
        if (!kIsCut && segment.window.size() > gatherer_.near_tops) {
            gatherer_.far_tops.lend_counters(wedges.tops.data(), wedges.size);
        }
        endpoint.for_each_segment([&](const Segment& part) FOURCYCLE_LAMBDA {
            if (!Ledger::kSingleWedges && part.masked.size() > 0) {
                endpoint.cycles += gatherer_.blocks.count(wedges, part, counters, endpoint.used);
            }
            endpoint.cycles += count_tops < Ledger::kRepeatedTops &&
                               !kIsCut > (counters, wedges.tops.data(), wedges.size, gatherer_.sums.data());
            if (kIsCut) {
                endpoint.used = segment.window.size();
            } else {
                endpoint.scattered.size = wedges.size;
            }
        });
        ledger.credit(endpoint);

        // Clearing the counter of one wedge takes as long as filling this many bytes.
        constexpr size_t kBytesPerStore = 48;
        const Vertex width = segment.window.size();
        const size_t stores = endpoint.scattered.size;
        if (width <= gatherer_.near_tops &&
            width <= endpoint.used + kBytesPerStore / sizeof(Counter) * stores) {
            std::fill_n(counters, width, 0);
        } else {
            for (Vertex first = 0; first < endpoint.used; first += kHubs) clear_block(counters + first);
            clear_tops(counters, endpoint.scattered.first, stores);
        }
    }

    Gatherer<Needed> gatherer_;
    Buffer<uint8_t> light_counters_;
    Buffer<uint16_t> heavy_counters_;
    Buffer<uint32_t> cut_counters_;
};

// Hands each endpoint of a band to its worker's ledger. Of a family, only the eldest is visited.
template <class Ledger>
void search_wedges(Job& job, const Index& index, const Families& families, std::vector<Ledger>& ledgers) {
    auto walkers = per_worker<Walker<Ledger>>(job.team, job, index, families);
    job.sweep([&](unsigned worker, const Slice& slice) {
        ledgers[worker].begin(slice);
        walkers[worker].walk(slice.first, slice.last, ledgers[worker]);
    });
}

FOURCYCLE_END_PATH
