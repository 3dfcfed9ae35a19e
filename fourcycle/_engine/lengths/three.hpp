// Triangles. Each is found from its lowest corner, whose superiors hold the other two.
#pragma once

#include "lengths/job.hpp"

namespace fourcycle {

// The triangles that have the same two lower corners.
struct Book {
    Vertex lowest;
    Vertex middle;
    uint32_t spine;         // The middle corner's place among the superiors of the lowest.
    Row places;             // Those of the tops, among the superiors of the middle corner.
    const Vertex* tops;     // Those superiors.
    const uint32_t* marks;  // For each top, one more than its place among the superiors of the lowest.

    // Each triangle adds amount_of(top).
    template <class Count, class AmountOf>
    FOURCYCLE_INLINE void credit_corners(Tally<Count>& vertices, const AmountOf& amount_of) const {
        vertices.with_adder([&](const auto add) {
            Count sum = 0;
            for (const uint32_t place : places) {
                const Count amount = amount_of(tops[place]);
                add(tops[place], amount);
                sum += amount;
            }
            add(lowest, sum);
            add(middle, sum);
        });
    }

    template <class Count, class AmountOf>
    FOURCYCLE_INLINE void credit_edges(Tally<Count>& edges, const EdgeNumbers& numbers,
                                       const AmountOf& amount_of) const {
        const size_t from_lowest = numbers.first_of(lowest);
        const size_t from_middle = numbers.first_of(middle);
        edges.with_adder([&](const auto add) {
            Count sum = 0;
            for (const uint32_t place : places) {
                const Count amount = amount_of(tops[place]);
                add(from_lowest + marks[tops[place]] - 1, amount);
                add(from_middle + place, amount);
                sum += amount;
            }
            add(from_lowest + spine, sum);
        });
    }
};

inline constexpr auto one_each = [](Vertex) { return 1u; };

// Calls visit(worker, book) for each one.
template <class Visit>
void for_each_book(LengthJob& job, const Visit& visit) {
    const OrderedGraph& graph = job.graph;
    const auto all_marks = per_worker<Buffer<uint32_t>>(job.team, graph.n, Fill::zeros);
    const auto all_found = per_worker<Buffer<uint32_t>>(job.team, graph.greatest_degree + 1, Fill::anything);
    for_each_vertex(graph, job.team, [&](unsigned worker, Vertex lowest) {
        const Row above = graph.superiors(lowest);
        if (above.size < 2) return;
        uint32_t* const marks = all_marks[worker].data();
        uint32_t* const found = all_found[worker].data();
        const Vertex highest = above[above.size - 1];
        for (uint32_t place = 0; place < above.size; ++place) marks[above[place]] = place + 1;
        const Row middles{above.first, above.size - 1};
        graph.for_each_row<kSuperiors>(middles, [&](size_t spine, Vertex middle, const Vertex* tops) {
            size_t size = 0;
            Vertex top;
            for (uint32_t place = 0; (top = tops[place]) <= highest; ++place) {
                found[size] = place;
                size += marks[top] != 0;
            }
            if (size) visit(worker, Book{lowest, middle, uint32_t(spine), {found, size}, tops, marks});
        });
        for (const Vertex v : above) marks[v] = 0;
    });
}

inline Total count_three(LengthJob& job) {
    Totals totals(job.team);
    for_each_book(job, [&](unsigned worker, const Book& book) { totals[worker] += book.places.size; });
    return totals.sum();
}

// The marks themselves count each superior's triangles. Listing them first, as a book does, makes the place
// of each store depend on a load, which doubles the time on AMD processors.
inline void count_three_per_vertex(LengthJob& job) {
    const OrderedGraph& graph = job.graph;
    Credits<> credits(graph.n, job.team, job.copy_room);
    const auto all_marks = per_worker<Buffer<uint32_t>>(job.team, graph.n, Fill::zeros);
    for_each_vertex(graph, job.team, [&](unsigned worker, Vertex lowest) {
        const Row above = graph.superiors(lowest);
        if (above.size < 2) return;
        uint32_t* const marks = all_marks[worker].data();
        const Vertex highest = above[above.size - 1];
        for (const Vertex v : above) marks[v] = 1;
        uint64_t of_lowest = 0;
        const Row middles{above.first, above.size - 1};
        graph.for_each_row<kSuperiors>(middles, [&](size_t, Vertex middle, const Vertex* tops) {
            uint32_t of_middle = 0;
            for (Vertex top; (top = *tops) <= highest; ++tops) {
                const uint32_t closes = marks[top] != 0;
                marks[top] += closes;
                of_middle += closes;
            }
            marks[middle] += of_middle;
            of_lowest += of_middle;
        });
        credits.of(worker).with_adder([&](const auto add) {
            add(lowest, of_lowest);
            for (const Vertex v : above) add(v, std::exchange(marks[v], 0) - 1);
        });
    });
    credits.merge(job.team);
    job.graph.write_vertices(job.team, job.out, [&](Vertex v) { return credits[v]; });
}

inline Credits<uint32_t> triangles_of_edges(LengthJob& job, const EdgeNumbers& numbers) {
    Credits<uint32_t> credits(job.graph.edges(), job.team, job.copy_room);
    for_each_book(job, [&](unsigned worker, const Book& book) {
        book.credit_edges(credits.of(worker), numbers, one_each);
    });
    credits.merge(job.team);
    return credits;
}

inline void count_three_per_edge(LengthJob& job) {
    const EdgeNumbers numbers(job.graph);
    const Credits<uint32_t> credits = triangles_of_edges(job, numbers);
    job.graph.write_edges(job.team, job.out,
                          [&](Vertex u, Vertex v) { return credits[numbers.between(u, v)]; });
}

}  // namespace fourcycle
