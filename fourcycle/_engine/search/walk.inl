// The walk. For each endpoint y it makes counters[v] the number of wedges y-u-v that end at the top v.
// If that number is c, then y and v are opposite corners of C(c, 2) cycles, and each of the c wedges is
// in c - 1 of them.

// Adds one to the counter of each top. Returns the sum of the values that it found there, which is the
// number of cycles that these wedges close.
template <bool prefetches, class Counter>
FOURCYCLE_LOOP uint64_t count_tops(Counter* counters, const Vertex* tops, size_t size) {
    constexpr size_t kStep = 8;
    uint64_t cycles = 0;
    for (size_t i = 0; prefetches && i < std::min(size, kWedgesAhead); ++i) prefetch(counters + tops[i]);
    size_t i = 0;
    for (; i + kStep <= size; i += kStep) {
        for (size_t j = 0; prefetches && j < kStep; ++j) prefetch(counters + tops[i + j + kWedgesAhead]);
        // They are loaded first, since the compiler must assume that a store to a counter can change them.
        Vertex loaded[kStep];
        for (size_t j = 0; j < kStep; ++j) loaded[j] = tops[i + j];
        for (const Vertex top : loaded) {
            // With the read kept apart, the increment is one instruction on x86, and not three.
            cycles += static_cast<const volatile Counter*>(counters)[top];
            ++counters[top];
        }
    }
    for (; i < size; ++i) cycles += counters[tops[i]]++;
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

// Makes sums[i] the sum of the counters of the first i tops, so that one subtraction gives the sum over
// a run. That is less than the number of slots in the band, so it does no harm if the sums wrap around.
// Calls visit(top, counter) on the way.
template <class Counter, class Visit>
FOURCYCLE_LOOP void sum_tops(const Counter* counters, const Vertex* tops, size_t size, uint32_t* sums,
                             const Visit visit) {
    uint32_t sum = 0;
    sums[0] = sum;
    for_each_unrolled<4>(size, [&](size_t i) FOURCYCLE_LAMBDA {
        const Vertex top = tops[i];
        const uint32_t counter = counters[top];
        sum += counter;
        sums[i + 1] = sum;
        visit(top, counter);
    });
}

// The wedges of one segment of an endpoint, with the running sums of their counters.
template <Needs needs>
struct SummedSegment {
    const Wedges<needs>& batch;
    const Segment& segment;
    const uint32_t* sums;  // The i-th wedge has the counter sums[i + 1] - sums[i].

    // The endpoint's cycles that hold one of these wedges.
    FOURCYCLE_INLINE uint32_t cycles_between(uint32_t begin, uint32_t end) const {
        return sums[end] - sums[begin] - (end - begin);
    }
};

// One worker's batches of wedges.
template <Needs needs>
struct WalkBuffers {
    Wedges<needs> wedges;
    Wedges<needs> spare;
    Buffer<uint32_t> sums;

    WalkBuffers(const Csr& graph, const Index& index)
        : wedges(graph, index),
          spare(graph, index),
          sums(needs == Needs::tops ? 0 : most_wedges_in_segment(index) + kMostLanes + 1, Fill::zeros) {}

    template <class Visit>
    FOURCYCLE_INLINE void revisit(const Segment& last, const Visit& visit) {
        wedges.revisit(last, Wanted{0}, spare, visit);
    }
};

// An endpoint whose wedges have all been counted. The walk hands this to a ledger.
template <Needs needs, class Counter>
struct WalkedEndpoint {
    const Segment& segment;
    uint64_t cycles;
    Counter* counters;
    WalkBuffers<needs>& buffers;
    bool is_cleared = false;

    // Calls clear(counters, tops, size) for the wedges in each batch. If a ledger does not, the walk will.
    template <class Clear>
    FOURCYCLE_INLINE void clear_with(const Clear& clear) {
        buffers.revisit(segment, [&](const Wedges<needs>& batch, const Segment&)
                                     FOURCYCLE_LAMBDA { clear(counters, batch.tops.data(), batch.size); });
        is_cleared = true;
    }

    // For each segment, calls visit_wedge(top, counter) for its wedges, and then visit(summed_segment).
    template <class VisitWedge, class Visit>
    FOURCYCLE_INLINE void sum_segments(const VisitWedge& visit_wedge, const Visit& visit) const {
        uint32_t* const sums = buffers.sums.data();
        buffers.revisit(segment, [&](const Wedges<needs>& batch, const Segment part) FOURCYCLE_LAMBDA {
            sum_tops(counters, batch.tops.data(), batch.size, sums, visit_wedge);
            visit(SummedSegment<needs>{batch, part, sums});
        });
    }
};

// Each worker has its own. See search.inl for what a ledger is.
template <class Ledger>
class alignas(kCacheLine) Walker {
public:
    Walker(const Csr& graph, const Index& index)
        : graph_(graph),
          prefetches_counters_(index.wide),
          cached_tops_(index.cached_tops),
          light_counters_(index.band.width, Fill::zeros),
          heavy_counters_(index.band.heavy, Fill::zeros),
          buffers_(graph, index) {
        if (Ledger::kNeedsOnlyCycles && index.wide) hashed_counters_.emplace();
        if (Ledger::kNeedsOnlyCycles && index.band.width <= cached_tops_)
            rising_counters_.emplace(index.band.width);
    }

    // One piece can hold enough wedges, so no more should be wanted. `count` checks their number.
    void walk(const Slice& slice, Ledger& ledger, Wanted wanted = {1}) {
        buffers_.wedges.for_each(slice.first, slice.last, wanted,
                                 [&](const Segment& segment) FOURCYCLE_LAMBDA {
                                     // No counter can exceed the endpoint's degree. The tops of a heavy
                                     // endpoint are heavy too.
                                     if (graph_.degree(segment.y) < kHeavyDegree) {
                                         count(segment, light_counters_.data(), ledger);
                                     } else {
                                         count(segment, heavy_counters_.data(), ledger);
                                     }
                                 });
    }

private:
    static constexpr Needs kNeeds = Ledger::kNeeds;

    FOURCYCLE_INLINE bool is_worth_hashing(const Segment& segment, uint32_t wedges) const {
        return prefetches_counters_ && segment.limit > cached_tops_ && segment.is_whole() &&
               wedges <= HashedCounters::kMostWedges;
    }

    // Among fewer tops, plain counters are quicker, since one short fill clears them.
    FOURCYCLE_INLINE bool is_worth_rising(const Segment& segment, uint32_t wedges) const {
        constexpr size_t kLeastTopsPerWedge = 16;
        return rising_counters_ && segment.is_whole() && segment.limit > kLeastTopsPerWedge * wedges;
    }

    template <class Counter>
    FOURCYCLE_INLINE void count(const Segment& segment, Counter* counters, Ledger& ledger) {
        const Vertex* const tops = buffers_.wedges.tops.data();
        const uint32_t size = buffers_.wedges.size;
        if (segment.is_whole() & (size < Ledger::kLeastWedges)) return;
        // So few wedges are quicker to compare with each other than to count, and mostly close no cycle.
        if (Ledger::kLeastWedges > 1 && (segment.is_whole() & (size <= kLanes))) {
            const unsigned cycles = count_equal_pairs(tops, size);
            if constexpr (Ledger::kNeedsOnlyCycles) return ledger.credit_cycles(segment, cycles);
            if (cycles == 0) return;
        }
        if constexpr (Ledger::kNeedsOnlyCycles) {
            if (is_worth_hashing(segment, size)) {
                return ledger.credit_cycles(segment, hashed_counters_->count_cycles(Row{tops, size}));
            }
            if (sizeof(Counter) == 1 && is_worth_rising(segment, size)) {
                const Vertex degree = graph_.degree(segment.y);
                return ledger.credit_cycles(segment, rising_counters_->count_cycles(Row{tops, size}, degree));
            }
        }
        cycles_ += prefetches_counters_ ? count_tops<true>(counters, tops, size)
                                        : count_tops<false>(counters, tops, size);
        wedges_ += size;
        if (!segment.is_last) return;
        WalkedEndpoint<kNeeds, Counter> endpoint{segment, cycles_, counters, buffers_};
        ledger.credit_walk(endpoint);
        if (!endpoint.is_cleared) clear(endpoint);
        cycles_ = 0;
        wedges_ = 0;
    }

    template <class Counter>
    FOURCYCLE_INLINE void clear(WalkedEndpoint<kNeeds, Counter>& endpoint) {
        // Clearing the counter of one wedge takes as long as filling this many bytes.
        constexpr size_t kBytesPerStore = 48;
        const Vertex limit = endpoint.segment.limit;
        if (limit * sizeof(Counter) <= wedges_ * kBytesPerStore) {
            std::fill_n(endpoint.counters, limit, 0);
        } else {
            endpoint.clear_with(clear_tops<Counter>);
        }
    }

    const Csr graph_;
    const bool prefetches_counters_;
    const Vertex cached_tops_;
    Buffer<uint8_t> light_counters_;
    Buffer<uint32_t> heavy_counters_;
    std::optional<HashedCounters> hashed_counters_;
    std::optional<RisingCounters> rising_counters_;
    WalkBuffers<kNeeds> buffers_;
    // Of the endpoint in hand, over its segments so far.
    uint64_t cycles_ = 0;
    uint64_t wedges_ = 0;
};
