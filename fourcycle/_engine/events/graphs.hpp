// The ordered graphs of a table: one with an edge for each pair that has events, and one with its arcs.
#pragma once

#include "events/sorting.hpp"
#include "ordered/graph.hpp"

namespace fourcycle {

// The events in *runs*, one for each edge or arc. Within a run they are in order of time, or else of rows.
struct Runs {
    Buffer<uint32_t> starts;  // One more than there are runs.
    Buffer<uint32_t> rows;    // Of each event.
    Buffer<Time> times;
    uint32_t size = 0;

    uint32_t events() const { return starts[size]; }
    Span events_of(size_t run) const { return {starts[run], starts[run + 1]}; }
    FOURCYCLE_INLINE Times times_of(size_t run) const {
        return {&times[starts[run]], &times[starts[run + 1]]};
    }
    uint32_t event_at(const Time* time) const { return uint32_t(time - times.data()); }

    // Fills in the events, once the starts are known. Each time has the bits of `flipped` changed.
    void take(const FiledEvents& filed, const Time* row_times, Time flipped, Team& team) {
        rows = Buffer<uint32_t>(filed.size, Fill::anything);
        for_each_index(team, filed.size, [&](size_t i) { rows[i] = filed.events[i].row; });
        if (!row_times) return;
        const auto time_of = [=](uint32_t row) { return row_times[row] ^ flipped; };
        const auto is_earlier = [&](uint32_t a, uint32_t b) {
            return std::pair(time_of(a), a) < std::pair(time_of(b), b);
        };
        for_each_index(team, size, [&](size_t run) {
            if (events_of(run).size() > 1) std::sort(&rows[starts[run]], &rows[starts[run + 1]], is_earlier);
        });
        times = Buffer<Time>(filed.size, Fill::anything);
        for_each_index(team, filed.size, [&](size_t i) { times[i] = time_of(rows[i]); });
    }

    void write(Team& team, const Credits<>& of_events, uint64_t* counts) const {
        for_each_index(team, events(), [&](size_t event) { counts[rows[event]] = of_events[event]; });
    }
};

// Each run is an edge.
struct PairGraph : OrderedGraph {
    const Numbering numbers;
    Runs runs;
    Buffer<uint32_t> runs_at;  // For each entry. That of the end of a row is zero.

    PairGraph(const Table& table, Team& team) : numbers(number_by_events(table, team)) {
        n = numbers.size();
        FiledEvents filed(table, numbers, Filing::by_lower_end, team);
        runs.starts = Buffer<uint32_t>(size_t(filed.size) + 1, Fill::anything);
        heads = Buffer<Head>(size_t(n) + 1, Fill::zeros);
        for (uint32_t i = 0; i < filed.size; ++i) {
            runs.starts[runs.size] = i;
            runs.size += filed.starts_pair(i);
            heads[filed.events[i].from].inferiors += filed.starts_pair(i);
        }
        runs.starts[runs.size] = filed.size;
        runs.take(filed, table.times, 0, team);
        write_rows([&](size_t run) -> const Filed& { return filed.events[runs.starts[run]]; }, team);
    }

private:
    // So far, each head has the number of its superiors.
    template <class PairOf>
    void write_rows(const PairOf& pair_of, Team& team) {
        const CountingSort sorter(team, n);
        const auto higher_of = [&](size_t run) { return pair_of(run).to; };
        sorter.count(runs.size, higher_of, [&](Vertex v) -> auto& { return heads[v].superiors; });
        const Buffer<uint32_t> shifts(n, Fill::anything);  // From a run to its entry at its lower end.
        for (Vertex v = 0, inferiors = 0; v < n; ++v) {
            shifts[v] = v + inferiors + heads[v].superiors;
            inferiors += heads[v].superiors;
            heads[v].inferiors += heads[v].superiors;
        }
        lay_out();
        runs_at = Buffer<uint32_t>(entries(), Fill::anything);
        const auto write = [&](uint32_t entry, Vertex v, size_t run) {
            rows[entry] = v;
            runs_at[entry] = uint32_t(run);
        };
        for_each_index(team, n, [&](size_t v) {
            heads[v].superiors = heads[v].inferiors;
            write(heads[v + 1].inferiors - 1, kEndOfList, 0);
        });
        for_each_index(team, runs.size, [&](size_t run) {
            write(uint32_t(run) + shifts[pair_of(run).from], higher_of(run), run);
        });
        const auto ahead = [&](uint32_t entry) {
            prefetch(&rows[entry]);
            prefetch(&runs_at[entry]);
        };
        sorter.place(
            runs.size, higher_of, [&](Vertex v) -> auto& { return heads[v].superiors; }, ahead,
            [&](size_t run, uint32_t entry) { write(entry, pair_of(run).from, run); });
    }
};

// A row has the arcs out of its vertex, or else those into it, with time running backwards. Each entry is a
// run, which is empty at the end of a row.
struct ArcGraph : OrderedGraph {
    Runs runs;

    ArcGraph(const Table& table, const Numbering& numbers, Filing filing, Team& team) {
        n = numbers.size();
        const FiledEvents filed(table, numbers, filing, team);
        heads = Buffer<Head>(size_t(n) + 1, Fill::zeros);
        for (uint32_t i = 0; i < filed.size; ++i)
            heads[filed.events[i].from].inferiors += filed.starts_pair(i);
        lay_out();
        runs.starts = Buffer<uint32_t>(size_t(entries()) + 1, Fill::anything);
        const auto add_run = [&](Vertex to, uint32_t first_event) {
            rows[runs.size] = to;
            runs.starts[runs.size] = first_event;
        };
        for (Vertex v = 0, i = 0; v < n; ++v) {
            heads[v].superiors = runs.size;
            for (; i < filed.size && filed.events[i].from == v; ++i) {
                add_run(filed.events[i].to, i);
                runs.size += filed.starts_pair(i);
                heads[v].superiors += filed.starts_pair(i) & (filed.events[i].to < v);
            }
            add_run(kEndOfList, i);
            ++runs.size;
        }
        runs.starts[runs.size] = filed.size;
        runs.take(filed, table.times, filing == Filing::by_target ? UINT64_MAX : 0, team);
    }

    uint32_t run_of(Vertex from, Vertex to) const {
        return heads[from].inferiors + place_among(row(from), to);
    }
};

}  // namespace fourcycle
