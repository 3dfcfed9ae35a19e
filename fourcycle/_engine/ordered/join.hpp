// Finds the cycles of one top by joining halves. The shorter halves are *stored*, in groups by their far
// vertex, and the others are *streamed* past them. If they are too many, they are stored a batch at a time.
#pragma once

#include "ordered/halves.hpp"

namespace fourcycle {

template <class State>
struct Start {
    Vertex top = 0;
    Vertex limit = 0;  // Every other vertex of the cycle is below this.
    Firsts<State> stored;
    Firsts<State> streamed;
    // Both halves take their first vertex from one row, so the stored one must have the lower.
    bool is_ordered = false;
    // Only one streamed stem in each `parts` is joined.
    uint32_t part = 0;
    uint32_t parts = 1;
};

// Each worker has its own. A *ledger* says what becomes of the cycles:
//   meet(join, far, state)   for each streamed half whose far vertex has a group;
//   leave_stem(join)         after the halves of one stem, and returns the steps that it took itself;
//   leave_batch(join)        before the stored halves are dropped;
//   is_full()                whether the work must pause.
template <class Rule>
class Join {
public:
    using State = typename Rule::State;

    // A batch ends once its halves have this many vertices.
    static constexpr size_t kBatchVertices = 1 << 18;

    Stems<Rule> stored;
    Stems<Rule> streamed;
    const size_t most_halves;  // In one batch. A stem is in no more cycles with it.

    // The stored halves follow the rows of `backward`, and the streamed ones those of `forward`.
    Join(const OrderedGraph& backward, Rule&& backward_rule, const OrderedGraph& forward, Rule&& forward_rule,
         uint32_t length)
        : stored(backward, std::move(backward_rule), length / 2),
          streamed(forward, std::move(forward_rule), length - length / 2),
          most_halves(divide_up(kBatchVertices, stored.length) + backward.greatest_degree),
          group_of_(backward.n, Fill::zeros),
          groups_(most_halves + 1, Fill::anything),
          found_(most_halves, Fill::anything),
          stems_(kBatchVertices + stored.length, Fill::anything),
          halves_(most_halves * stored.length, Fill::anything),
          states_(most_halves, Fill::anything) {}

    void start(const Start<State>& start) {
        start_ = start;
        stems_seen_ = 0;
        batch_end_ = 0;
        stored.start(start.top, start.limit, start.stored);
    }

    // Works for about so many steps, which it takes off. Returns whether the top is done.
    template <class Ledger>
    FOURCYCLE_INLINE bool run(Ledger& ledger, std::int64_t& steps) {
        while (stored.is_open() || streamed.is_open()) {
            if (steps < 0 || ledger.is_full()) return false;
            if (!streamed.is_open()) store(steps);
            if (streamed.is_open()) stream(ledger, steps);
        }
        return true;
    }

    size_t batch_size() const { return size_; }
    Vertex top() const { return start_.top; }

    // The vertices of a stored half after the top. The last is the far one.
    Row half(size_t number) const { return {&halves_[number * stored.length], stored.length}; }
    const State& state_of(size_t number) const { return states_[number]; }

    // Calls visit(number, is_cycle) for the stored halves that end at `far`.
    template <class Visit>
    FOURCYCLE_INLINE void for_each_half(Vertex far, const Visit& visit) {
        switch (stored.length) {
            case 3:
                return visit_group<3>(far, visit);
            case 4:
                return visit_group<4>(far, visit);
            default:
                return visit_group<0>(far, visit);
        }
    }

    // Of this top's work.
    double fraction() const {
        if (!streamed.is_open()) return batch_end_;
        return batch_start_ + (stored.fraction() - batch_start_) * streamed.fraction();
    }

private:
    struct Group {
        Vertex far;
        uint32_t first;
        uint32_t last;
    };

    struct Found {
        uint32_t stem;  // Its place in `stems_`.
        uint32_t group;
        State state;
    };

    // A length of zero is not known when compiling.
    template <uint32_t known_length, class Visit>
    FOURCYCLE_INLINE void visit_group(Vertex far, const Visit& visit) {
        const uint32_t length = known_length ? known_length : stored.length;
        const Group group = groups_[group_of_[far]];
        const Vertex first_limit = start_.is_ordered ? streamed.path()[1] : kEndOfList;
        const Vertex* half = &halves_[size_t(group.first) * length];
        uint32_t number = group.first;
        for (; number < group.last && half[0] < first_limit; ++number, half += length) {
            uint32_t blocked = 0;
            for (uint32_t i = 0; i + 1 < length; ++i) blocked |= streamed.rule.blocks(half[i]);
            visit(number, blocked == 0);
        }
        halves_seen_ += number - group.first;
    }

    FOURCYCLE_LOOP void store(std::int64_t& steps) {
        const uint32_t inner = stored.length - 1;
        for (; stored.is_open() && size_ * stored.length < kBatchVertices; stored.advance()) {
            if (--steps < 0) return;
            if (!stored.is_whole()) continue;
            const size_t size_before = size_;
            steps -= stored.for_each_far([&](Vertex far, State state) FOURCYCLE_LAMBDA {
                uint32_t& group = group_of_[far];
                if (group == 0) groups_[group = ++group_count_] = {far, 0, 0};
                ++groups_[group].last;
                found_[size_++] = {stems_size_, group, state};
            });
            if (size_ == size_before) continue;
            for (uint32_t i = 0; i < inner; ++i) stems_[stems_size_++] = stored.path()[i + 1];
        }
        if (size_ == 0) return;
        sort_into_groups();
        batch_start_ = batch_end_;
        streamed.start(start_.top, start_.limit, start_.streamed);
    }

    // Within a group, the halves keep the order of their first vertices.
    FOURCYCLE_INLINE void sort_into_groups() {
        const uint32_t length = stored.length;
        for (uint32_t group = 1, first = 0; group <= group_count_; ++group) {
            groups_[group].first = first;
            first += std::exchange(groups_[group].last, first);
        }
        for (size_t i = 0; i < size_; ++i) {
            Group& group = groups_[found_[i].group];
            states_[group.last] = found_[i].state;
            Vertex* const half = &halves_[size_t(group.last++) * length];
            for (uint32_t j = 0; j < length; ++j)
                half[j] = j + 1 < length ? stems_[found_[i].stem + j] : group.far;
        }
    }

    template <class Ledger>
    FOURCYCLE_LOOP void stream(Ledger& ledger, std::int64_t& steps) {
        const uint32_t* const group_of = group_of_.data();
        for (; streamed.is_open(); streamed.advance()) {
            if (--steps < 0 || ledger.is_full()) return;
            if (!streamed.is_whole() || (start_.parts > 1 && stems_seen_++ % start_.parts != start_.part))
                continue;
            steps -= streamed.for_each_far([&](Vertex far, State state) FOURCYCLE_LAMBDA {
                if (group_of[far]) ledger.meet(*this, far, state);
            });
            steps -= std::exchange(halves_seen_, 0) + ledger.leave_stem(*this);
        }
        ledger.leave_batch(*this);
        for (uint32_t group = 1; group <= group_count_; ++group) group_of_[groups_[group].far] = 0;
        size_ = group_count_ = stems_size_ = 0;
        batch_end_ = stored.fraction();
    }

    Start<State> start_;
    Buffer<uint32_t> group_of_;  // Zero for a vertex that has none.
    Buffer<Group> groups_;
    Buffer<Found> found_;
    Buffer<Vertex> stems_;
    Buffer<Vertex> halves_;
    Buffer<State> states_;
    size_t size_ = 0;
    uint32_t group_count_ = 0;
    uint32_t stems_size_ = 0;
    uint64_t stems_seen_ = 0;
    size_t halves_seen_ = 0;
    double batch_start_ =
        0;  // The fractions of the stored halves that come before the batch, and to its end.
    double batch_end_ = 0;
};

}  // namespace fourcycle
