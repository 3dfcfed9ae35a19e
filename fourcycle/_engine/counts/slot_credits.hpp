// Credits each wedge's cycles to the slot of its second edge, which joins its middle to its top.
#pragma once

#include "core/tallies.hpp"
#include "search/walk.hpp"

namespace fourcycle {

template <class Count>
struct PieceAddition {
    uint32_t amounts[kPiece];
    uint32_t place;

    FOURCYCLE_INLINE void prefetch_in(const Count* credits) const {
        prefetch(credits + place);
        prefetch(credits + place + kPiece - 1);
    }
    FOURCYCLE_INLINE void deliver(Count* credits) const {
        Count sums[kPiece];
        for (size_t i = 0; i < kPiece; ++i) sums[i] = credits[place + i] + amounts[i];
        std::memcpy(credits + place, sums, sizeof sums);
    }
};

}  // namespace fourcycle

FOURCYCLE_BEGIN_PATH

template <class Count>
FOURCYCLE_INLINE void add_piece(Count* credits, Amounts amounts) {
    if constexpr (sizeof(Count) == sizeof(uint32_t)) {
        (Amounts::load(credits) + amounts).store(credits);
    } else {
        uint32_t lanes[kPiece];
        amounts.store(lanes);
        for (unsigned i = 0; i < kPiece; ++i) credits[i] += lanes[i];
    }
}

// Each worker has its own. The credits are padded by a piece.
template <class Count>
class SlotCredits {
public:
    SlotCredits(const Index& index, Tally<Count>& tally)
        : tally_(tally),
          is_large_(index.slots * sizeof(Count) > 4 * kCachedBytes),
          picked_(index.mask_count ? index.longest + kHubs + kPiece : 0, Fill::anything) {
        if (tally.locks) outbox_.emplace(tally.counts, *tally.locks);
    }

    // Credits the segment in hand. Returns for each run the cycles that hold one of its wedges.
    template <class Endpoint>
    FOURCYCLE_INLINE const uint32_t* credit(const Endpoint& endpoint, const Segment& part) {
        uint32_t* const cycles = endpoint.cycles_of_runs(part);
        const uint32_t twins = part.twins;
        Count* const credits = tally_.counts;
        const auto add = [=](uint32_t slot, Amounts amounts)
                             FOURCYCLE_LAMBDA { add_piece(credits + slot, amounts.times(twins)); };
        const auto post = [=](uint32_t slot, Amounts amounts)
                              FOURCYCLE_LAMBDA { post_piece(slot, amounts.times(twins)); };
        if (outbox_) {
            credit_walked(endpoint.gatherer, part, post, nullptr);
        } else {
            credit_walked(endpoint.gatherer, part, add, credits);
        }
        if (part.masked.size() == 0) return cycles;
        if (outbox_) {
            credit_masked(endpoint, part, cycles, post);
        } else if (is_large_) {
            credit_masked(endpoint, part, cycles,
                          [=, next = next_delayed_](uint32_t slot, Amounts amounts) mutable {
                              next_delayed_ = next = add_later(slot, amounts.times(twins), credits, next);
                          });
        } else {
            credit_masked(endpoint, part, cycles, add);
        }
        return cycles;
    }

    void finish() {
        if (outbox_) return outbox_->deliver_all();
        for (size_t i = 0; i < kDelayed; ++i) add_later(Index::kEmptyList, Amounts{}, tally_.counts, i);
    }

private:
    static constexpr size_t kDelayed = 64;

    template <class Gatherer, class Add>
    FOURCYCLE_LOOP static void credit_walked(const Gatherer& gatherer, const Segment& part, const Add add,
                                             const Count* prefetched) {
        const uint32_t* const slots = gatherer.wedges.pieces.data();
        const uint32_t* const before = gatherer.wedges.wedges_before.data();
        const uint32_t* const sums = gatherer.sums.data();
        for (size_t i = part.pieces.begin, end = part.pieces.end; i < end; ++i) {
            if (prefetched) prefetch_piece(prefetched + slots[i + kPiecesAhead]);
            add(slots[i], Amounts::from_sums(sums + before[i], before[i + 1] - before[i]));
        }
    }

    template <class Endpoint, class Add>
    FOURCYCLE_LOOP void credit_masked(const Endpoint& endpoint, const Segment& part, uint32_t* cycles,
                                      Add add) {
        const auto& wedges = endpoint.gatherer.wedges;
        const uint32_t* const run_starts = &wedges.run_starts[part.first_run];
        const Vertex* const tops = wedges.index.tops.data();
        auto* const picked = reinterpret_cast<decltype(endpoint.counters)>(picked_.data());
        const auto run_of = [&](size_t i) FOURCYCLE_LAMBDA { return wedges.masked_runs[i] - part.first_run; };
        const size_t end = part.masked.end;
        const Vertex* const middles = endpoint.gatherer.graph.row(part.y).first + part.neighbors.begin;
        const auto start_of = [&](size_t i)
                                  FOURCYCLE_LAMBDA { return wedges.index.start_of(middles[run_of(i)]); };
        for (size_t i = part.masked.begin; i < end; ++i) {
            if (!kPicksByMasks && i + 1 < end) prefetch_list<4>(tops + start_of(i + 1));
            const uint32_t start = start_of(i);
            const uint32_t run = run_of(i);
            const uint32_t size = run_starts[run] - start;
            pick_counters(endpoint.counters, Row{tops + start, size},
                          wedges.index.masks_of(wedges.mask_ranges[i]), picked);
            std::fill_n(picked + size, kPiece, 1);
            Amounts sum{};
            for (uint32_t place = 0; place < size; place += kPiece) {
                const Amounts amounts = Amounts::from_counters(picked + place);
                sum = sum + amounts;
                add(start + place, amounts);
            }
            cycles[run] += sum.total();
        }
    }

    // Prefetches a piece, and adds to the one that has waited longest. Returns the next place in that queue.
    FOURCYCLE_INLINE size_t add_later(uint32_t slot, Amounts amounts, Count* credits, size_t place) {
        prefetch(credits + slot + kPiece - 1);
        prefetch(credits + slot);
        add_piece(credits + std::exchange(delayed_slots_[place], slot),
                  Amounts::load(delayed_amounts_[place]));
        amounts.store(delayed_amounts_[place]);
        return (place + 1) % kDelayed;
    }

    FOURCYCLE_INLINE void post_piece(uint32_t slot, Amounts amounts) {
        if (FOURCYCLE_LIKELY(slot % kStripe <= kStripe - kPiece)) {
            return outbox_->post(slot, amounts.any(), [&](PieceAddition<Count>& piece) {
                amounts.store(piece.amounts);
                piece.place = slot;
            });
        }
        // It lies in two stripes, which have different locks.
        uint32_t lanes[kPiece];
        amounts.store(lanes);
        for (unsigned i = 0; i < kPiece; ++i) tally_.add(slot + i, lanes[i]);
    }

    Tally<Count>& tally_;
    const bool is_large_;
    std::optional<Outbox<Count, PieceAddition<Count>>> outbox_;
    alignas(kCacheLine) uint32_t delayed_amounts_[kDelayed][kPiece] = {};
    uint32_t delayed_slots_[kDelayed] = {};
    size_t next_delayed_ = 0;
    Buffer<uint32_t> picked_;  // The counters of a masked run, in whichever width they have.
};

// Where twins are joined, the search took the younger ones for middles of the eldest, and never the reverse.
// Their lists all start with the same tops, for which they have earned the same.
template <class Count>
void share_slot_credits(const Index& index, Family family, Count* credits) {
    const uint32_t tops = count_below(index.list(family.eldest), kEndOfList);
    for (uint32_t place = 0; place < tops; ++place) {
        share_equally(family, [&](Vertex twin) -> Count& { return credits[index.start_of(twin) + place]; });
    }
}

struct SlotNeeds : Needs {
    using Needed = SlotNeeds;
    static constexpr bool kRuns = true;
    static constexpr bool kSlots = true;
};

// Returns the credit of each slot, from ledgers that have `second_edges`.
template <template <class> class Ledger, class Count, class... Arguments>
Buffer<Count> credit_slots(Job& job, const Index& index, const Families& families,
                           const Arguments&... arguments) {
    Buffer<Count> credits(index.slots + kPiece, Fill::zeros);
    Tallies<Count> tallies(credits.data(), index.slots + kPiece, job.team, job.plan.copy_room);
    std::vector<Ledger<Count>> ledgers;
    ledgers.reserve(job.team.size());
    for (unsigned worker = 0; worker < job.team.size(); ++worker) {
        ledgers.emplace_back(tallies.of(worker), job, index, arguments...);
    }
    search_wedges(job, index, families, ledgers);
    job.team.run(ledgers.size(), [&](unsigned, size_t worker) { ledgers[worker].second_edges.finish(); });
    tallies.merge(job.team);
    families.for_each([&](unsigned, Family family) {
        if (family.is_joined(job.graph)) share_slot_credits(index, family, credits.data());
    });
    return credits;
}

FOURCYCLE_END_PATH
