// The search for rings of arcs that may hold a timed ring. chains.hpp then counts exactly.
//
// A ring's *anchor* is its event out of the top. A top's anchors are taken one *slab* of time after another,
// so that pairs which have events all year do not all seem to be near each other.
#pragma once

#include "events/chains.hpp"
#include "ordered/ledgers.hpp"
#include "ordered/search.hpp"

namespace fourcycle {

// Paths that fit in a window, and on which time rises except at one vertex, where the ring may start.
class TimedPath : public AnyPath {
public:
    struct State {
        // Whichever events are chosen, one is no later than `early`, and one no earlier than `late`.
        Time early;
        Time late;
        Times anchors;  // The events of the first arc.
        Time arrival;   // The earliest that it can be.
        bool has_passed_origin;

        static State after_first(Times anchors) {
            return {anchors.back(), anchors.front(), anchors, anchors.front(), false};
        }
    };

    TimedPath(const ArcGraph& graph, Window window) : AnyPath(graph), graph_(graph), window_(window) {}

    // For a search that is at the first of these vertices.
    FOURCYCLE_INLINE void prefetch_rows(Row coming) const {
        if (coming.size <= 4) return;
        prefetch(&graph_.runs.starts[graph_.heads[coming[4]].inferiors]);
        const Time* const times = graph_.runs.times_of(graph_.heads[coming[2]].inferiors).first;
        for (const size_t ahead : {0, 8, 16}) prefetch(times + ahead);
    }

    // A quick test that every admitted entry passes.
    FOURCYCLE_INLINE auto sieve(const State& state) const {
        const Time low = state.has_passed_origin ? state.arrival : window_.before(state.late);
        const Time high = state.has_passed_origin ? state.anchors.back() : window_.after(state.early);
        return [low, high, rows = graph_.rows.data(), starts = graph_.runs.starts.data(),
                times = graph_.runs.times.data()](const Vertex* entry) FOURCYCLE_LAMBDA {
            return (times[starts[entry - rows + 1] - 1] >= low) & (times[starts[entry - rows]] <= high);
        };
    }

    FOURCYCLE_INLINE bool admits(const Vertex* entry, State& state) const {
        Times times = graph_.runs.times_of(graph_.entry_at(entry));
        const Time low = window_.before(state.late), high = window_.after(state.early);
        if ((times.back() < low) | (times.front() > high) || blocks(*entry)) return false;
        if (times.size() > 1 && (times = times.between(low, high)).empty()) return false;
        if (times.back() > state.arrival) {
            state.arrival = times.size() > 1 ? times.after(state.arrival).front() : times.front();
        } else {
            if (std::exchange(state.has_passed_origin, true)) return false;
            state.arrival = times.front();
        }
        state.early = std::min(state.early, times.back());
        state.late = std::max(state.late, times.front());
        return !state.has_passed_origin || state.arrival < state.anchors.back();
    }

private:
    const ArcGraph& graph_;
    const Window window_;
};

// The first arcs of one top's halves, in one direction.
class FirstArcs {
public:
    explicit FirstArcs(const ArcGraph& graph)
        : graph_(graph),
          events_(graph.runs.events()),
          vertices_(graph.greatest_degree, Fill::anything),
          states_(graph.greatest_degree, Fill::anything) {}

    void take(Row arcs) {
        events_.size = 0;
        for (const Vertex& arc : arcs) {
            const uint32_t run = graph_.entry_at(&arc);
            for (const Time& time : graph_.runs.times_of(run))
                events_[events_.size++] = {time, graph_.runs.event_at(&time), run};
        }
        events_.sort();
    }

    size_t size() const { return events_.size; }
    Time time_at(size_t place) const { return events_[place].time; }
    size_t place_after(Time time) const {
        return first_passing(0, events_.size, [&](uint32_t place) { return events_[place].time > time; });
    }

    // Those that have events from `low` to `high`.
    Firsts<TimedPath::State> between(Time low, Time high) {
        size_t found = 0;
        for (size_t i = low ? place_after(low - 1) : 0; i < events_.size && events_[i].time <= high; ++i) {
            const Times all = graph_.runs.times_of(events_[i].tag);
            const Time* const time = &graph_.runs.times[events_[i].number];
            if (time > all.first && time[-1] >= low) continue;
            vertices_[found] = graph_.rows[events_[i].tag];
            states_[found++] = TimedPath::State::after_first({time, Times{time, all.last}.after(high).first});
        }
        return {{vertices_.data(), found}, states_.data()};
    }

private:
    const ArcGraph& graph_;
    TimedEvents events_;  // Each tag is a run.
    Buffer<Vertex> vertices_;
    Buffer<TimedPath::State> states_;
};

// The way through a share that has a start for each slab of each top. The parts of a top take turns at its
// slabs.
class alignas(kCacheLine) SlabSearcher {
public:
    Join<TimedPath> join;

    SlabSearcher(const ArcGraph& backward, const ArcGraph& forward, const Scope& scope, uint32_t length,
                 Window window)
        : join(backward, TimedPath(backward, window), forward, TimedPath(forward, window), length),
          backward_(backward),
          forward_(forward),
          scope_(scope),
          window_(window),
          into_(backward),
          out_of_(forward) {}

    void take(const Share& share) {
        share_ = share;
        next_ = share.first;
    }

    bool start_next() {
        while (anchors_taken_ < out_of_.size() || take_top()) {
            const Time low = out_of_.time_at(anchors_taken_);
            anchors_taken_ = out_of_.place_after(slab_.after(low));
            if (slabs_++ % share_.parts != share_.part) continue;
            const Time high = out_of_.time_at(anchors_taken_ - 1);
            const auto stored = into_.between(~window_.after(high), ~window_.before(low));
            if (stored.vertices.size == 0) continue;
            join.start({top_, scope_.limit_for(top_), stored, out_of_.between(low, high)});
            return true;
        }
        return false;
    }

    double fraction() const {
        const double of_top = double(anchors_taken_) / std::max(double(out_of_.size()), 1.0) *
                              (slabs_ == 1 ? join.fraction() : 1);
        return (next_ - 1 - share_.first + of_top) / (share_.last - share_.first);
    }

private:
    bool take_top() {
        while (next_ < share_.last) {
            top_ = scope_.top_at(next_++);
            const Row into = scope_.firsts_of(backward_, top_), out_of = scope_.firsts_of(forward_, top_);
            if (into.size == 0 || out_of.size == 0) continue;
            into_.take(into);
            out_of_.take(out_of);
            anchors_taken_ = slabs_ = 0;
            // A short slab prunes more where arcs repeat, and a long one follows each arc into the top less
            // often.
            const bool arcs_repeat = 2 * out_of_.size() > 3 * out_of.size;
            slab_ = {std::min(window_.length, UINT64_MAX / 8) * (arcs_repeat ? 1 : 8)};
            return true;
        }
        return false;
    }

    const ArcGraph& backward_;
    const ArcGraph& forward_;
    const Scope& scope_;
    const Window window_;
    FirstArcs into_;
    FirstArcs out_of_;
    Share share_;
    uint32_t next_ = 0;
    Vertex top_ = 0;
    Window slab_{0};
    size_t anchors_taken_ = 0;
    size_t slabs_ = 0;
};

// A ledger that counts the timed rings of each ring of arcs. If there are any, it may write the arcs' events,
// as the first and the end of each.
class alignas(kCacheLine) RingLedger : public Words {
public:
    Total total;
    Chains chains;
    Tally<uint64_t>* credits = nullptr;

    RingLedger(const ArcGraph& forward, Window window, uint32_t length, Team& team, size_t most_written)
        : Words(most_written, 2 * size_t(length)),
          chains(forward.runs, window, length),
          forward_(forward),
          window_(window),
          writes_(most_written > 0),
          watch_(team) {}

    FOURCYCLE_INLINE void meet(Join<TimedPath>& join, Vertex far, const TimedPath::State& streamed) {
        join.for_each_half(far, [&](size_t number, bool is_ring) FOURCYCLE_LAMBDA {
            const TimedPath::State& stored = join.state_of(number);
            const Time early = std::min(streamed.early, ~stored.late),
                       late = std::max(streamed.late, ~stored.early);
            const bool has_two_origins = streamed.has_passed_origin & stored.has_passed_origin;
            if (is_ring & !has_two_origins & window_.spans(early, late))
                count(join, number, streamed.anchors, window_.before(late), window_.after(early));
        });
    }

    size_t leave_stem(const Join<TimedPath>&) { return std::exchange(steps_, 0); }
    void leave_batch(const Join<TimedPath>&) const {}

private:
    FOURCYCLE_LOOP void count(const Join<TimedPath>& join, size_t number, Times anchors, Time low,
                              Time high) {
        steps_ += chains.steps + chains.arcs.size();
        if (watch_.stops_after(std::exchange(chains.steps, 0))) return;
        const Row stem = join.streamed.path(), half = join.half(number);
        const auto vertex_at = [&](size_t place) {
            const size_t from_end = chains.arcs.size() - place;
            return place < stem.size ? stem[place] : from_end ? half[from_end - 1] : stem[0];
        };
        for (size_t arc = 0; arc < chains.arcs.size(); ++arc) {
            const Times all =
                arc ? forward_.runs.times_of(forward_.run_of(vertex_at(arc), vertex_at(arc + 1))) : anchors;
            if ((chains.arcs[arc] = all.between(low, high)).empty()) return;
        }
        const Total found = chains.count(credits);
        total += found;
        if (!writes_ || found == 0) return;
        for (const Times& arc : chains.arcs) {
            words[size++] = forward_.runs.event_at(arc.first);
            words[size++] = forward_.runs.event_at(arc.last);
        }
    }

    const ArcGraph& forward_;
    const Window window_;
    const bool writes_;
    Watch watch_;
    size_t steps_ = 0;
};

}  // namespace fourcycle
