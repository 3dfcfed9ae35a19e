// Tip numbers, by peeling the vertices of one side (Sarıyüce and Pinar 2018). When v is removed, a vertex
// with c neighbours in common with it loses C(c, 2) cycles. The other side's vertices are called middles.
#pragma once

#include "core/request.hpp"
#include "groups/queue.hpp"

namespace fourcycle {

// The vertices of one side are dealt out to shares. Each share has its own supports and its own copy of the
// middles' rows, with its members alone. So the workers all remove the same batch, and write nothing in
// common.
class alignas(kCacheLine) TipShare {
public:
    // `members` are in order of falling support.
    TipShare(const Csr& graph, Vertex first_middle, Vertex middles, std::vector<Vertex> members,
             uint64_t level)
        : graph_(graph),
          first_middle_(first_middle),
          middles_(middles),
          members_(std::move(members)),
          supports_(members_.size(), Fill::anything),
          queue_(supports_.data(), uint32_t(members_.size()), level),
          rows_(middles, Fill::zeros),
          wedges_(members_.size(), Fill::zeros),
          counters_(members_.size(), Fill::zeros),
          found_(members_.size()) {
        for (const Vertex v : members_) entries_left_ += graph.degree(v);
        entries_ = Buffer<uint32_t>(entries_left_, Fill::anything);
    }

    // Writes the rows and the supports. Unlike the constructor, this may run on any thread.
    void fill(const uint64_t* cycles, Team& team) {
        const auto for_each_entry = [&](const auto& visit) {
            constexpr uint32_t kMembersBetweenPolls = 4096;
            for (uint32_t member = 0; member < members_.size(); ++member) {
                if (member % kMembersBetweenPolls == 0 && team.stopping()) return;
                for (const Vertex middle : graph_.row(members_[member])) visit(member, row_of(middle));
            }
        };
        for_each_entry([](uint32_t, ShortRow& row) { ++row.size; });
        for (uint32_t member = 0; member < members_.size(); ++member) {
            wedges_[member] = uint32_t(std::min<uint64_t>(route_for(members_[member]).steps, UINT32_MAX));
        }
        for (Vertex i = 0; i < middles_; ++i) {
            rows_[i].start = entries_at_first_;
            entries_at_first_ += std::exchange(rows_[i].size, 0);
        }
        for_each_entry([&](uint32_t member, ShortRow& row) { entries_[row.start + row.size++] = member; });
        for (size_t member = 0; member < members_.size(); ++member)
            supports_[member] = cycles[members_[member]];
    }

    uint64_t next_level() const { return queue_.next_level(); }

    // Takes its members at this level, and appends their vertices to the whole batch. Returns about how many
    // wedges those have in this share, if all its rows have shrunk alike.
    double take(uint64_t level, Items& batch) {
        taken_ = queue_.take(level);
        uint64_t wedges = 0;
        for (const uint32_t member : taken_) {
            batch.push(members_[member]);
            wedges += wedges_[member];
            entries_left_ -= graph_.degree(members_[member]);
        }
        return double(wedges) * entries_left_ / std::max(entries_at_first_, 1u);
    }

    void remove(const Items& batch, Team& team) {
        for (const uint32_t member : taken_) erase(member);
        uint64_t steps = 0;
        for (const Vertex v : batch) {
            steps += lower_partners_of(v);
            constexpr uint64_t kStepsBetweenPolls = 1 << 20;
            if (steps < kStepsBetweenPolls) continue;
            steps = 0;
            if (team.stopping()) return;
        }
    }

private:
    struct ShortRow {
        uint32_t start;
        uint32_t size;
        uint32_t taken;  // Of its members. They do no harm there, since their supports can go on falling.
    };

    // How the partners of a vertex are found. A partner shares two middles with it, so it is met even if one
    // row is skipped. It must then be searched for in that row, which pays if the row is far longer than the
    // others.
    struct Route {
        const ShortRow* skipped;
        uint64_t steps;
    };

    ShortRow& row_of(Vertex middle) const { return rows_[middle - first_middle_]; }

    FOURCYCLE_INLINE Route route_for(Vertex v) const {
        constexpr uint64_t kStepsPerSearch = 16;
        const ShortRow* longest = &row_of(graph_.row(v)[0]);
        uint64_t steps = 0;
        for (const Vertex middle : graph_.row(v)) {
            const ShortRow& row = row_of(middle);
            prefetch(&entries_[row.start]);
            steps += row.size;
            longest = row.size > longest->size ? &row : longest;
        }
        const uint64_t with_searches = kStepsPerSearch * (steps - longest->size + 1);
        return with_searches < steps ? Route{longest, with_searches} : Route{nullptr, steps};
    }

    Row members_in(const ShortRow& row) const { return {&entries_[row.start], row.size}; }

    // A row is packed once enough of its members have been taken to pay for that.
    void erase(uint32_t member) {
        for (const Vertex middle : graph_.row(members_[member])) {
            ShortRow& row = row_of(middle);
            constexpr uint32_t kMembersForEachTaken = 16;
            if (++row.taken <= row.size / kMembersForEachTaken) continue;
            uint32_t* kept = &entries_[row.start];
            for (const uint32_t other : members_in(row)) {
                *kept = other;
                kept += supports_[other] <= Queue<uint64_t>::kMost;
            }
            row = {row.start, uint32_t(kept - &entries_[row.start]), 0};
        }
    }

    // Counters count up from a base that rises with each vertex, so they never need to be cleared.
    FOURCYCLE_LOOP uint64_t lower_partners_of(Vertex v) {
        const Row middles = graph_.row(v);
        if (middles.size > UINT32_MAX - base_) {
            std::fill_n(counters_.data(), members_.size(), 0);
            base_ = 0;
        }
        const uint32_t base = std::exchange(base_, base_ + uint32_t(middles.size));
        uint32_t* const counters = counters_.data();
        uint32_t* next = found_.begin();
        const Route route = route_for(v);
        const uint32_t enough = base + (route.skipped ? 1 : 2);
        for (const Vertex middle : middles) {
            if (&row_of(middle) == route.skipped) continue;
            for (const uint32_t member : members_in(row_of(middle))) {
                const uint32_t counter = std::max(counters[member], base) + 1;
                counters[member] = counter;
                *next = member;
                next += counter == enough;
            }
        }
        found_.size = size_t(next - found_.begin());
        if (route.skipped) {
            const Row skipped = members_in(*route.skipped);
            for (const uint32_t member : found_)
                counters[member] += std::binary_search(skipped.begin(), skipped.end(), member);
        }
        for (const uint32_t member : found_) queue_.lower(member, pairs_among(counters[member] - base));
        return middles.size + route.steps;
    }

    const Csr graph_;
    const Vertex first_middle_;
    const Vertex middles_;
    std::vector<Vertex> members_;
    Buffer<uint64_t> supports_;
    Queue<uint64_t> queue_;
    Buffer<ShortRow> rows_;
    Buffer<uint32_t> entries_;
    uint32_t entries_at_first_ = 0;
    uint32_t entries_left_ = 0;
    Buffer<uint32_t> wedges_;  // The steps for each member within this share, before any is removed.
    Buffer<uint32_t> counters_;
    uint32_t base_ = 0;
    Items found_;  // The members that may be partners of the vertex in hand.
    Row taken_{};
};

// The vertices from `first` up to `last`, which are one side of the graph.
struct Side {
    Vertex first;
    Vertex last;
};

// Peels the vertices of a side that are in any cycle, from `level` on, and writes their numbers to `tips`.
// It stops after taking a batch whose wedges are more than `most_steps`, since a new count is then quicker.
inline void peel_tips(const Request& request, Side side, const uint64_t* cycles, uint64_t level,
                      uint64_t most_steps, uint64_t steps_worth_threads, uint64_t* tips) {
    const Csr& graph = request.graph;
    const Vertex first_middle = side.first == 0 ? side.last : 0;
    const Vertex middles = graph.n - (side.last - side.first);
    Team team(request.threads, request.monitor);

    std::vector<Vertex> in_order(side.last - side.first);
    const uint32_t peeled = number_by_support(
        in_order.size(), [&](size_t i) { return cycles[side.first + i]; },
        [&](size_t i, uint32_t number) { in_order[number] = side.first + Vertex(i); });
    std::vector<TipShare> shares;
    shares.reserve(team.size());
    for (unsigned share = 0; share < team.size(); ++share) {
        std::vector<Vertex> members;
        for (size_t i = share; i < peeled; i += team.size()) members.push_back(in_order[i]);
        shares.emplace_back(graph, first_middle, middles, std::move(members), level);
    }
    team.run(shares.size(), [&](unsigned, size_t share) { shares[share].fill(cycles, team); });

    Items batch(peeled);
    for (size_t left = peeled; left > 0;) {
        level = UINT64_MAX;
        for (const TipShare& share : shares) level = std::min(level, share.next_level());
        batch.size = 0;
        double steps = 0;
        for (TipShare& share : shares) steps += double(shares.size()) * share.take(level, batch);
        for (const Vertex v : batch) tips[v - side.first] = level;
        left -= batch.size;
        if (left == 0 || steps > double(most_steps)) return;

        const bool in_parallel = steps >= double(steps_worth_threads);
        team.expect(double(batch.size) / peeled);
        team.run(in_parallel ? shares.size() : 1, [&](unsigned, size_t first) {
            const size_t last = in_parallel ? first + 1 : shares.size();
            for (size_t share = first; share < last; ++share) shares[share].remove(batch, team);
        });
    }
}

}  // namespace fourcycle
