// Triangles. Each is found from its lowest corner, whose superiors hold the other two.
#pragma once

#include "lengths/job.hpp"

namespace fourcycle {

// Each worker has its own. It counts the triangles on each edge from one lowest corner.
//
// The marks of the superiors hold those counts. A list of the triangles would make the place of each store
// depend on a load, which doubles the time on AMD processors.
class alignas(kCacheLine) Fan {
public:
    explicit Fan(const OrderedGraph& graph) : graph_(graph), marks_(graph.n, Fill::zeros) {}

    // Returns the triangles, and calls credit(place, triangles) for the edge to each superior. It does
    // likewise with credit_from(middle), for the edges from each middle corner to its own superiors.
    template <class Credit, class CreditFrom>
    FOURCYCLE_INLINE uint64_t spread(Vertex lowest, const Credit& credit, const CreditFrom& credit_from) {
        const Row above = graph_.superiors(lowest);
        if (above.size < 2) return 0;
        uint32_t* const marks = marks_.data();
        const Vertex highest = above[above.size - 1];
        for (const Vertex v : above) marks[v] = 1;
        uint64_t triangles = 0;
        const auto close_from = [&](size_t, Vertex middle, const Vertex* tops) FOURCYCLE_LAMBDA {
            const auto credit_top = credit_from(middle);
            uint32_t of_middle = 0;
            Vertex top;
            for (size_t place = 0; (top = tops[place]) <= highest; ++place) {
                const uint32_t closes = marks[top] != 0;
                marks[top] += closes;
                of_middle += closes;
                credit_top(place, closes);
            }
            marks[middle] += of_middle;
            triangles += of_middle;
        };
        graph_.for_each_row<kSuperiors>({above.first, above.size - 1}, close_from);
        for (size_t place = 0; place < above.size; ++place)
            credit(place, std::exchange(marks[above[place]], 0) - 1);
        return triangles;
    }

    template <class Credit>
    FOURCYCLE_INLINE uint64_t spread(Vertex lowest, const Credit& credit) {
        return spread(lowest, credit, [](Vertex) { return [](size_t, uint32_t) {}; });
    }

private:
    const OrderedGraph& graph_;
    Buffer<uint32_t> marks_;
};

inline Total count_three(LengthJob& job) {
    auto fans = per_worker<Fan>(job.team, job.graph);
    Totals totals(job.team);
    for_each_vertex(job.graph, job.team, [&](unsigned worker, Vertex lowest) {
        totals[worker] += fans[worker].spread(lowest, [](size_t, uint32_t) {});
    });
    return totals.sum();
}

inline void count_three_per_vertex(LengthJob& job) {
    Credits<> credits(job.graph.n, job.team, job.copy_room);
    auto fans = per_worker<Fan>(job.team, job.graph);
    for_each_vertex(job.graph, job.team, [&](unsigned worker, Vertex lowest) {
        credits.of(worker).with_adder([&](const auto add) {
            const Row above = job.graph.superiors(lowest);
            const auto credit = [&](size_t place, uint32_t triangles) { add(above[place], triangles); };
            add(lowest, fans[worker].spread(lowest, credit));
        });
    });
    credits.merge(job.team);
    job.graph.write_vertices(job.team, job.out, [&](Vertex v) { return credits[v]; });
}

inline Credits<uint32_t> triangles_of_edges(LengthJob& job, const EdgeNumbers& numbers) {
    Credits<uint32_t> credits(job.graph.edges(), job.team, job.copy_room);
    auto fans = per_worker<Fan>(job.team, job.graph);
    for_each_vertex(job.graph, job.team, [&](unsigned worker, Vertex lowest) {
        credits.of(worker).with_adder([&](const auto add) {
            const auto credit_from = [&](Vertex v) {
                const size_t first = numbers.first_of(v);
                return [=](size_t place, uint32_t triangles) { add(first + place, triangles); };
            };
            fans[worker].spread(lowest, credit_from(lowest), credit_from);
        });
    });
    credits.merge(job.team);
    return credits;
}

inline void count_three_per_edge(LengthJob& job) {
    const EdgeNumbers numbers(job.graph);
    const Credits<uint32_t> credits = triangles_of_edges(job, numbers);
    job.graph.write_edges(job.team, numbers, job.out,
                          [&](uint32_t edge, Vertex, Vertex) { return credits[edge]; });
}

}  // namespace fourcycle
