// Gives each pair of a table its sign or its directions, and counts the 4-cycles of each kind.
#pragma once

#include "events/kinds.hpp"

namespace fourcycle {

// What becomes of the rows of one pair that differ in sign.
enum class Repeats { refused, min, max, sum, last };

struct Balance {
    std::vector<Total> totals;  // Empty if a pair was refused.
    uint32_t rows[2] = {};      // Then these two disagree.
    uint32_t cancelled = 0;     // The pairs whose sum is zero, which are in no cycle.
};

// No sign is zero, and no sum of them overflows.
inline Balance count_signed(const Table& table, const Request& request, const std::int64_t* signs,
                            Repeats repeats, RowCounts out) {
    Team team(request.threads, request.monitor);
    const PairGraph graph(table, team);
    const Runs& runs = graph.runs;
    const Buffer<uint8_t> labels(size_t(runs.size) + 1, Fill::zeros);
    const auto label_of = [](std::int64_t sign) { return uint8_t((sign > 0) + 2 * (sign < 0)); };
    for_each_index(team, runs.size, [&](size_t run) {
        std::int64_t sum = 0;
        uint8_t seen = 0, last = 0;
        for (uint32_t event = runs.starts[run]; event < runs.starts[run + 1]; ++event) {
            sum += signs[runs.rows[event]];
            seen |= last = label_of(signs[runs.rows[event]]);
        }
        const uint8_t by_repeats[] = {seen, 2, 1, label_of(sum), last};
        labels[run] = seen == 3 ? by_repeats[size_t(repeats)] : seen;
    });
    Balance balance;
    if (const size_t run = size_t(std::find(&labels[0], &labels[runs.size], 3) - &labels[0]);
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
    const Runs& runs = graph.runs;
    const Buffer<bool> goes_down(table.rows, Fill::anything);
    for_each_index(team, table.rows, [&](size_t row) {
        goes_down[row] = graph.numbers[table.sources[row]] > graph.numbers[table.targets[row]];
    });
    const auto way_of = [&](uint32_t row) { return unsigned(goes_down[row]); };
    const Buffer<uint8_t> labels(size_t(runs.size) + 1, Fill::zeros);
    for_each_index(team, runs.size, [&](size_t run) {
        for (uint32_t event = runs.starts[run]; event < runs.starts[run + 1]; ++event)
            labels[run] |= uint8_t(1 << way_of(runs.rows[event]));
    });
    return count_kinds<Directions>(graph, team, labels.data(), way_of, table.rows, out);
}

}  // namespace fourcycle
