// The count of each edge. It collects credits in three places:
//   - in its slot, for the wedges in which it joins the middle to the top;
//   - in each of its two entries, for the wedges in which it joins that entry's row, as the endpoint,
//     to the middle.
// `Count` is wide enough for the count of any edge.

// The credits of the entries of an endpoint and its twins, whose rows follow each other and are all alike.
template <class Count>
struct EndpointEntries {
    Count* credits;
    size_t degree;
    Vertex twins;

    FOURCYCLE_INLINE void add(size_t neighbor, Count amount) const {
        credits[neighbor] += amount;
        if (FOURCYCLE_LIKELY(twins == 1)) return;
        for (size_t twin = 1; twin < twins; ++twin) credits[twin * degree + neighbor] += amount;
    }
};

template <class Count>
class alignas(kCacheLine) EdgeLedger : public LedgerDefaults {
public:
    static constexpr Needs kNeeds = Needs::edges;

    EdgeLedger(const Job& job, const Index& index, Tally<Count> slot_credits)
        : graph_(job.graph),
          tops_(index.tops.data()),
          entry_credits_(static_cast<Count*>(job.output.entry_credits)),
          slot_credits_(slot_credits) {}

    template <class Endpoint>
    FOURCYCLE_INLINE void credit_walk(const Endpoint& endpoint) {
        if (endpoint.cycles == 0) return;
        const EndpointEntries<Count> entries = entries_of(endpoint.segment);
        const auto credit_segment = [&](const SummedSegment<kNeeds> part) FOURCYCLE_LAMBDA {
            credit_entries(part, entries);
            if (slot_credits_.contended) {
                credit_lists(part, entries.twins);
            } else {
                credit_pieces(part, entries.twins);
            }
        };
        endpoint.sum_segments([](Vertex, uint32_t) FOURCYCLE_LAMBDA {}, credit_segment);
    }

    // An edge to a hub needs that hub's own counter.
    FOURCYCLE_INLINE void credit_block(const HubEndpoint<kNeeds>& endpoint) {
        Planes& planes = endpoint.planes;
        planes.trim();
        if (planes.depth() < 2) return;  // No hub has two wedges.
        planes.decrement();
        if (planes.depth() <= 8) {
            credit_hub_lists<uint8_t>(endpoint);
        } else {
            credit_hub_lists<uint32_t>(endpoint);
        }
    }

private:
    template <class Counter>
    FOURCYCLE_INLINE void credit_hub_lists(const HubEndpoint<kNeeds>& endpoint) const {
        const Tally<Count> slots = slot_credits_;
        const Vertex* const tops = tops_;
        const EndpointEntries<Count> entries = entries_of(endpoint.segment);
        alignas(kCacheLine) Counter cycles[kHubs + sizeof(uint32_t)];
        endpoint.planes.expand(cycles);
        const HubTable<Counter> table{cycles, endpoint.block.first, endpoint.segment.limit, entries.twins,
                                      slots.contended};
        endpoint.for_each_segment([&](const Middles<kNeeds>& batch, const Segment part) FOURCYCLE_LAMBDA {
            const uint32_t* const starts = batch.starts.data();
            const uint32_t* const neighbors = batch.neighbors.data();
            for (size_t i = part.begin; i < part.end; ++i) {
                const uint32_t start = starts[i];
                const uint32_t coming = starts[i + kItemsAhead];
                prefetch_list<1>(tops + coming);
                prefetch_list<1>(slots.counts + coming);
                const Count displaced = slots.lock(start);
                const uint32_t sum = credit_from_table(slots.counts + start, tops + start, table,
                                                       std::ptrdiff_t(coming) - start);
                slots.unlock(start, displaced);
                entries.add(neighbors[i], sum);
            }
        });
    }

    FOURCYCLE_INLINE EndpointEntries<Count> entries_of(const Segment& endpoint) const {
        return {entry_credits_ + graph_.offset(endpoint.y), graph_.degree(endpoint.y), endpoint.twins};
    }

    FOURCYCLE_INLINE static void credit_entries(const SummedSegment<kNeeds> part,
                                                const EndpointEntries<Count> entries) {
        part.batch.for_each_run(part.segment,
                                [&](const Run* run, uint32_t begin, uint32_t end) FOURCYCLE_LAMBDA {
                                    entries.add(run->neighbor, part.cycles_between(begin, end));
                                });
    }

    // A worker that has the credits to itself adds to whole pieces, with no branch.
    FOURCYCLE_LOOP void credit_pieces(const SummedSegment<kNeeds> part, Vertex twins) const {
        Count* const credits = slot_credits_.counts;
        const uint32_t* const slots = part.batch.pieces.data();
        const uint32_t* const before = part.batch.wedges_before.data();
        const size_t end = part.segment.end;
        for (size_t i = part.segment.begin; i < end; ++i) {
            prefetch_piece(credits + slots[i + kPiecesAhead]);
            credit_piece(credits + slots[i], part.sums + before[i], before[i + 1] - before[i], twins);
        }
    }

    // One that shares them locks each list, and touches no other.
    FOURCYCLE_LOOP void credit_lists(const SummedSegment<kNeeds> part, Vertex twins) const {
        const Tally<Count> slots = slot_credits_;
        part.batch.for_each_run(
            part.segment, [&](const Run* run, uint32_t begin, uint32_t end) FOURCYCLE_LAMBDA {
                prefetch_list<2>(slots.counts + run[kItemsAhead].start);
                if (part.cycles_between(begin, end) == 0) return;
                const Count displaced = slots.lock(run->start);
                credit_from_sums(slots.counts + run->start, part.sums + begin, end - begin, twins);
                slots.unlock(run->start, displaced);
            });
    }

    const Csr graph_;
    const Vertex* tops_;
    Count* entry_credits_;
    Tally<Count> slot_credits_;
};

// Where twins are joined, the search took the younger ones for middles of the eldest, and never the reverse.
// Their lists all start with the same tops, for which they have earned the same.
template <class Count>
void share_slot_credits(const Index& index, Family family, Count* slot_credits) {
    const uint32_t tops = count_below(index.list(family.eldest), index.limit_for(index.ranks[family.eldest]));
    for (uint32_t place = 0; place < tops; ++place) {
        share_equally(family,
                      [&](Vertex twin) -> Count& { return slot_credits[index.heads[twin].start + place]; });
    }
}

template <class Count>
void credit_edges(RankedGraph& graph, IndexedBand band, const Families& families, Count* slot_credits) {
    Job& job = graph.job;
    // The masks of hub blocks need some of the spare room too.
    const uint64_t bytes_for_copies = job.bytes_for_copies(band.spare_bytes / 4 * 3);
    Tallies<Count> tallies(slot_credits, band.index.slots() + kPiece, job.team, bytes_for_copies);
    band.spare_bytes -= tallies.bytes();
    std::vector<EdgeLedger<Count>> ledgers;
    for (unsigned worker = 0; worker < job.team.size(); ++worker) {
        ledgers.emplace_back(job, band.index, tallies.of(worker));
    }
    search_wedges(graph, band, families, ledgers);
    tallies.merge(job.team);
    families.for_each([&](unsigned, Family family) {
        if (family.is_joined(job.graph)) share_slot_credits(band.index, family, slot_credits);
    });
}

// Adds up the three credits of each edge whose top is in the band. Later bands add nothing to those.
template <class Count>
void write_edges(Job& job, const Index& index, Count* slot_credits) {
    Count* const entry_credits = static_cast<Count*>(job.output.entry_credits);
    const auto maps = per_worker<EdgeMap>(job.team, job.graph, index);

    // The credit of the later entry moves to the slot.
    std::vector<uint64_t> first_edges(job.sweep.size() + 1);
    job.sweep([&](unsigned worker, const Slice& slice) {
        first_edges[slice.number + 1] = maps[worker].template for_each<Entries::later>(
            slice, [=](uint64_t entry) FOURCYCLE_LAMBDA { return entry_credits[entry] != 0; },
            [=](MappedEdge edge) FOURCYCLE_LAMBDA { slot_credits[edge.slot] += entry_credits[edge.entry]; });
    });
    std::partial_sum(first_edges.begin(), first_edges.end(), first_edges.begin());

    // The slot and the earlier entry then hold the whole count.
    const bool result_is_borrowed = job.plan.credit_place == CreditPlace::result;
    job.sweep([&](unsigned worker, const Slice& slice) {
        uint64_t* const counts = job.output.counts + first_edges[slice.number];
        const auto write = [=](MappedEdge edge) FOURCYCLE_LAMBDA {
            const Count count = entry_credits[edge.entry] + slot_credits[edge.slot];
            if (result_is_borrowed) {
                entry_credits[edge.entry] = count;
            } else {
                counts[edge.edge] = count;
            }
        };
        maps[worker].template for_each<Entries::earlier>(
            slice, [](uint64_t) FOURCYCLE_LAMBDA { return true; }, write);
    });
}

template <class Count>
void count_per_edge(RankedGraph& graph) {
    Job& job = graph.job;
    const Families families(job, graph.ranking);
    for_inner_cycles(job, graph.ranking, families, [&](unsigned, const InnerCycles& inner) {
        inner.credit_entries(static_cast<Count*>(job.output.entry_credits));
    });
    graph.for_each_band(job.plan.room, [&](const IndexedBand& band) {
        const Buffer<Count> slot_credits(band.index.slots() + kPiece, Fill::zeros);
        credit_edges(graph, band, families, slot_credits.data());
        write_edges(job, band.index, slot_credits.data());
    });
    // The cycles of a task's tops also hold edges whose own tops come after the task.
    graph.for_each_later_band(job.plan.room, [&](const IndexedBand& band) {
        const Buffer<Count> slot_credits(band.index.slots(), Fill::zeros);
        write_edges(job, band.index, slot_credits.data());
    });
    if (job.plan.credit_place == CreditPlace::result) write_entry_credits<Count>(job);
}
