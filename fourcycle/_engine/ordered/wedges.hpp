// The wedges from one top: to a *middle* among its inferiors, and on to an *end* that is below the top too.
#pragma once

#include "ordered/graph.hpp"

namespace fourcycle {

constexpr auto kWholeRow = &OrderedGraph::Head::inferiors;
constexpr auto kSuperiors = &OrderedGraph::Head::superiors;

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
        graph_.for_each_row<kWholeRow>(middles, [&](size_t, Vertex, const Vertex* row) FOURCYCLE_LAMBDA {
            const Vertex* place = row;
            for (Vertex end; (end = *place) < top; ++place) {
                *next = end;
                next += cell[end].wedges++ == 0;
            }
            wedges += size_t(place - row);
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
