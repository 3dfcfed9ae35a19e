// The index of a band. For each vertex u it has a sorted list of u's superiors among the band's tops.
// The wedges from an endpoint y through u then end at a prefix of u's list: the tops that outrank y.
//
// The lists lie end to end, and a place among them is a *slot*. Each edge whose top is in the band
// has one slot, in the list of its lower end, unless that end is a leaf.

class Index {
public:
    // Slot 0 holds an empty list. All the vertices with no list start there, so it stays in the cache.
    static constexpr uint32_t kEmptyList = 0;

    Team& team;
    const Band band;
    const Vertex* const ranks;
    const bool scattered;      // Look-ups by a neighbour's number are worth prefetching.
    const Vertex cached_tops;  // The counters of this many stay in the cache.
    const bool wide;           // The band has more, and its wedges end all over it.
    const Vertex longest;      // No list is longer.
    const size_t full_batch;   // For the searches of this index.
    const Buffer<uint32_t> head_words;
    const Heads heads;
    Buffer<Vertex> tops;   // For each slot, its top.
    RankHistogram wedges;  // For each top, an estimate of its wedges.

    Index(Job& job, const Ranking& ranking, const Band& indexed)
        : team(job.team),
          band(indexed),
          ranks(ranking.ranks()),
          scattered(job.plan.scattered),
          cached_tops(job.request.overrides.scattered ? kCachedTopsInTests : kCachedBytes),
          wide(band.width > cached_tops &&
               (job.plan.shape.is_often_far() || job.request.overrides.scattered)),
          longest(std::min(ranking.most_superiors(), band.width)),
          full_batch(std::min<uint64_t>(job.plan.full_batch, job.graph.edges())),
          head_words(Heads::words(job.graph.n, packs_heads(job)), Fill::anything),
          heads(head_words.data(), packs_heads(job)),
          tops(band.slots, Fill::anything),
          wedges(band.width) {
        tops[kEmptyList] = kEndOfList;
        std::atomic<uint32_t> next_slot{kEmptyList + 1};
        auto builders = per_worker<Builder>(job.team, *this, job.plan.grain);
        job.sweep([&](unsigned worker, const Slice& slice) {
            add_lists(job.graph, slice, builders[worker], next_slot);
        });
        slots_ = next_slot;
        std::fill_n(tops.data() + slots_, kMostLanes, kEndOfList);
        for (const Builder& builder : builders) wedges.add(builder.wedges);
        // The sample took every neighbour for an endpoint, but a leaf is none.
        const double other_entries = std::max(double(job.graph.entries() - ranking.leaves()), 1.0);
        wedges.scale(std::max(1 - ranking.leaves() / other_entries, 0.0));
    }

    uint32_t slots() const { return slots_; }
    const Vertex* list(Vertex u) const { return tops.data() + heads[u].start; }

    // The tops that outrank the vertex of this rank are those below the result.
    FOURCYCLE_INLINE Vertex limit_for(Vertex rank) const {
        return std::min(left_after(rank, band.first), band.width);
    }

    // Calls visit(u, head) for the vertices of a slice that have any pieces. Leaves cost no missed branch.
    template <class Visit>
    FOURCYCLE_INLINE void for_each_list(const Slice slice, const Visit& visit) const {
        constexpr size_t kAtOnce = 256;
        const Heads head_of = heads;
        for (size_t first = slice.first; first < slice.last; first += kAtOnce) {
            Vertex owners[kAtOnce];
            size_t found = 0;
            for (size_t u = first; u < std::min<size_t>(first + kAtOnce, slice.last); ++u) {
                owners[found] = Vertex(u);
                found += head_of[u].pieces > 0;
            }
            for (const Vertex u : Row{owners, found}) visit(u, head_of[u]);
        }
    }

    // Moves the starts of a slice's lists past the tops below `first`, which are done with. A list with
    // nothing left becomes the empty one, unless `rewind` is to find it again.
    void skip_tops_below(Vertex first, const Slice slice, bool will_rewind) {
        const Heads head_of = heads;
        const Vertex* const lists = tops.data();
        for_each_list(slice, [=](Vertex u, Head head) FOURCYCLE_LAMBDA {
            const Vertex* const list = lists + head.start;
            const uint32_t skipped = count_below(list, first);
            // Only the last piece can be short, so the search for the end starts there.
            const uint32_t last_piece = kPiece * left_after(head.pieces, 1u);
            const uint32_t left = last_piece + count_below(list + last_piece, kEndOfList) - skipped;
            head_of.set(u, select(will_rewind | (left > 0), head.start + skipped, kEmptyList), left);
        });
    }

    // Leaves the lists of a slice only the pieces that have tops below `last`.
    void trim_tops_from(Vertex last, const Slice slice) {
        const Heads head_of = heads;
        const Vertex* const lists = tops.data();
        for_each_list(slice, [=](Vertex u, Head head) FOURCYCLE_LAMBDA {
            head_of.set(u, head.start, count_below(lists + head.start, last));
        });
    }

    // Undoes `skip_tops_below`, for the starts alone. The lists get no pieces, so no walk can follow.
    void rewind(const Slice slice) {
        for (Vertex u = slice.first; u < slice.last; ++u) {
            uint32_t start = heads[u].start;
            while (start != kEmptyList && tops[start - 1] != kEndOfList) --start;
            heads.set(u, start, 0);
        }
    }

private:
    static constexpr size_t kCachedTopsInTests = 16;

    bool packs_heads(const Job& job) const {
        return band.slots <= Heads::kMostPackedSlots && !job.request.overrides.unpacked;
    }

    // A vertex that gets a list.
    struct Owner {
        Vertex u;
        uint32_t size;
        uint32_t endpoints;  // Its neighbours, without those that outrank the whole band.
    };

    // What one worker needs to build the lists of a slice.
    struct Builder {
        Buffer<Vertex> unsorted;
        Buffer<Owner> owners;
        RankHistogram wedges;

        Builder(const Index& index, size_t grain)
            : unsorted(grain + index.longest + kLanes + 1, Fill::anything),
              owners(grain + 1, Fill::anything),
              wedges(index.band.width) {}
    };

    // Copies each row's superiors within the band, unsorted. Returns how many rows have any.
    // Here and elsewhere, a loop keeps an item without a branch: it writes the item, and then moves on
    // from it only if it is wanted.
    template <bool is_first_band>
    FOURCYCLE_LOOP size_t find_superiors(const Csr graph, const Slice slice, Builder& builder) {
        const Vertex* const rank_of = ranks;
        const Vertex first = is_first_band ? 0 : band.first;
        Vertex* const unsorted = builder.unsorted.data();
        Owner* owner = builder.owners.data();
        const bool prefetches = scattered;
        size_t size = 0;
        for (Vertex u = slice.first; u < slice.last; ++u) {
            const Row row = graph.row(u);
            const Vertex limit = limit_for(rank_of[u]);
            if ((row.size < 2) | (limit == 0)) continue;
            const size_t size_before = size;
            auto endpoints = uint32_t(row.size);
            const Vertex* const ahead = prefetches ? graph.ahead_of(row, kLookUpsAhead) : nullptr;
            for (size_t i = 0; i < row.size; ++i) {
                if (prefetches) prefetch(rank_of + ahead[i]);
                const Vertex v = row[i];
                const Vertex top = rank_of[v] - first;  // Above the band, this wraps around past any limit.
                unsorted[size] = top;
                size += top < limit;
                if constexpr (!is_first_band) endpoints -= rank_of[v] < first;
            }
            *owner = {u, uint32_t(size - size_before), endpoints};
            owner += size != size_before;
        }
        return size_t(owner - builder.owners.data());
    }

    // Sorts the lists of a slice into the next free slots.
    void add_lists(const Csr& graph, const Slice& slice, Builder& builder, std::atomic<uint32_t>& next_slot) {
        const size_t lists = band.first == 0 ? find_superiors<true>(graph, slice, builder)
                                             : find_superiors<false>(graph, slice, builder);
        const Owner* const owners = builder.owners.data();
        uint32_t needed = 0;
        for (size_t i = 0; i < lists; ++i) needed += owners[i].size + 1;
        uint32_t start = next_slot.fetch_add(needed);

        heads.clear(slice.first, slice.last);
        Vertex* unsorted = builder.unsorted.data();
        for (size_t i = 0; i < lists; ++i) {
            const Owner owner = owners[i];
            sort_distinct(unsorted, owner.size, band.width, &tops[start]);
            tops[start + owner.size] = kEndOfList;
            heads.set(owner.u, start, owner.size);
            sample_wedges(owner, &tops[start], builder.wedges);
            start += owner.size + 1;
            unsorted += owner.size;
        }
    }

    // One top stands for the whole list. It has a wedge from each neighbour of the owner that it outranks.
    FOURCYCLE_INLINE static void sample_wedges(const Owner owner, const Vertex* list, RankHistogram& wedges) {
        const uint32_t place = scramble_below(owner.u, owner.size);
        const uint64_t outranked = owner.endpoints - (place + 1);
        wedges.add(list[place], owner.size * outranked);
    }

    uint32_t slots_ = 0;
};
