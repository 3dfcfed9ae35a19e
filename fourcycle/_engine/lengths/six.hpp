// 6-cycles, from the closed walks of six steps, less those that stay within some smaller shape.
//
// A walk is counted at its top. If it is there once, it is two walks of three steps that meet at a *far*
// vertex. Otherwise it is made of shorter closed walks. The shapes and their numbers of walks are those of
// Alon, Yuster and Zwick, "Finding and counting given length cycles" (1997).
#pragma once

#include "lengths/three.hpp"

namespace fourcycle {

// Each worker has its own. It counts the walks of three steps from one top to each far vertex.
template <class Cell>
class FarReach : public Reach<Cell> {
public:
    Total meeting;        // The closed walks of six steps that are at the top once.
    uint64_t fours = 0;   // Those of four steps.
    uint64_t threes = 0;  // And of three.
    Total sixes;          // All of six steps, from each of their starts.
    Total shapes;         // Those of them that stay within a 4-cycle and one more edge, chords aside.

    explicit FarReach(const OrderedGraph& graph)
        : Reach<Cell>(graph), graph_(graph), walks_(graph.n, Fill::zeros) {}

    uint32_t walks_to(Vertex far) const { return left_after(walks_[far], floor_); }

    // Calls note(far, is_new) at each step.
    template <class Note>
    FOURCYCLE_LOOP void walk_from(Vertex top, const Note& note) {
        raise_floor(this->look_from(top));
        const Cell* const cells = this->cells.data();
        uint32_t* const walks = walks_.data();
        const uint32_t floor = floor_;
        Total pairs, square_degrees;
        uint64_t squares = 0;
        uint64_t wedges = 0;
        graph_.template for_each_row<kWholeRow>(this->ends, [&](size_t, Vertex end, const Vertex* row) {
            const uint32_t own = cells[end].wedges;
            uint64_t earlier = 0;
            const Vertex* place = row;
            for (Vertex far; (far = *place) < top; ++place) {
                const uint32_t before = std::max(walks[far], floor);
                note(far, before == floor);
                earlier += before;
                walks[far] = before + own;
            }
            const auto steps = uint64_t(place - row);
            pairs += Total(own) * (2 * (earlier - steps * floor) + steps * own);
            wedges += own;
            if (own < 2) return;
            squares += pairs_among(own);
            square_degrees += Total(pairs_among(own)) * graph_.degree(end);
        });
        meeting = pairs;
        fours = 2 * squares + wedges;
        threes = 0;
        for (const Vertex middle : this->middles) {
            threes += cells[middle].wedges;
            const uint32_t own_squares = walks_to(middle) - place_among(graph_.row(middle), top);
            square_degrees += uint64_t(own_squares) * graph_.degree(middle);
        }
        const Total twos = this->middles.size;
        sixes = 6 * (meeting + twos * fours) + 3 * Total(threes) * threes + 2 * twos * twos * twos;
        shapes = 12 * (square_degrees + Total(squares) * graph_.degree(top)) - 48 * Total(squares);
    }

private:
    // The counts are never cleared. Each top counts up from above all that the last one could reach.
    void raise_floor(uint32_t most_walks) {
        floor_ = ceiling_;
        if (most_walks > UINT32_MAX - floor_) {
            std::fill_n(walks_.data(), graph_.n, 0);
            floor_ = 0;
        }
        ceiling_ = floor_ + most_walks;
    }

    const OrderedGraph& graph_;
    Buffer<uint32_t> walks_;
    uint32_t floor_ = 0;
    uint32_t ceiling_ = 0;
};

// The closed walks that stay within a tree. Each triangle is taken for three paths.
inline Total walks_in_trees(LengthJob& job) {
    const OrderedGraph& graph = job.graph;
    Totals totals(job.team);
    for_each_vertex(graph, job.team, [&](unsigned worker, Vertex v) {
        const uint64_t degree = graph.degree(v);
        uint64_t onward = 0;
        for (const Vertex u : graph.superiors(v)) onward += graph.degree(u) - 1;
        totals[worker] +=
            Total(degree * (degree - 1)) * (2 * degree + 2) + degree + 6 * Total(onward * (degree - 1));
    });
    return totals.sum();
}

// The walks within one triangle, or two that share an edge or a vertex, less what the other shapes took
// for theirs. It may wrap around.
inline Total walks_in_triangles(LengthJob& job) {
    const OrderedGraph& graph = job.graph;
    const EdgeNumbers numbers(graph);
    const Credits<uint32_t> on_edges = triangles_of_edges(job, numbers);
    Buffer<uint64_t> twice_at(graph.n, Fill::zeros);
    Total walks;
    // The edges to a vertex's inferiors have all been seen when its own turn comes.
    for (Vertex v = 0, edge = 0; v < graph.n; ++v) {
        for (const Vertex u : graph.superiors(v)) {
            const uint64_t triangles = on_edges[edge++];
            if (triangles == 0) continue;
            twice_at[u] += triangles;
            twice_at[v] += triangles;
            walks += 2 * triangles - 36 * Total(pairs_among(triangles));
        }
        walks += 24 * Total(pairs_among(twice_at[v] / 2));
    }
    return walks;
}

// Returns twelve times their number.
inline Total count_six_times_twelve(LengthJob& job) {
    struct Cell {
        uint32_t wedges;
    };
    const Total repeating = walks_in_trees(job) + walks_in_triangles(job);
    auto reaches = per_worker<FarReach<Cell>>(job.team, job.graph);
    Totals totals(job.team);
    job.team.expect(1);
    for_each_vertex(job.graph, job.team, [&](unsigned worker, Vertex top) {
        reaches[worker].walk_from(top, [](Vertex, bool) {});
        totals[worker] += reaches[worker].sixes - reaches[worker].shapes;
    });
    return totals.sum() - repeating;
}

}  // namespace fourcycle
