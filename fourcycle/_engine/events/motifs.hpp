// Gives each pair of a table its sign or its directions, and counts the 4-cycles of each kind.
#pragma once

#include "events/kind_counts.hpp"

namespace fourcycle {

// What becomes of the rows of one pair that differ in sign.
enum class Repeats { refused, min, max, sum, last };

struct Balance {
    std::vector<Total> totals;  // Empty if a pair was refused.
    uint32_t rows[2] = {};      // Then these two disagree.
    uint32_t cancelled = 0;     // The pairs whose sum is zero, which are in no cycle.
};

// Each run gets the ways of all its events. Those of the rows are first put in bytes, which stay in the
// cache.
template <class WayOf>
Buffer<uint8_t> labels_of_runs(const Runs& runs, uint32_t rows, Team& team, const WayOf& way_of) {
    const Buffer<uint8_t> of_rows(rows, Fill::anything);
    for_each_index(team, rows, [&](size_t row) { of_rows[row] = uint8_t(1 + way_of(row)); });
    Buffer<uint8_t> labels(runs.size, Fill::anything);
    for_each_index(team, runs.size, [&](size_t run) {
        uint8_t label = 0;
        for (const uint32_t row : Row{&runs.rows[runs.starts[run]], runs.events_of(run).size()})
            label |= of_rows[row];
        labels[run] = label;
    });
    return labels;
}

// No sign is zero, and no sum of them overflows.
inline Balance count_signed(const Table& table, const Request& request, const std::int64_t* signs,
                            Repeats repeats, RowCounts out) {
    Team team(request.threads, request.monitor);
    const PairGraph graph(table, team);
    const Runs& runs = graph.runs;
    const auto label_of = [](std::int64_t sign) { return uint8_t((sign > 0) + 2 * (sign < 0)); };
    const Buffer<uint8_t> labels =
        labels_of_runs(runs, table.rows, team, [&](size_t row) { return signs[row] < 0; });
    for_each_index(team, repeats == Repeats::refused ? 0 : runs.size, [&](size_t run) {
        if (labels[run] != kBothWays) return;
        std::int64_t sum = 0, last = 0;
        for (uint32_t event = runs.starts[run]; event < runs.starts[run + 1]; ++event)
            sum += last = signs[runs.rows[event]];
        labels[run] = label_of(repeats == Repeats::min   ? -1
                               : repeats == Repeats::max ? 1
                               : repeats == Repeats::sum ? sum
                                                         : last);
    });
    Balance balance;
    if (const size_t run = size_t(std::find(&labels[0], &labels[runs.size], kBothWays) - &labels[0]);
        run < runs.size) {
        const uint32_t* rows = &runs.rows[runs.starts[run]];
        balance.rows[0] = rows[0];
        while (label_of(signs[*rows]) == label_of(signs[balance.rows[0]])) ++rows;
        balance.rows[1] = *rows;
        return balance;
    }
    balance.cancelled = uint32_t(std::count(&labels[0], &labels[runs.size], 0));
    balance.totals =
        count_kinds<Signs>(graph, team, labels.data(), [](uint32_t) { return 0u; }, table.rows, out);
    return balance;
}

inline std::vector<Total> count_directed(const Table& table, const Request& request, RowCounts out) {
    Team team(request.threads, request.monitor);
    const PairGraph graph(table, team);
    const auto way_of = [&](size_t row) {
        return graph.numbers[table.sources[row]] > graph.numbers[table.targets[row]];
    };
    const Buffer<uint8_t> labels = labels_of_runs(graph.runs, table.rows, team, way_of);
    return count_kinds<Directions>(graph, team, labels.data(), way_of, table.rows, out);
}

}  // namespace fourcycle
