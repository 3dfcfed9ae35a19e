// Counts the 4-cycles of events within a window, among the wedges between one top and one end.
//
// The window slides over all their events. A wedge whose edges have x and y events in it makes x * y paths,
// and an event that enters closes a cycle with each path of the other wedges. So the time is that of a sort.
#pragma once

#include "events/graphs.hpp"

namespace fourcycle {

// Each worker has its own.
class WindowSweep {
public:
    WindowSweep(const PairGraph& graph, Window window)
        : runs_(graph.runs),
          window_(window),
          events_(graph.runs.events()),
          wedges_(graph.greatest_degree, Fill::anything) {}

    // Takes those of a wedge's events that are near one on its other edge. Returns the steps.
    size_t add_wedge(Times first, Times second) {
        first = first.between(window_.before(second.front()), window_.after(second.back()));
        if (first.empty()) return 1;
        second = second.between(window_.before(first.front()), window_.after(first.back()));
        const size_t size_before = events_.size;
        add_edge(first, second, 2 * wedge_count_);
        add_edge(second, first, 2 * wedge_count_ + 1);
        if (events_.size > size_before) wedges_[wedge_count_++] = {};
        return first.size() + second.size();
    }

    // Returns the cycles, and forgets the wedges.
    Total count(Tally<uint64_t>* credits) {
        Total cycles;
        if (wedge_count_ > 1) {
            events_.sort();
            cycles = credits ? slide<true>(credits) : slide<false>(credits);
        }
        events_.size = wedge_count_ = 0;
        return cycles;
    }

private:
    // An event's credit is the cycles that it closes, and what its edge's running sum gains while it stays.
    struct Wedge {
        uint64_t held[2];
        uint64_t sums[2];
        uint64_t paths_entered;  // When the sums were last brought up to date.
    };

    FOURCYCLE_INLINE void add_edge(Times own, Times other, uint32_t edge) {
        const Time* near = other.first;
        for (const Time& time : own) {
            while (near < other.last && *near < window_.before(time)) ++near;
            if (near == other.last) return;
            events_[events_.size] = {time, runs_.event_at(&time), edge};
            events_.size += window_.spans(time, *near);
        }
    }

    template <bool has_credits>
    FOURCYCLE_LOOP Total slide(Tally<uint64_t>* credits) {
        Total cycles;
        uint64_t paths = 0;
        uint64_t paths_entered = 0;
        const auto wedge_of = [&](const Timed& event) FOURCYCLE_LAMBDA -> Wedge& {
            Wedge& wedge = wedges_[event.tag / 2];
            for (unsigned side = 0; has_credits && side < 2; ++side)
                wedge.sums[side] += wedge.held[!side] * (paths_entered - wedge.paths_entered);
            wedge.paths_entered = paths_entered;
            return wedge;
        };
        const auto leave = [&](const Timed& event) FOURCYCLE_LAMBDA {
            Wedge& wedge = wedge_of(event);
            const unsigned side = event.tag % 2;
            if constexpr (has_credits) credits->add(event.number, wedge.sums[side]);
            --wedge.held[side];
            paths -= wedge.held[!side];
        };
        size_t oldest = 0;
        for (size_t i = 0; i < events_.size; ++i) {
            const Timed event = events_[i];
            while (event.time - events_[oldest].time > window_.length) leave(events_[oldest++]);
            Wedge& wedge = wedge_of(event);
            const unsigned side = event.tag % 2;
            const uint64_t partners = wedge.held[!side];
            const uint64_t other_paths = paths - wedge.held[side]++ * partners;
            cycles += Total(partners) * other_paths;
            paths += partners;
            if constexpr (has_credits) {
                credits->add(event.number, partners * other_paths - wedge.sums[side]);
                wedge.sums[!side] += other_paths;
                wedge.paths_entered = paths_entered += partners;
            }
        }
        while (has_credits && oldest < events_.size) leave(events_[oldest++]);
        return cycles;
    }

    const Runs& runs_;
    const Window window_;
    TimedEvents events_;  // Each tag is twice the wedge's number, and one more for its second edge.
    Buffer<Wedge> wedges_;
    uint32_t wedge_count_ = 0;
};

}  // namespace fourcycle
