// 5-cycles, from the closed walks of five steps, less those that go round a triangle and along one edge
// twice.
//
// A walk is counted at its top. If it is there once, it is two wedges whose ends are joined. If twice, it
// is one of the top's triangles and one of its inferiors.
#pragma once

#include "lengths/job.hpp"

namespace fourcycle {

inline Total count_five(LengthJob& job) {
    struct Cell {
        uint32_t wedges;
    };
    const OrderedGraph& graph = job.graph;
    auto reaches = per_worker<Reach<Cell>>(job.team, graph);
    Totals totals(job.team);
    job.team.expect(1);
    for_each_vertex(graph, job.team, [&](unsigned worker, Vertex top) {
        Reach<Cell>& reach = reaches[worker];
        if (reach.look_from(top) == 0) return;
        const Cell* const cells = reach.cells.data();
        uint64_t walks = 0;
        graph.for_each_row<kSuperiors>(reach.ends, [&](size_t, Vertex end, const Vertex* other) {
            uint32_t beside = 0;
            for (; *other < top; ++other) beside += cells[*other].wedges;
            walks += uint64_t(beside) * cells[end].wedges;
        });
        // A triangle has as many such walks as its corners' degrees add up to, less three.
        uint64_t corners = 0;
        Total repeating;
        for (const Vertex middle : reach.middles) {
            corners += cells[middle].wedges;
            repeating += uint64_t(cells[middle].wedges) * graph.degree(middle);
        }
        const uint64_t triangles = corners / 2;
        totals[worker] += Total(walks) + 3 * triangles - repeating - triangles * graph.superiors(top).size;
    });
    return totals.sum();
}

// The same sums run backwards give each vertex or edge its walks.
//
// A triangle's own vertices and edges also gain the walks that are at its top twice, and lose those that go
// round it. That comes to five, less the top's superiors, less the degrees of the other two corners. It is
// split into a *part* for each corner, so that the wedges can carry it and no triangle is looked for.
template <bool per_edge>
class FiveCredits {
public:
    explicit FiveCredits(LengthJob& job)
        : job_(job),
          graph_(job.graph),
          credits_(per_edge ? graph_.edges() : graph_.n, job.team, job.copy_room),
          triangles_(graph_.n, job.team, 0) {}

    void write() {
        if constexpr (per_edge) numbers_.emplace(graph_).keep_inferiors(job_.team);
        credit_walks();
        credits_.merge(job_.team);
        triangles_.merge(job_.team);
        // What is left to take off are the walks along an edge and round a triangle at its end.
        const auto at_ends = [&](Vertex u, Vertex v) { return uint64_t(triangles_[u]) + triangles_[v]; };
        if constexpr (per_edge) {
            graph_.write_edges(job_.team, *numbers_, job_.out, [&](uint32_t edge, Vertex u, Vertex v) {
                return credits_[edge] - 2 * at_ends(u, v);
            });
        } else {
            graph_.write_vertices(job_.team, job_.out, [&](Vertex v) {
                uint64_t cycles = credits_[v];
                for (const Vertex u : graph_.row(v)) cycles -= at_ends(u, v);
                return cycles;
            });
        }
    }

private:
    struct Cell {
        uint32_t wedges;
        uint32_t walks;  // Of three steps from the top. With a corner's part, they are below 2m + n.
    };

    static constexpr uint32_t kIsCorner = 1u << 31;  // Added to the wedges, which are fewer than 2^30.

    // A lower corner's part would be minus its degree, but a cell cannot be negative. So each gains the
    // greatest degree, and the top's part takes both of those off again.
    uint32_t lower_part(Vertex corner) const { return graph_.greatest_degree - graph_.degree(corner); }
    uint64_t top_part(Vertex top) const {
        return 5 - 2 * uint64_t(graph_.greatest_degree) - graph_.superiors(top).size;
    }

    void credit_walks() {
        auto reaches = per_worker<Reach<Cell>>(job_.team, graph_);
        job_.team.expect(1);
        for_each_vertex(graph_, job_.team, [&](unsigned worker, Vertex top) {
            Reach<Cell>& reach = reaches[worker];
            if constexpr (per_edge) {
                for (const Vertex middle : graph_.inferiors(top)) prefetch(numbers_->to_inferiors(middle));
            }
            if (reach.look_from(top) == 0) return;
            credits_.of(worker).with_adder([&](const auto add) {
                credit_ends(top, reach, credits_.of(worker).counts, add);
                const uint32_t triangles = mark_corners(top, reach, triangles_.of(worker));
                credit_wedges(top, reach, triangles, add);
            });
        });
    }

    template <class Add>
    FOURCYCLE_LOOP void credit_ends(Vertex top, const Reach<Cell>& reach, const uint64_t* counts,
                                    const Add add) const {
        Cell* const cells = reach.cells.data();
        for (const Vertex end : reach.ends) cells[end].walks = 0;
        graph_.for_each_row<kSuperiors>(reach.ends, [&](size_t i, Vertex end, const Vertex* place) {
            if constexpr (per_edge) numbers_->prefetch_ahead(reach.ends, i, counts);
            const uint32_t own = cells[end].wedges;
            uint32_t beside = 0;
            [[maybe_unused]] size_t edge = per_edge ? numbers_->first_of(end) : 0;
            for (Vertex other; (other = *place) < top; ++place) {
                const uint32_t wedges = cells[other].wedges;
                beside += wedges;
                if constexpr (per_edge) add(edge++, uint64_t(own) * wedges);
                cells[other].walks += own;
            }
            cells[end].walks += beside;
        });
        if constexpr (!per_edge) {
            for (const Vertex end : reach.ends) add(end, uint64_t(cells[end].wedges) * cells[end].walks);
        }
    }

    // A middle is a corner of as many of the top's triangles as it ends wedges. Returns the triangles.
    uint32_t mark_corners(Vertex top, const Reach<Cell>& reach, Tally<uint32_t>& triangles) const {
        uint32_t corners = 0;
        for (const Vertex middle : reach.middles) {
            Cell& cell = reach.cells[middle];
            if (cell.wedges == 0) continue;
            corners += cell.wedges;
            triangles.add(middle, cell.wedges);
            cell = {cell.wedges + kIsCorner, cell.walks + lower_part(middle)};
        }
        triangles.add(top, corners / 2);
        return corners / 2;
    }

    template <class Add>
    FOURCYCLE_LOOP void credit_wedges(Vertex top, const Reach<Cell>& reach, uint64_t triangles,
                                      const Add add) const {
        const Cell* const cells = reach.cells.data();
        const uint64_t of_top = top_part(top);
        uint64_t twice_own = 0;
        graph_.for_each_row<kWholeRow>(reach.middles, [&](size_t i, Vertex middle, const Vertex* place) {
            const uint64_t own_triangles = cells[middle].wedges % kIsCorner;
            uint64_t walks = own_triangles * lower_part(middle);
            if constexpr (per_edge) {
                const auto credit = [&](size_t edge, Vertex end, uint64_t if_corner) FOURCYCLE_LAMBDA {
                    walks += cells[end].walks;
                    add(edge, cells[end].walks + value_if(cells[end].wedges >= kIsCorner, if_corner));
                };
                // The edge between two corners is passed both ways, and gets the top's part once.
                const uint32_t* edges = numbers_->to_inferiors(middle);
                for (; *place < middle; ++place) credit(*edges++, *place, 0);
                for (size_t edge = numbers_->first_of(middle); *place < top; ++place)
                    credit(edge++, *place, of_top);
                add(numbers_->to_inferiors(top)[i], walks + 2 * triangles + own_triangles * of_top);
            } else {
                for (; *place < top; ++place) walks += cells[*place].walks;
                add(middle, walks + triangles + own_triangles * of_top);
                twice_own += walks;
            }
        });
        if constexpr (!per_edge) add(top, twice_own / 2 + triangles * (reach.middles.size + of_top));
    }

    LengthJob& job_;
    const OrderedCopy& graph_;
    Credits<> credits_;
    Credits<uint32_t> triangles_;  // At each vertex. There are few additions, so no worker needs a copy.
    std::optional<EdgeNumbers> numbers_;
};

inline void count_five_per_vertex(LengthJob& job) { FiveCredits<false>(job).write(); }
inline void count_five_per_edge(LengthJob& job) { FiveCredits<true>(job).write(); }

}  // namespace fourcycle
