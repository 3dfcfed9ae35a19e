// Counts the 4-cycles of events whose times span no more than a window, in any directions.
//
// A top keeps the wedges that may fit in the window, in a chain for each end. Most chains are short, and
// have one event on each edge, so that their pairs can be compared. The others get a sweep.
#pragma once

#include "events/window_sweep.hpp"
#include "ordered/wedges.hpp"

namespace fourcycle {

// What a walk needs of each entry, without a look at its run.
struct EntryTimes {
    Buffer<Time> earliest;
    Buffer<bool> has_several;

    EntryTimes(const PairGraph& graph, Team& team)
        : earliest(graph.entries(), Fill::anything), has_several(graph.entries(), Fill::anything) {
        for_each_index(team, graph.runs.size ? graph.entries() : 0, [&](size_t entry) {
            const Times times = graph.runs.times_of(graph.runs_at[entry]);
            earliest[entry] = times.front();
            has_several[entry] = times.size() > 1;
        });
    }
};

// Each worker has its own.
class alignas(kCacheLine) TemporalCounter {
public:
    Total total;

    TemporalCounter(const PairGraph& graph, const EntryTimes& entries, Window window, Team& team)
        : graph_(graph),
          entries_(entries),
          window_(window),
          watch_(team),
          sweep_(graph, window),
          last_to_(graph.n, Fill::zeros),
          ends_(size_t(graph.n) + 1, Fill::anything),
          wedges_(size_t(graph.entries()) + 2, Fill::anything) {}

    void count(Vertex top, Tally<uint64_t>* credits) {
        if (graph_.inferiors(top).size < 2) return;
        const uint32_t size = find_wedges(top);
        for (const Vertex end : chain_wedges(size)) {
            if (watch_.stops_after(count_chain(last_to_[end], credits))) break;
        }
        for (uint32_t i = 1; i < size; ++i) last_to_[wedges_[i].end] = 0;
    }

private:
    static constexpr size_t kMostCompared = 64;

    struct Wedge {
        uint32_t entries[2];
        Vertex end;
        uint32_t previous;  // In its chain. The wedges are numbered from 1.
    };

    Times times_at(size_t entry) const { return graph_.runs.times_of(graph_.runs_at[entry]); }

    FOURCYCLE_LOOP uint32_t find_wedges(Vertex top) {
        const Time* const earliest = entries_.earliest.data();
        const bool* const has_several = entries_.has_several.data();
        Wedge* next = &wedges_[1];
        for_each_wedge(graph_, top, [&](size_t first_entry, Vertex) FOURCYCLE_LAMBDA {
            prefetch_ahead(graph_, first_entry, top, earliest);
            prefetch_ahead(graph_, first_entry, top, has_several);
            const Time latest =
                has_several[first_entry] ? times_at(first_entry).back() : earliest[first_entry];
            const Time low = window_.before(earliest[first_entry]), high = window_.after(latest);
            return [=, &next](size_t entry, Vertex end) FOURCYCLE_LAMBDA {
                next->entries[0] = uint32_t(first_entry);
                next->entries[1] = uint32_t(entry);
                next->end = end;
                next += (earliest[entry] <= high) & ((earliest[entry] >= low) | has_several[entry]);
            };
        });
        return uint32_t(next - wedges_.data());
    }

    // Returns the ends that have two wedges or more.
    FOURCYCLE_LOOP Row chain_wedges(uint32_t size) {
        size_t ends = 0;
        wedges_[0].previous = 1;
        for (uint32_t i = 1; i < size; ++i) {
            const uint32_t previous = wedges_[i].previous = std::exchange(last_to_[wedges_[i].end], i);
            ends_[ends] = wedges_[i].end;
            ends += wedges_[previous].previous == 0;
        }
        return {ends_.data(), ends};
    }

    // Returns the steps.
    FOURCYCLE_INLINE size_t count_chain(uint32_t last, Tally<uint64_t>* credits) {
        Time early[kMostCompared], late[kMostCompared];
        size_t size = 0;
        for (uint32_t i = last; i != 0; i = wedges_[i].previous, ++size) {
            const auto [first, second] = wedges_[i].entries;
            if (size == kMostCompared || entries_.has_several[first] || entries_.has_several[second])
                return sweep_chain(last, credits);
            early[size] = std::min(entries_.earliest[first], entries_.earliest[second]);
            late[size] = std::max(entries_.earliest[first], entries_.earliest[second]);
        }
        const auto cycles_among = [&](size_t own, size_t others) FOURCYCLE_LAMBDA {
            const Time low = window_.before(late[own]), high = window_.after(early[own]);
            uint64_t cycles = 0;
            for (size_t other = 0; other < others; ++other)
                cycles += (early[other] >= low) & (late[other] <= high);
            return cycles;
        };
        for (size_t own = 1; own < size; ++own) total += cycles_among(own, own);
        for (uint32_t i = last, own = 0; credits && i != 0; i = wedges_[i].previous, ++own) {
            const uint64_t cycles = cycles_among(own, size) - 1;
            if (cycles == 0) continue;
            for (const uint32_t entry : wedges_[i].entries)
                credits->add(graph_.runs.starts[graph_.runs_at[entry]], cycles);
        }
        return size;
    }

    FOURCYCLE_LOOP size_t sweep_chain(uint32_t last, Tally<uint64_t>* credits) {
        size_t steps = 0;
        for (uint32_t i = last; i != 0; i = wedges_[i].previous)
            steps += sweep_.add_wedge(times_at(wedges_[i].entries[0]), times_at(wedges_[i].entries[1]));
        total += sweep_.count(credits);
        return steps;
    }

    const PairGraph& graph_;
    const EntryTimes& entries_;
    const Window window_;
    Watch watch_;
    WindowSweep sweep_;
    Buffer<uint32_t> last_to_;  // The last wedge of each end's chain.
    Buffer<Vertex> ends_;
    Buffer<Wedge> wedges_;
};

inline Total count_temporal(const Table& table, const Request& request, RowCounts out) {
    Team team(request.threads, request.monitor);
    const PairGraph graph(table, team);
    const EntryTimes entries(graph, team);
    Credits<> credits(out.counts ? graph.runs.events() : 0, team, out.copy_room);
    auto counters = per_worker<TemporalCounter>(team, graph, entries, Window{table.window}, team);
    team.expect(1);
    for_each_vertex(graph, team, [&](unsigned worker, Vertex top) {
        counters[worker].count(top, out.counts ? &credits.of(worker) : nullptr);
    });
    credits.merge(team);
    if (out.counts) graph.runs.write(team, credits, out.counts);
    Total total;
    for (const TemporalCounter& counter : counters) total += counter.total;
    return total;
}

}  // namespace fourcycle
