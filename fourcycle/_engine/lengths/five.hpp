// 5-cycles, from the closed walks of five steps, less those that go round a triangle and along one edge
// twice.
//
// A walk is counted at its top. If it is there once, it is two wedges whose ends are joined. If twice, it
// is one of the top's triangles and one of its inferiors.
#pragma once

#include "lengths/three.hpp"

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
template <bool per_edge>
class FiveCredits {
public:
    explicit FiveCredits(LengthJob& job)
        : job_(job),
          graph_(job.graph),
          credits_(per_edge ? graph_.edges() : graph_.n, job.team, job.copy_room) {}

    void write() {
        if constexpr (per_edge) numbers_.emplace(graph_).keep_inferiors(job_.team);
        credit_walks();
        const Credits<> triangles = credit_triangles();
        credits_.merge(job_.team);
        // What is left to take off are the walks along an edge and round a triangle at its end.
        if constexpr (per_edge) {
            graph_.write_edges(job_.team, job_.out, [&](Vertex u, Vertex v) {
                return credits_[numbers_->between(u, v)] - 2 * (triangles[u] + triangles[v]);
            });
        } else {
            graph_.write_vertices(job_.team, job_.out, [&](Vertex v) {
                uint64_t cycles = credits_[v];
                for (const Vertex u : graph_.row(v)) cycles -= triangles[u] + triangles[v];
                return cycles;
            });
        }
    }

private:
    struct Cell {
        uint32_t wedges;
        uint32_t walks;  // Of three steps from the top.
    };

    void credit_walks() {
        auto reaches = per_worker<Reach<Cell>>(job_.team, graph_);
        job_.team.expect(0.9);
        for_each_vertex(graph_, job_.team, [&](unsigned worker, Vertex top) {
            if (reaches[worker].look_from(top) == 0) return;
            credits_.of(worker).with_adder([&](const auto add) {
                credit_ends(top, reaches[worker], credits_.of(worker).counts, add);
                credit_wedges(top, reaches[worker], add);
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

    template <class Add>
    FOURCYCLE_LOOP void credit_wedges(Vertex top, const Reach<Cell>& reach, const Add add) const {
        const Cell* const cells = reach.cells.data();
        uint64_t twice_triangles = 0;
        for (const Vertex middle : reach.middles) twice_triangles += cells[middle].wedges;
        uint64_t twice_own = 0;
        graph_.for_each_row<kWholeRow>(reach.middles, [&](size_t i, Vertex middle, const Vertex* place) {
            uint64_t walks = 0;
            if constexpr (per_edge) {
                const auto credit = [&](size_t edge, Vertex end) FOURCYCLE_LAMBDA {
                    walks += cells[end].walks;
                    add(edge, cells[end].walks);
                };
                const uint32_t* edges = numbers_->to_inferiors(middle);
                for (; *place < middle; ++place) credit(*edges++, *place);
                for (size_t edge = numbers_->first_of(middle); *place < top; ++place) credit(edge++, *place);
                add(numbers_->to_inferiors(top)[i], walks + twice_triangles);
            } else {
                for (; *place < top; ++place) walks += cells[*place].walks;
                add(middle, walks + twice_triangles / 2);
                twice_own += walks + twice_triangles;
            }
        });
        if constexpr (!per_edge) add(top, twice_own / 2);
    }

    // A triangle's own vertices and edges gain the walks that are at its top twice, and lose those that
    // go round it. Returns the triangles at each vertex.
    Credits<> credit_triangles() {
        Credits<> triangles(graph_.n, job_.team, job_.copy_room);
        job_.team.expect(0.1);
        for_each_book(job_, [&](unsigned worker, const Book& book) {
            const uint64_t shared = uint64_t(5) - graph_.degree(book.lowest) - graph_.degree(book.middle);
            const auto amount_of = [&](Vertex top) { return shared - graph_.superiors(top).size; };
            if constexpr (per_edge) {
                book.credit_edges(credits_.of(worker), *numbers_, amount_of);
            } else {
                book.credit_corners(credits_.of(worker), amount_of);
            }
            book.credit_corners(triangles.of(worker), one_each);
        });
        triangles.merge(job_.team);
        return triangles;
    }

    LengthJob& job_;
    const OrderedCopy& graph_;
    Credits<> credits_;
    std::optional<EdgeNumbers> numbers_;
};

inline void count_five_per_vertex(LengthJob& job) { FiveCredits<false>(job).write(); }
inline void count_five_per_edge(LengthJob& job) { FiveCredits<true>(job).write(); }

}  // namespace fourcycle
