// Counts and lists the rings of a table. Without times, the repeats of an arc count as one.
#pragma once

#include <stdexcept>

#include "events/timed_search.hpp"

namespace fourcycle {

class Rings {
public:
    Rings(const Table& table, const Request& request, uint32_t length)
        : request_(request),
          length_(length),
          is_timed_(table.times != nullptr),
          window_{table.window},
          search_(request),
          numbers_(number_by_events(table, search_.team)),
          forward_(table, numbers_, Filing::by_source, search_.team),
          backward_(table, numbers_, Filing::by_target, search_.team) {}

    Total count(RowCounts out) {
        if (length_ > forward_.n) return 0;
        return is_timed_ ? count_timed(out) : out.counts ? credit_arcs(out) : count_arcs();
    }

    // Returns the rows of up to `limit` rings, perhaps only those through one of the caller's vertices. A
    // timed ring starts with its earliest row.
    std::vector<uint32_t> list(Vertex through, bool is_through, uint64_t limit) {
        std::vector<uint32_t> rows;
        if (is_through) scope_.roots = {numbers_[through]};
        if (length_ > forward_.n || limit == 0 || (is_through && scope_.roots[0] >= forward_.n)) return rows;
        search_.team.dismiss();
        const auto take = [&](Row events) {
            for (const uint32_t event : events) rows.push_back(forward_.runs.rows[event]);
            return rows.size() / length_ < limit;
        };
        is_timed_ ? list_timed(take) : list_arcs(take);
        return rows;
    }

private:
    using ArcSearcher = TopSearcher<AnyPath>;

    std::vector<ArcSearcher> arc_searchers() const {
        return per_worker<ArcSearcher>(search_.team, backward_, forward_, scope_, length_);
    }

    std::vector<SlabSearcher> slab_searchers() const {
        return per_worker<SlabSearcher>(search_.team, backward_, forward_, scope_, length_, window_);
    }

    Total count_arcs() {
        auto searchers = arc_searchers();
        return search_.count(forward_, scope_, length_, searchers);
    }

    Total credit_arcs(RowCounts out) {
        auto searchers = arc_searchers();
        const Runs& runs = forward_.runs;
        const auto run_of = [&](Vertex from, Vertex to) { return forward_.run_of(from, to); };
        const Credits<> credits =
            search_.credit(forward_, scope_, length_, searchers, runs.size, out.copy_room, run_of);
        uint64_t arcs = 0;
        for (uint32_t run = 0; run < runs.size; ++run) {
            const Span events = runs.events_of(run);
            for (uint32_t event = events.begin; events.has(event) && (event == events.begin || !out.is_once);
                 ++event)
                out.counts[runs.rows[event]] = credits[run];
            arcs += credits[run];
        }
        return arcs / length_;
    }

    Total count_timed(RowCounts out) {
        Team& team = search_.team;
        Credits<> credits(out.counts ? forward_.runs.events() : 0, team, out.copy_room);
        auto searchers = slab_searchers();
        auto ledgers = per_worker<RingLedger>(team, forward_, window_, length_, team, 0);
        for (unsigned worker = 0; out.counts && worker < team.size(); ++worker)
            ledgers[worker].credits = &credits.of(worker);
        search_.run(forward_, scope_, length_, searchers, ledgers);
        credits.merge(team);
        if (out.counts) forward_.runs.write(team, credits, out.counts);
        Total total;
        double most_counted = 0;
        for (const RingLedger& ledger : ledgers) {
            total += ledger.total;
            most_counted += ledger.chains.most_counted;
        }
        if (most_counted >= 0x1p127)
            throw std::overflow_error("there may be more than 2^127 rings: shorten the window");
        return total;
    }

    template <class Take>
    void list_arcs(const Take& take) const {
        SearchListing<ArcSearcher, CycleWriter> listing(request_, forward_, scope_, length_);
        listing.searchers = arc_searchers();
        listing.ledgers =
            per_worker<CycleWriter>(search_.team, listing.searchers[0].join.most_halves, length_);
        std::vector<uint32_t> events(length_);
        listing.for_each(length_, [&](const Vertex* ring) {
            for (uint32_t arc = 0; arc < length_; ++arc)
                events[arc] = forward_.runs.starts[forward_.run_of(ring[arc], ring[(arc + 1) % length_])];
            return take(Row{events.data(), length_});
        });
    }

    template <class Take>
    void list_timed(const Take& take) const {
        SearchListing<SlabSearcher, RingLedger> listing(request_, forward_, scope_, length_);
        Team& team = listing.search.team;
        listing.searchers = slab_searchers();
        listing.ledgers = per_worker<RingLedger>(team, forward_, window_, length_, team,
                                                 listing.searchers[0].join.most_halves);
        Chains chains(forward_.runs, window_, length_);
        Pulse pulse(listing.search.headway.monitor());
        listing.for_each(2 * length_, [&](const uint32_t* bounds) {
            for (uint32_t arc = 0; arc < length_; ++arc)
                chains.arcs[arc] = {&forward_.runs.times[bounds[2 * arc]],
                                    &forward_.runs.times[bounds[2 * arc + 1]]};
            return chains.list([&](Row events) {
                pulse.beat(4 * events.size);
                return take(events);
            });
        });
    }

    const Request request_;
    const uint32_t length_;
    const bool is_timed_;
    const Window window_;
    Search search_;
    const Numbering numbers_;
    const ArcGraph forward_;
    const ArcGraph backward_;
    Scope scope_;
};

inline Total count_rings(const Table& table, const Request& request, uint32_t length, RowCounts out) {
    return Rings(table, request, length).count(out);
}

inline std::vector<uint32_t> list_rings(const Table& table, const Request& request, uint32_t length,
                                        Vertex through, bool is_through, uint64_t limit) {
    return Rings(table, request, length).list(through, is_through, limit);
}

}  // namespace fourcycle
