// The 6-cycles at each vertex of a graph that has no triangle. The sums of six.hpp run backwards.
#pragma once

#include "lengths/six.hpp"

namespace fourcycle {

// Each worker has its own.
class SixCredits {
public:
    Total twelve_times;  // The cycles, before the walks in trees are taken off.

    explicit SixCredits(const OrderedGraph& graph)
        : graph_(graph), reach_(graph), fars_(size_t(graph.n) + 1, Fill::anything) {}

    // Adds to each vertex's closed walks, less those in a 4-cycle of its own, and to its 4-cycles.
    void credit(Vertex top, Tally<uint64_t>& walks, Tally<uint64_t>& squares) {
        Vertex* next = fars_.data();
        reach_.walk_from(top, [&](Vertex far, bool is_new) FOURCYCLE_LAMBDA {
            *next = far;
            next += is_new;
        });
        twelve_times += reach_.sixes - reach_.shapes;
        walks.add_each(size_t(next - fars_.data()), [&](size_t i) {
            const uint64_t arriving = reach_.walks_to(fars_[i]);
            return Addition<uint64_t>{fars_[i], arriving * arriving};
        });
        sum_middles(top);
        const uint64_t twos = reach_.middles.size;
        const auto add = [&](Vertex v, uint64_t closed, Squares own) {
            walks.add(v, closed - 2 * (own.degrees + own.count * (uint64_t(graph_.degree(v)) - 6)));
            squares.add(v, own.count);
        };
        const Squares all = credit_ends(top, add);
        credit_middles(top, add);
        add(top, reach_.meeting.low + 2 * twos * reach_.fours + twos * twos * twos, all);
    }

private:
    struct Cell {
        uint32_t wedges;
        uint32_t middle_degrees;
        uint64_t walks;  // Of four steps from the top.
    };

    // Some 4-cycles, and the sum of all their corners' degrees.
    struct Squares {
        uint64_t count = 0;
        uint64_t degrees = 0;
    };

    void sum_middles(Vertex top) {
        Cell* const cells = reach_.cells.data();
        for (const Vertex end : reach_.ends) cells[end].middle_degrees = 0;
        graph_.for_each_row<kWholeRow>(reach_.middles, [&](size_t, Vertex middle, const Vertex* end) {
            for (const Vertex degree = graph_.degree(middle); *end < top; ++end)
                cells[*end].middle_degrees += degree;
        });
    }

    template <class Add>
    Squares credit_ends(Vertex top, const Add& add) {
        Squares all;
        graph_.for_each_row<kWholeRow>(reach_.ends, [&](size_t, Vertex end, const Vertex* far) {
            uint64_t walks = 0;
            for (; *far < top; ++far) walks += reach_.walks_to(*far);
            Cell& cell = reach_.cells[end];
            cell.walks = walks;
            const uint64_t wedges = cell.wedges;
            Squares own{pairs_among(wedges), (wedges - 1) * cell.middle_degrees};
            own.degrees += own.count * (graph_.degree(top) + graph_.degree(end));
            add(end, wedges * (2 * walks + reach_.middles.size * wedges), own);
            all = {all.count + own.count, all.degrees + own.degrees};
        });
        return all;
    }

    template <class Add>
    void credit_middles(Vertex top, const Add& add) {
        const uint64_t twos = reach_.middles.size;
        graph_.for_each_row<kWholeRow>(reach_.middles, [&](size_t, Vertex middle, const Vertex* end) {
            const uint64_t degree = graph_.degree(middle);
            uint64_t walks = 0;
            Squares own;
            for (; *end < top; ++end) {
                const Cell& cell = reach_.cells[*end];
                walks += cell.walks;
                own.count += cell.wedges - 1;
                own.degrees += uint64_t(cell.wedges - 1) * graph_.degree(*end) + cell.middle_degrees - degree;
            }
            own.degrees += own.count * (graph_.degree(top) + degree);
            add(middle, 2 * walks + reach_.fours + twos * (2 * uint64_t(reach_.walks_to(middle)) + twos),
                own);
        });
    }

    const OrderedGraph& graph_;
    FarReach<Cell> reach_;
    Buffer<Vertex> fars_;
};

// Each count is right but for a multiple of 2^63. Returns twelve times the exact total, to check them by.
inline Total count_six_per_vertex(LengthJob& job) {
    const OrderedGraph& graph = job.graph;
    Credits<> walks(graph.n, job.team, job.copy_room / 2);
    Credits<> squares(graph.n, job.team, job.copy_room / 2);
    auto workers = per_worker<SixCredits>(job.team, graph);
    job.team.expect(1);
    for_each_vertex(graph, job.team, [&](unsigned worker, Vertex top) {
        workers[worker].credit(top, walks.of(worker), squares.of(worker));
    });
    Total twelve_times = 0 - walks_in_trees(job);
    for (const SixCredits& worker : workers) twelve_times += worker.twelve_times;
    workers.clear();
    walks.merge(job.team);
    squares.merge(job.team);

    Buffer<uint32_t> wedges(graph.n, Fill::zeros);  // From each vertex, to anywhere else.
    for_each_vertex(graph, job.team, [&](unsigned, Vertex v) {
        for (const Vertex u : graph.row(v)) wedges[v] += graph.degree(u) - 1;
    });
    // What is left to take off are the walks that go to a neighbour's 4-cycle, and those in trees.
    job.graph.write_vertices(job.team, job.out, [&](Vertex v) {
        const uint64_t degree = graph.degree(v);
        uint64_t twice = walks[v] - degree * degree * degree - 2 * degree * wedges[v];
        for (const Vertex u : graph.row(v)) {
            const uint64_t onward = graph.degree(u) - 1;
            twice -= 2 * squares[u] + onward * onward + wedges[u] - (degree - 1);
        }
        return twice / 2;
    });
    return twelve_times;
}

}  // namespace fourcycle
