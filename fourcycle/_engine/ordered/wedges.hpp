// The wedges from one top: to a *middle* among its inferiors, and on to an *end* that is below the top too.
#pragma once

#include "ordered/graph.hpp"

namespace fourcycle {

constexpr auto kWholeRow = &OrderedGraph::Head::inferiors;
constexpr auto kSuperiors = &OrderedGraph::Head::superiors;

// For each middle, at_middle(entry, middle) returns a function, which is called with (entry, end) for each
// end.
template <class AtMiddle>
FOURCYCLE_INLINE void for_each_wedge(const OrderedGraph& graph, Vertex top, const AtMiddle& at_middle) {
    const Row middles = graph.inferiors(top);
    const size_t first_entry = graph.entry_at(middles.first);
    const Vertex* const rows = graph.rows.data();
    graph.for_each_row<kWholeRow>(middles, [&](size_t i, Vertex middle, const Vertex* row) FOURCYCLE_LAMBDA {
        const auto visit = at_middle(first_entry + i, middle);
        Vertex end;
        for (auto entry = size_t(row - rows); (end = rows[entry]) < top; ++entry) visit(entry, end);
    });
}

// For a loop that is at the middle of this entry of a top, and reads a value for each entry of its row.
template <class Value>
FOURCYCLE_INLINE void prefetch_ahead(const OrderedGraph& graph, size_t entry, Vertex top,
                                     const Value* values) {
    constexpr size_t kAhead = 4;
    if (entry + kAhead >= graph.heads[top].superiors) return;
    const Value* const first = values + graph.heads[graph.rows[entry + kAhead]].inferiors;
    for (size_t line = 0; line < divide_up(sizeof(Value), 2); ++line)
        prefetch(first + line * kCacheLine / sizeof(Value));
}

// Each worker has its own. A `Cell` holds what is known of an end, and its `wedges` are zero between tops.
template <class Cell>
class alignas(kCacheLine) Reach {
public:
    Buffer<Cell> cells;
    Row middles{};
    Row ends{};  // Each once.

    explicit Reach(const OrderedGraph& graph)
        : cells(graph.n, Fill::zeros), graph_(graph), ends_(size_t(graph.n) + 1, Fill::anything) {}

    // Counts the wedges to each end, and returns how many there are. It forgets the last top.
    FOURCYCLE_LOOP uint32_t look_from(Vertex top) {
        Cell* const cell = cells.data();
        for (const Vertex end : ends) cell[end].wedges = 0;
        middles = graph_.inferiors(top);
        Vertex* next = ends_.data();
        size_t wedges = 0;
        for_each_wedge(graph_, top, [&](size_t, Vertex) FOURCYCLE_LAMBDA {
            return [&](size_t, Vertex end) FOURCYCLE_LAMBDA {
                *next = end;
                next += cell[end].wedges++ == 0;
                ++wedges;
            };
        });
        ends = {ends_.data(), size_t(next - ends_.data())};
        // In order, the rows of many ends are read from front to back.
        if (ends.size > top / kDense) {
            next = ends_.data();
            for (Vertex end = 0; end < top; ++end) {
                *next = end;
                next += cell[end].wedges != 0;
            }
        }
        return uint32_t(wedges);
    }

private:
    static constexpr Vertex kDense = 6;

    const OrderedGraph& graph_;
    Buffer<Vertex> ends_;
};

}  // namespace fourcycle
