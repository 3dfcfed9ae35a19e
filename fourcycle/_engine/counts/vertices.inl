// The count of each vertex: the sum of its credits as an endpoint, as a middle and as a top. Until the
// end, only the sum over each family is right.

// What one worker has credited to the vertices in one band.
struct VertexCredits {
    Tally<uint64_t> by_vertex;
    // Credits to tops are kept by rank, and doubled, since each is met twice or more on the way.
    Buffer<uint64_t> doubled_by_top;

    VertexCredits(Tally<uint64_t> tally, const Band& band)
        : by_vertex(tally), doubled_by_top(band.width + kHubs, Fill::zeros) {}
};

// A top with two wedges or more from one endpoint.
struct FanTop {
    Vertex top;
    uint32_t wedges;
};

// Clears the counters of some tops, and writes out once each of those that is above one. Returns how many.
template <class Counter>
FOURCYCLE_LOOP size_t take_fan_tops(Counter* counters, const Vertex* tops, size_t size, FanTop* fan_tops) {
    size_t taken = 0;
    for_each_unrolled<4>(size, [&](size_t i) FOURCYCLE_LAMBDA {
        const Vertex top = tops[i];
        const uint32_t wedges = std::exchange(counters[top], 0);
        fan_tops[taken] = {top, wedges};
        taken += wedges > 1;
    });
    return taken;
}

class alignas(kCacheLine) VertexLedger : public LedgerDefaults {
public:
    static constexpr Needs kNeeds = Needs::middles;

    VertexCredits credits;

    VertexLedger(const Index& index, Tally<uint64_t> tally)
        : credits(tally, index.band),
          band_is_wide_(index.wide),
          fan_tops_(band_is_wide_ ? kQueued + kWedgesAhead + most_wedges_in_segment(index) : 0, Fill::zeros) {
    }

    template <class Endpoint>
    FOURCYCLE_INLINE void credit_walk(Endpoint& endpoint) {
        if (endpoint.cycles == 0) return;
        const Tally<uint64_t> vertices = credits.by_vertex;
        const uint64_t twins = endpoint.segment.twins;
        vertices.add(endpoint.segment.y, twins * endpoint.cycles);
        const auto credit_middles = [&](const SummedSegment<kNeeds> part) FOURCYCLE_LAMBDA {
            part.batch.for_each_run(part.segment,
                                    [&](const Run* run, uint32_t begin, uint32_t end) FOURCYCLE_LAMBDA {
                                        prefetch(vertices.counts + run[kItemsAhead].middle);
                                        vertices.add(run->middle, twins * part.cycles_between(begin, end));
                                    });
        };
        if (band_is_wide_ && twins == 1) {
            // Each credit to a top would miss the cache, so only the few tops that get any are visited.
            endpoint.sum_segments([](Vertex, uint32_t) FOURCYCLE_LAMBDA {}, credit_middles);
            endpoint.clear_with([&](auto* counters, const Vertex* tops, size_t size) FOURCYCLE_LAMBDA {
                queued_ += take_fan_tops(counters, tops, size, &fan_tops_[queued_]);
                if (queued_ >= kQueued) credit_queued_tops();
            });
        } else {
            uint64_t* const doubled = credits.doubled_by_top.data();
            const auto credit_top = [=](Vertex top, uint32_t counter)
                                        FOURCYCLE_LAMBDA { doubled[top] += twins * (counter - 1); };
            endpoint.sum_segments(credit_top, credit_middles);
        }
    }

    void end_walked_slice() { credit_queued_tops(); }

    FOURCYCLE_INLINE void credit_block(const HubEndpoint<kNeeds>& endpoint) {
        Planes& planes = endpoint.planes;
        planes.trim();
        if (planes.depth() < 2) return;  // No hub has two wedges.
        const Tally<uint64_t> vertices = credits.by_vertex;
        const uint64_t twins = endpoint.segment.twins;
        vertices.add(endpoint.segment.y, twins * planes.cycles());
        credit_hubs(planes, endpoint.block.first, endpoint.segment.twins);
        planes.decrement();
        const Bits* const masks = endpoint.block.masks.data();
        endpoint.for_each_segment([&](const Middles<kNeeds>& batch, const Segment part) FOURCYCLE_LAMBDA {
            const uint32_t* const numbers = batch.numbers.data();
            const Vertex* const middles = batch.vertices.data();
            for (size_t i = part.begin; i < part.end; i += 2) {
                prefetch(vertices.counts + middles[i + kItemsAhead]);
                prefetch(vertices.counts + middles[i + kItemsAhead + 1]);
                // If only one middle is left, whichever vertex follows it in the batch gets nothing.
                const uint32_t next_number = select(i + 1 < part.end, numbers[i + 1], Masks::kEmptyMask);
                const auto [first, second] = planes.sums_over(masks[numbers[i]], masks[next_number]);
                vertices.add(middles[i], twins * first);
                vertices.add(middles[i + 1], twins * second);
            }
        });
    }

    void end_block_slice(const Masks& block) {
        for (unsigned hub = 0; hub < kHubs; ++hub) {
            credits.doubled_by_top[block.first + hub] += std::exchange(doubled_in_slice_[hub], 0);
        }
    }

private:
    // Tops wait until this many are queued, so that their credits can be prefetched.
    static constexpr size_t kQueued = 256;

    void credit_queued_tops() {
        uint64_t* const doubled = credits.doubled_by_top.data();
        const FanTop* const fan_tops = fan_tops_.data();
        const size_t queued = std::exchange(queued_, 0);
        for (size_t i = 0; i < queued; ++i) {
            prefetch(doubled + fan_tops[i + kWedgesAhead].top);
            doubled[fan_tops[i].top] += 2 * pairs_among(fan_tops[i].wedges);
        }
    }

    FOURCYCLE_INLINE void credit_hubs(const Planes& planes, Vertex first_hub, Vertex twins) {
        if (planes.depth() <= 8 && twins == 1) {
            // These products have 16 bits, and a slice has fewer than 2^16 rows, so 32 bits hold their sum.
            alignas(kCacheLine) uint8_t counters[kHubs];
            planes.expand(counters);
            for (unsigned hub = 0; hub < kHubs; ++hub) {
                doubled_in_slice_[hub] += uint16_t(counters[hub] * (counters[hub] - 1));
            }
        } else {
            uint32_t counters[kHubs];
            planes.expand(counters);
            uint64_t* const doubled = &credits.doubled_by_top[first_hub];
            for (unsigned hub = 0; hub < kHubs; ++hub)
                doubled[hub] += uint64_t(counters[hub]) * (counters[hub] - 1) * twins;
        }
    }

    const bool band_is_wide_;
    Buffer<FanTop> fan_tops_;
    size_t queued_ = 0;
    alignas(kCacheLine) uint32_t doubled_in_slice_[kHubs] = {};
};

template <class Ledger>
void credit_tops(RankedGraph& graph, const Band& band, const std::vector<Ledger>& ledgers) {
    graph.job.sweep([&](unsigned, const Slice& slice) {
        for (Vertex v = slice.first; v < slice.last; ++v) {
            const Vertex top = graph.ranking[v] - band.first;
            if (top >= band.width) continue;
            uint64_t doubled = 0;
            for (const Ledger& ledger : ledgers) doubled += ledger.credits.doubled_by_top[top];
            graph.job.output.counts[v] += doubled / 2;
        }
    });
}

// Adds to the count of each vertex what a ledger with `VertexCredits` finds.
template <class Ledger>
void count_per_vertex(RankedGraph& graph) {
    Job& job = graph.job;
    // The copies of the counts may take a third of the room, so that they do not thin the bands much.
    Tallies<uint64_t> tallies(job.output.counts, job.graph.n, job.team,
                              job.bytes_for_copies(job.plan.room / 3));
    const Families families(job, graph.ranking);
    for_inner_cycles(job, graph.ranking, families, [&](unsigned worker, const InnerCycles& inner) {
        inner.credit_vertices(tallies.of(worker));
    });
    graph.for_each_band(job.plan.room - tallies.bytes(), [&](const IndexedBand& band) {
        std::vector<Ledger> ledgers;
        ledgers.reserve(job.team.size());
        for (unsigned worker = 0; worker < job.team.size(); ++worker) {
            ledgers.emplace_back(band.index, tallies.of(worker));
        }
        search_wedges(graph, band, families, ledgers);
        credit_tops(graph, band.index.band, ledgers);
    });
    tallies.merge(job.team);
    families.for_each([&](unsigned, Family family) {
        share_equally(family, [&](Vertex twin) -> uint64_t& { return job.output.counts[twin]; });
    });
}
