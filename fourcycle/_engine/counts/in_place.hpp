// The paper's loop on the caller's buffers, for graphs with few wedges and for when memory is short.
// Like the paper, it starts from a vertex v, and steps over a middle u to each opposite corner y.
//
// In degree order, each cycle is found once, from its top. A flat graph needs no degree order. Its total
// compares vertex numbers, and each local count is found whole from its own vertex, so that no two
// threads write to the same place.
#pragma once

#include "counts/entry_credits.hpp"
#include "counts/modes.hpp"

namespace fourcycle {

// Each worker has its own.
template <Mode mode, bool flat, class Offset, class Count>
class alignas(kCacheLine) InPlace {
public:
    Total total;

    explicit InPlace(Job& job)
        : team_(job.team),
          offsets_(static_cast<const Offset*>(job.graph.offsets)),
          neighbors_(job.graph.neighbors),
          counts_(job.output.counts),
          entry_credits_(static_cast<Count*>(job.output.entry_credits)),
          n_(job.graph.n),
          counters_(n_, Fill::zeros),
          rows_(kind_of_rows(job)),
          prefetch_end_(left_after(Offset(job.graph.entries()), kOffsetsAhead)) {}

    // `edge` is the place in the result of the first earlier entry of these rows.
    void count(Vertex first, Vertex last, uint64_t edge) {
        if (rows_ == Rows::far) return count_rows<Rows::far>(first, last, edge);
        if (rows_ == Rows::regular) return count_rows<Rows::regular>(first, last, edge);
        count_rows<Rows::uneven>(first, last, edge);
    }

    // Adds the credit of each edge's later entry to that of its earlier one. Only the row of its lower
    // end, which is the shorter, is searched.
    void join_credits(Vertex first, Vertex last) const {
        for (Vertex v = first; v < last; ++v) {
            if (!can_be_on_cycle(v)) continue;
            for_each_middle<false>(v, [&](Offset entry, Vertex u) FOURCYCLE_LAMBDA {
                if (v < u) {
                    entry_credits_[entry] += entry_credits_[find_entry(u, v)];
                } else if (entry_credits_[entry] > 0) {
                    entry_credits_[find_entry(u, v)] += entry_credits_[entry];
                }
            });
        }
    }

private:
    // What the rows are like. Each kind has a loop that suits it.
    enum class Rows {
        regular,  // As in a grid, where no branch is missed.
        uneven,
        far  // Those of neighbours are worth prefetching.
    };

    static Rows kind_of_rows(const Job& job) {
        if (job.plan.shape.is_often_far()) return Rows::far;
        return job.plan.shape.is_regular() ? Rows::regular : Rows::uneven;
    }

    static constexpr bool kOrdered = !flat || mode == Mode::total;
    // How many entries ahead each is prefetched. An offset finds a row, and a row finds its counters.
    static constexpr Offset kOffsetsAhead = 32;
    static constexpr Offset kRowsAhead = 16;
    static constexpr Offset kCountersAhead = 6;

    FOURCYCLE_INLINE Offset row_end(size_t v) const { return offsets_[v + 1]; }
    FOURCYCLE_INLINE Vertex degree_of(Vertex v) const { return Vertex(row_end(v) - offsets_[v]); }

    // The top of a cycle is its vertex with the greatest key. That of a leaf wraps around, so it is below
    // none.
    FOURCYCLE_INLINE uint64_t key(Vertex v) const { return flat ? v : uint64_t(degree_of(v) - 2) << 32 | v; }
    FOURCYCLE_INLINE bool is_below(Vertex v, uint64_t top) const { return !kOrdered || key(v) < top; }

    // A flat graph has too few leaves to repay a test for them.
    FOURCYCLE_INLINE bool can_be_on_cycle(Vertex v) const { return flat || degree_of(v) >= 2; }

    // A top outranks two of its neighbours. If it has only two, a look at one can rule it out. That pays
    // unless the look costs a missed branch.
    template <Rows rows>
    FOURCYCLE_INLINE bool can_be_top(Vertex v) const {
        if (flat || rows != Rows::regular || degree_of(v) != 2) return can_be_on_cycle(v);
        return is_below(neighbors_[offsets_[v]], key(v));
    }

    template <Rows rows>
    FOURCYCLE_LOOP void count_rows(Vertex first, Vertex last, uint64_t edge) {
        uint32_t base = base_;
        Total found;
        for (Vertex v = first; v < last; ++v) {
            if (!can_be_top<rows>(v)) continue;
            const Vertex degree = degree_of(v);
            if (degree > UINT32_MAX - base) {  // The counters could overflow.
                std::fill_n(counters_.data(), n_, 0);
                base = 0;
            }
            const uint64_t cycles = count_wedges<rows>(v, base);
            if constexpr (kOrdered) {
                found += cycles;
                if (mode != Mode::total && cycles > 0) credit_middles(v, base, cycles);
            } else if constexpr (mode == Mode::vertex) {
                counts_[v] = cycles - pairs_among(degree);  // The steps back to v itself close no cycle.
            } else {
                edge = write_edges(v, base, edge);
            }
            base += degree;
        }
        total += found;
        base_ = base;
    }

    FOURCYCLE_INLINE void prefetch_ahead_of(Vertex v, Offset entry) const {
        const auto middle_ahead = [&](Offset distance) FOURCYCLE_LAMBDA {
            const Vertex u = neighbors_[entry + distance];
            // A flat total skips half of the middles. The row ahead is near v, so v tells which.
            return flat && kOrdered ? value_if(u < v, u) : u;
        };
        prefetch(offsets_ + middle_ahead(kOffsetsAhead));
        prefetch(neighbors_ + offsets_[middle_ahead(kRowsAhead)]);
        if constexpr (flat) {
            // Its rows are short. Reading on into the next row costs less than a branch.
            constexpr unsigned kFirstSteps = 4;
            const Offset first_step = std::min(offsets_[middle_ahead(kCountersAhead)], prefetch_end_);
            for (const Vertex y : Row{neighbors_ + first_step, kFirstSteps}) prefetch(counters_.data() + y);
        }
    }

    // Calls visit(entry, u) for each neighbour u that can be a middle of a cycle that is found from v.
    template <bool prefetches, class Visit>
    FOURCYCLE_INLINE void for_each_middle(Vertex v, const Visit& visit) const {
        // One row can be long enough to keep Ctrl-C waiting, unless the graph is flat.
        constexpr Offset kEntriesBetweenPolls = 4096;
        const Vertex* const neighbors = neighbors_;
        const uint64_t top = key(v);
        const Offset end = row_end(v);
        Offset entry = offsets_[v];
        do {
            const Offset poll = flat ? end : entry + std::min<Offset>(end - entry, kEntriesBetweenPolls);
            for (; entry < poll; ++entry) {
                if (prefetches && entry < prefetch_end_) prefetch_ahead_of(v, entry);
                const Vertex u = neighbors[entry];
                if (is_below(u, top)) visit(entry, u);
            }
        } while (!flat && entry < end && !team_.stopping());
    }

    FOURCYCLE_INLINE Offset find_entry(Vertex row, Vertex neighbor) const {
        Offset entry = offsets_[row];
        while (neighbors_[entry] != neighbor) ++entry;
        return entry;
    }

    // The counters are never cleared. Each counts from `base`, and anything up to `base` means zero.
    // None can rise by more than the degree of v, so the next vertex takes a base that much higher.
    template <Rows rows>
    FOURCYCLE_INLINE uint64_t count_wedges(Vertex v, uint32_t base) const {
        uint32_t* const counters = counters_.data();
        const uint64_t top = key(v);
        uint64_t cycles = 0;
        for_each_middle<rows == Rows::far>(v, [&](Offset, Vertex u) FOURCYCLE_LAMBDA {
            const Offset steps_end = row_end(u);
            for (Offset step = offsets_[u]; step < steps_end; ++step) {
                const Vertex y = neighbors_[step];
                if (!flat && y == v) continue;  // Each update of a hub's own counter would wait for the last.
                const uint32_t stored = counters[y];
                if (rows == Rows::regular && stored <= base) {  // This store need not wait for that load.
                    counters[y] = base + 1;
                    continue;
                }
                const uint32_t counter = stored > base ? stored : base;  // GCC makes a branch of std::max.
                counters[y] = counter + 1;
                const uint32_t closed = value_if(is_below(y, top), counter - base);
                cycles += closed;
                if constexpr (mode == Mode::vertex && !flat) counts_[y] += closed;
            }
        });
        return cycles;
    }

    // The cycles of the vertex in hand that go through its middle u. Each wedge through u makes one with
    // each other wedge to the same corner.
    FOURCYCLE_INLINE uint64_t cycles_through(Vertex u, uint64_t top, uint32_t base) const {
        const Offset steps_end = row_end(u);
        uint64_t cycles = 0;
        for (Offset step = offsets_[u]; step < steps_end; ++step) {
            const Vertex y = neighbors_[step];
            const uint32_t other_wedges = value_if(is_below(y, top), counters_[y] - base - 1);
            cycles += other_wedges;
            if constexpr (mode == Mode::edge && !flat) entry_credits_[step] += other_wedges;
        }
        return cycles;
    }

    FOURCYCLE_INLINE void credit_middles(Vertex v, uint32_t base, uint64_t cycles) const {
        if constexpr (mode == Mode::vertex) counts_[v] += cycles;
        const uint64_t top = key(v);
        for_each_middle<false>(v, [&](Offset entry, Vertex u) FOURCYCLE_LAMBDA {
            const uint64_t credit = cycles_through(u, top, base);
            if constexpr (mode == Mode::vertex) {
                counts_[u] += credit;
            } else {
                entry_credits_[entry] += Count(credit);
            }
        });
    }

    // Returns the place in the result of the next row's first earlier entry.
    FOURCYCLE_INLINE uint64_t write_edges(Vertex v, uint32_t base, uint64_t edge) const {
        counters_[v] = base + 1;  // A step back to v then has no other wedge to make a cycle with.
        const Offset end = row_end(v);
        for (Offset entry = offsets_[v]; entry < end; ++entry) {
            const Vertex u = neighbors_[entry];
            if (v < u) counts_[edge++] = cycles_through(u, key(v), base);
        }
        return edge;
    }

    Team& team_;
    const Offset* offsets_;
    const Vertex* neighbors_;
    uint64_t* counts_;
    Count* entry_credits_;
    Vertex n_;
    Buffer<uint32_t> counters_;
    Rows rows_;
    Offset prefetch_end_;
    uint32_t base_ = 0;
};

template <Mode mode, bool flat, class Offset, class Count = uint32_t>
void run_in_place(Job& job) {
    const bool writes_edges_at_once = mode == Mode::edge && flat;
    const std::vector<uint64_t> first_edges = writes_edges_at_once && job.sweep.size() > 1
                                                  ? job.sweep.first_edges(job.graph)
                                                  : std::vector<uint64_t>(job.sweep.size());
    auto workers = per_worker<InPlace<mode, flat, Offset, Count>>(job.team, job);
    // In a long group of slices, a worker stays in one part of its counters and never touches the rest.
    constexpr size_t kGroupsPerWorker = 16;
    const size_t group_length =
        job.plan.streamed ? 1 : job.sweep.size() / (kGroupsPerWorker * job.team.size()) + 1;
    job.team.expect(1);
    job.sweep.in_groups(group_length, [&](unsigned worker, size_t, const Slice& slice) {
        const Vertex first = std::max(slice.first, job.request.first);
        const Vertex last = std::min(slice.last, job.request.last);
        if (first >= last) return;
        const uint64_t edge = first_edges[slice.number] + job.graph.earlier_entries(slice.first, first);
        workers[worker].count(first, last, edge);
    });
    for (const auto& worker : workers) job.outcome.total += worker.total;

    if (mode == Mode::edge && !flat && !(job.outcome.total == 0)) {
        job.sweep([&](unsigned worker, const Slice& slice) {
            workers[worker].join_credits(slice.first, slice.last);
        });
        write_entry_credits<Count>(job);
    }
}

template <bool flat, class Offset>
void run_in_place(Job& job, Mode mode) {
    switch (mode) {
        case Mode::total:
            return run_in_place<Mode::total, flat, Offset>(job);
        case Mode::vertex:
            return run_in_place<Mode::vertex, flat, Offset>(job);
        case Mode::edge:
            if (job.plan.wide_counts) return run_in_place<Mode::edge, flat, Offset, Offset>(job);
            return run_in_place<Mode::edge, flat, Offset>(job);
        case Mode::triangles:
            break;
    }
    refuse_unknown_mode();
}

template <bool flat>
void count_in_place(Job& job, Mode mode) {
    if (job.graph.wide_offsets) return run_in_place<flat, uint64_t>(job, mode);
    run_in_place<flat, uint32_t>(job, mode);
}

}  // namespace fourcycle
