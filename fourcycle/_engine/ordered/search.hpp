// Runs a search on the team: to its end for a count, or a little at a time for a listing.
//
// A *searcher* is one worker's join, with a way through the starts of a share:
//   join;
//   take(share);
//   start_next()   starts the join again, or returns false at the end of the share;
//   fraction()     of the share that is done.
#pragma once

#include "core/request.hpp"
#include "ordered/ledgers.hpp"
#include "ordered/shares.hpp"

namespace fourcycle {

// Goes on with a share for a few milliseconds at most. Returns whether it is done.
template <class Searcher, class Ledger>
bool search_on(Searcher& searcher, Ledger& ledger) {
    std::int64_t steps = 1 << 19;
    while (searcher.join.run(ledger, steps)) {
        if (!searcher.start_next()) return true;
    }
    return false;
}

// The plain way through a share: one start for each top.
template <class Rule>
class alignas(kCacheLine) TopSearcher {
public:
    Join<Rule> join;

    // Given one graph twice, it finds each cycle in one direction.
    TopSearcher(const OrderedGraph& backward, const OrderedGraph& forward, const Scope& scope,
                uint32_t length)
        : join(backward, Rule(backward), forward, Rule(forward), length),
          backward_(backward),
          forward_(forward),
          scope_(scope) {}

    void take(const Share& share) {
        share_ = share;
        next_ = share.first;
    }

    bool start_next() {
        while (next_ < share_.last) {
            const Vertex top = scope_.top_at(next_++);
            Row stored = scope_.firsts_of(backward_, top);
            Row streamed = scope_.firsts_of(forward_, top);
            const bool is_ordered = &backward_ == &forward_ && scope_.second == kEndOfList;
            if (std::min(stored.size, streamed.size) <= is_ordered) continue;
            stored.size -= is_ordered;
            streamed = {streamed.first + is_ordered, streamed.size - is_ordered};
            if (scope_.second != kEndOfList) streamed = {&scope_.second, 1};
            join.start(
                {top, scope_.limit_for(top), {stored}, {streamed}, is_ordered, share_.part, share_.parts});
            return true;
        }
        return false;
    }

    double fraction() const {
        return (next_ - 1 - share_.first + join.fraction()) / (share_.last - share_.first);
    }

private:
    const OrderedGraph& backward_;
    const OrderedGraph& forward_;
    const Scope& scope_;
    Share share_;
    uint32_t next_ = 0;
};

class Search {
public:
    Headway headway;
    Team team;

    explicit Search(const Request& request)
        : headway(request.monitor, request.threads), team(request.threads, headway.monitor()) {}

    template <class Searcher, class Ledger>
    void run(const OrderedGraph& graph, const Scope& scope, uint32_t length, std::vector<Searcher>& searchers,
             std::vector<Ledger>& ledgers) {
        constexpr unsigned kSharesPerHelper = 8;
        std::vector<Share> shares = share_out(graph, scope, length, 1 + kSharesPerHelper * (team.size() - 1));
        // In a random order, the errors of the guess do not skew the time to finish. The largest still come
        // first, so that the workers end together.
        for (uint32_t i = 0; i < shares.size(); ++i) std::swap(shares[i], shares[scramble_below(i, i + 1)]);
        const double large = 1.0 / (64 * team.size());
        std::stable_partition(shares.begin(), shares.end(),
                              [=](const Share& share) { return share.fraction > large; });
        team.run(shares.size(), [&](unsigned worker, size_t item) {
            searchers[worker].take(shares[item]);
            while (!search_on(searchers[worker], ledgers[worker])) {
                headway.note(worker, shares[item], std::min(searchers[worker].fraction(), 0.999));
                if (team.stopping()) return;
            }
            headway.note(worker, shares[item], 1);
        });
    }

    template <class Searcher>
    Total count(const OrderedGraph& graph, const Scope& scope, uint32_t length,
                std::vector<Searcher>& searchers) {
        auto ledgers = per_worker<CycleCounter>(team);
        run(graph, scope, length, searchers, ledgers);
        Total found;
        for (const CycleCounter& ledger : ledgers) found += ledger.cycles;
        return found;
    }

    // Credits each step u, v of each cycle at place_of(u, v), which is below `places`.
    template <class Searcher, class PlaceOf>
    Credits<> credit(const OrderedGraph& graph, const Scope& scope, uint32_t length,
                     std::vector<Searcher>& searchers, size_t places, uint64_t copy_room,
                     const PlaceOf& place_of) {
        Credits<> credits(places, team, copy_room);
        std::vector<CycleCredits<PlaceOf>> ledgers;
        for (unsigned worker = 0; worker < team.size(); ++worker)
            ledgers.emplace_back(credits.of(worker), searchers[0].join.most_halves, place_of);
        run(graph, scope, length, searchers, ledgers);
        searchers.clear();
        credits.merge(team);
        return credits;
    }
};

// Hands out what the ledgers write, in the order of the shares, which is the same on any number of threads.
// A ledger here has `Words`. The shares take turns with the searchers.
template <class Searcher, class Ledger>
class SearchListing {
public:
    std::vector<Searcher> searchers;  // One of each for each worker, to be filled before the first call.
    std::vector<Ledger> ledgers;
    Search search;

    SearchListing(const Request& request, const OrderedGraph& graph, const Scope& scope, uint32_t length)
        : search(request), shares_(share_out(graph, scope, length, 1)), is_done_(request.threads) {}

    // Returns more words, which last until the next call, or none at the end.
    Row next() {
        const size_t lanes = searchers.size();
        if (has_lent_) ledgers[oldest_ % lanes].size = 0;
        has_lent_ = false;
        while (oldest_ < shares_.size()) {
            const size_t lane = oldest_ % lanes;
            if (oldest_ == taken_ || (!is_done_[lane] && ledgers[lane].size == 0)) {
                work();
            } else if (ledgers[lane].size > 0) {
                has_lent_ = true;
                return {ledgers[lane].words.data(), ledgers[lane].size};
            } else {
                search.headway.note(0, shares_[oldest_++], 1);
            }
        }
        return {};
    }

    // Calls take(words) for each record of so many words, until that returns false.
    template <class Take>
    void for_each(size_t record_size, const Take& take) {
        for (Row words; (words = next()).size > 0;) {
            for (size_t first = 0; first < words.size; first += record_size) {
                if (!take(words.first + first)) return;
            }
        }
    }

private:
    void work() {
        const size_t lanes = searchers.size();
        for (; taken_ < std::min(shares_.size(), oldest_ + lanes); ++taken_) {
            searchers[taken_ % lanes].take(shares_[taken_]);
            is_done_[taken_ % lanes] = false;
        }
        search.team.run(taken_ - oldest_, [&](unsigned, size_t item) {
            const size_t lane = (oldest_ + item) % lanes;
            if (!is_done_[lane]) is_done_[lane] = search_on(searchers[lane], ledgers[lane]);
        });
        search.headway.note(0, shares_[oldest_], std::min(searchers[oldest_ % lanes].fraction(), 0.999));
    }

    const std::vector<Share> shares_;
    std::vector<char> is_done_;
    size_t oldest_ = 0;  // The first share that is not wholly handed out.
    size_t taken_ = 0;
    bool has_lent_ = false;
};

}  // namespace fourcycle
