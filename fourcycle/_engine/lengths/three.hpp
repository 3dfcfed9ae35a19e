// Triangles. Each is found from its lowest corner, whose superiors hold the other two.
#pragma once

#include "lengths/job.hpp"

namespace fourcycle {

struct Triangle {
    Vertex corners[3];  // From the lowest up.
    // Its edges are at these places among the superiors: of the lowest corner twice, and of the middle one.
    uint32_t places[3];

    template <class Count>
    FOURCYCLE_INLINE void credit_corners(Tally<Count>& vertices, Count amount) const {
        for (const Vertex corner : corners) vertices.add(corner, amount);
    }

    template <class Count>
    FOURCYCLE_INLINE void credit_edges(Tally<Count>& edges, const EdgeNumbers& numbers, Count amount) const {
        for (unsigned i = 0; i < 3; ++i) edges.add(numbers.first_of(corners[i / 2]) + places[i], amount);
    }
};

// Calls visit(worker, triangle) for each one.
template <class Visit>
void for_each_triangle(LengthJob& job, const Visit& visit) {
    const OrderedGraph& graph = job.graph;
    const auto all_marks = per_worker<Buffer<uint32_t>>(job.team, graph.n, Fill::zeros);
    const auto all_found = per_worker<Buffer<uint32_t>>(job.team, graph.greatest_degree + 1, Fill::anything);
    for_each_vertex(graph, job.team, [&](unsigned worker, Vertex lowest) {
        const Row above = graph.superiors(lowest);
        if (above.size < 2) return;
        uint32_t* const marks = all_marks[worker].data();  // One more than a vertex's place in `above`.
        uint32_t* const found = all_found[worker].data();
        const Vertex highest = above[above.size - 1];
        for (uint32_t place = 0; place < above.size; ++place) marks[above[place]] = place + 1;
        const Row middles{above.first, above.size - 1};
        graph.for_each_row<kSuperiors>(middles, [&](size_t i, Vertex middle, const Vertex* row) {
            size_t size = 0;
            for (uint32_t place = 0; row[place] <= highest; ++place) {
                found[size] = place;
                size += marks[row[place]] != 0;
            }
            for (const uint32_t place : Row{found, size}) {
                const Vertex top = row[place];
                visit(worker, Triangle{{lowest, middle, top}, {uint32_t(i), marks[top] - 1, place}});
            }
        });
        for (const Vertex v : above) marks[v] = 0;
    });
}

inline Total count_three(LengthJob& job) {
    Totals totals(job.team);
    job.team.expect(1);
    for_each_triangle(job, [&](unsigned worker, const Triangle&) { ++totals[worker].low; });
    return totals.sum();
}

inline void count_three_per_vertex(LengthJob& job) {
    Credits<> credits(job.graph.n, job.team, job.copy_room);
    job.team.expect(1);
    for_each_triangle(job, [&](unsigned worker, const Triangle& triangle) {
        triangle.credit_corners<uint64_t>(credits.of(worker), 1);
    });
    credits.merge(job.team);
    job.graph.write_vertices(job.team, job.out, [&](Vertex v) { return credits[v]; });
}

inline Credits<uint32_t> triangles_of_edges(LengthJob& job, const EdgeNumbers& numbers) {
    Credits<uint32_t> credits(job.graph.edges(), job.team, job.copy_room);
    for_each_triangle(job, [&](unsigned worker, const Triangle& triangle) {
        triangle.credit_edges<uint32_t>(credits.of(worker), numbers, 1);
    });
    credits.merge(job.team);
    return credits;
}

inline void count_three_per_edge(LengthJob& job) {
    const EdgeNumbers numbers(job.graph);
    job.team.expect(1);
    const Credits<uint32_t> credits = triangles_of_edges(job, numbers);
    job.graph.write_edges(job.team, job.out,
                          [&](Vertex u, Vertex v) { return credits[numbers.between(u, v)]; });
}

}  // namespace fourcycle
