// The orbits of each vertex, numbered as in ORCA. Each is first counted in subgraphs that need not be
// induced. The copies that lie inside denser graphlets are then taken away, from the densest graphlet down.
// The sums may wrap around on the way, which does no harm if the results fit.
#pragma once

#include <array>

#include "graphlets/cliques.hpp"

FOURCYCLE_BEGIN_PATH

constexpr size_t kVertexOrbits = 15;

// The counts at a vertex that need its triangles to be found. None is of induced subgraphs.
struct VertexSums {
    uint64_t triangles_twice = 0;
    uint64_t paw_sides = 0;       // It is a corner of a triangle, and a tail hangs from another.
    uint64_t diamond_tips = 0;    // It is off the chord.
    uint64_t diamond_chords = 0;  // It is on the chord.
    uint64_t cliques = 0;

    // Adds an edge to a neighbour of this degree.
    void add_edge(uint64_t triangles, uint64_t degree) {
        triangles_twice += triangles;
        paw_sides += triangles * (degree - 2);
        diamond_chords += pairs_among(triangles);
    }
};

// Returns `width` counts for each rank that is no leaf. as_counts(sums) gives them for a part of its sums.
template <size_t width, class AsCounts>
Buffer<uint64_t> credit_ranks(RankedGraph& ranked, const AsCounts& as_counts) {
    Job& job = ranked.job;
    CliqueSweep sweep(ranked);
    const WholeIndex& whole = sweep.whole;
    const uint32_t* const on_edges = sweep.on_edges.data();
    const size_t size = width * whole.index.band.width;
    Buffer<uint64_t> counts(size, Fill::zeros);
    Tallies<uint64_t> tallies(counts.data(), size, job.team, job.plan.copy_room);
    // The first ranks get so many additions that they would make a lock hot.
    const size_t hot = tallies.of(0).locks ? std::min(size, width << 12) : 0;
    const auto hot_counts = per_worker<Buffer<uint64_t>>(job.team, hot, Fill::zeros);
    // Neither is above twice the number of edges.
    struct AtPlace {
        uint32_t diamond_tips;
        uint32_t cliques_twice;
    };
    const auto by_place = per_worker<Buffer<AtPlace>>(job.team, whole.index.longest, Fill::zeros);

    sweep.run([&](unsigned worker, Vertex lowest, const Triangles& triangles, Cliques* cliques) {
        const uint32_t* const on_own_edges = on_edges + triangles.start;
        AtPlace* const at = by_place[worker].data();
        VertexSums own;
        const auto sum_triangles = [&](const auto on_triangle) {
            uint64_t own_tips = 0;
            for (uint32_t place = 0; place < triangles.size; ++place) {
                AtPlace here{};
                const uint32_t others_here = on_own_edges[place] - 1;
                triangles.for_each_at(place, [&](Triangles::Third third) {
                    // Each other triangle on the edge opposite a corner makes a diamond with that corner as a
                    // tip.
                    const uint32_t found = on_triangle(place, third.place);
                    own_tips += on_edges[third.slot] - 1;
                    here.diamond_tips += on_own_edges[third.place] - 1;
                    here.cliques_twice += found;
                    at[third.place].diamond_tips += others_here;
                    at[third.place].cliques_twice += found;
                });
                at[place] = here;
            }
            own.diamond_tips = own_tips;
        };
        if (cliques) cliques->with(triangles, sum_triangles);

        Tally<uint64_t>& tally = tallies.of(worker);
        const auto credit = [&](size_t rank, const VertexSums& sums) {
            const std::array<uint64_t, width> amounts = as_counts(sums);
            if (uint64_t* const own_counts = width * rank < hot ? hot_counts[worker].data()
                                             : hot              ? nullptr
                                                                : tally.counts) {
                for (size_t i = 0; i < width; ++i) own_counts[width * rank + i] += amounts[i];
            } else {
                for (size_t i = 0; i < width; ++i) tally.add(width * rank + i, amounts[i]);
            }
        };
        const Vertex degree = job.graph.degree(lowest);
        for (uint32_t place = 0; place < triangles.size; ++place) {
            if (on_own_edges[place] == 0) continue;
            const Vertex top = whole.index.tops[triangles.start + place];
            VertexSums other;
            if (cliques) {
                other.diamond_tips = at[place].diamond_tips;
                other.cliques = at[place].cliques_twice / 2;
            }
            other.add_edge(on_own_edges[place], degree);
            own.add_edge(on_own_edges[place], whole.tops[top].degree);
            own.cliques += other.cliques;
            credit(top, other);
        }
        own.cliques /= 3;  // Each was met at its three other corners.
        if (own.triangles_twice > 0) credit(whole.index.ranks[lowest], own);
    });
    tallies.merge(job.team);
    for (const Buffer<uint64_t>& own : hot_counts) {
        for (size_t i = 0; i < hot; ++i) counts[i] += own[i];
    }
    return counts;
}

// Takes the cycles with a chord away from the job's count of each vertex.
inline void remove_chorded_from_vertices(RankedGraph& ranked) {
    const Buffer<uint64_t> chorded = credit_ranks<1>(ranked, [](const VertexSums& sums) {
        return std::array<uint64_t, 1>{sums.diamond_tips + sums.diamond_chords - 3 * sums.cliques};
    });
    ranked.job.sweep([&](unsigned, const Slice& slice) {
        for (Vertex v = slice.first; v < slice.last; ++v) {
            if (ranked.job.graph.degree(v) > 1) ranked.job.output.counts[v] -= chorded[ranked.ranking[v]];
        }
    });
}

// What the orbits of a vertex or an edge need to know about the vertices next to it.
struct Surroundings {
    uint64_t paths;      // Of two edges, that start at the vertex.
    uint32_t triangles;  // No more than there are edges.
    Vertex degree;
};

// triangles_at(v) is called for the vertices that are no leaves.
template <class TrianglesAt>
Buffer<Surroundings> survey_vertices(Job& job, const TrianglesAt& triangles_at) {
    Buffer<Surroundings> around(job.graph.n, Fill::anything);
    job.sweep([&](unsigned, const Slice& slice) {
        const Csr graph = job.graph;
        for (Vertex u = slice.first; u < slice.last; ++u) {
            uint64_t paths = 0;
            for (const Vertex v : graph.row(u)) paths += graph.degree(v) - 1;
            around[u] = {paths, graph.degree(u) > 1 ? uint32_t(triangles_at(u)) : 0, graph.degree(u)};
        }
    });
    return around;
}

// The number of ways to choose three. No step wraps around before its division.
inline uint64_t triples_among(uint64_t items) {
    if (items < 3) return 0;
    const uint64_t pairs = pairs_among(items);
    return pairs % 3 == 0 ? pairs / 3 * (items - 2) : pairs * ((items - 2) / 3);
}

// Orbits 8, 10, 12, 13 and 14 hold their counts in subgraphs that need not be induced.
inline void finish_vertex(const Csr& graph, const Surroundings* around, Vertex u, uint64_t* o) {
    const uint64_t degree = graph.degree(u);
    const uint64_t triangles = around[u].triangles;
    uint64_t paths_beyond = 0;
    uint64_t triangles_beyond = 0;
    uint64_t claw_leaves = 0;
    for (const Vertex v : graph.row(u)) {
        paths_beyond += around[v].paths - (degree - 1);
        triangles_beyond += around[v].triangles;
        claw_leaves += pairs_among(around[v].degree - 1);
    }
    o[0] = degree;
    o[1] = around[u].paths - 2 * triangles;
    o[2] = pairs_among(degree) - triangles;
    o[3] = triangles;
    o[13] -= 3 * o[14];
    o[12] -= 3 * o[14];
    o[11] = triangles * (degree - 2) - 2 * o[13] - 3 * o[14];
    o[10] -= 2 * o[12] + 2 * o[13] + 6 * o[14];
    o[9] = triangles_beyond - 2 * triangles - 2 * o[12] - 3 * o[14];
    o[8] -= o[12] + o[13] + 3 * o[14];
    o[7] = triples_among(degree) - o[11] - o[13] - o[14];
    o[6] = claw_leaves - o[9] - o[10] - 2 * o[12] - o[13] - 3 * o[14];
    const uint64_t path_middles = (degree - 1) * around[u].paths - 2 * triangles;
    o[5] = path_middles - 2 * o[8] - o[10] - 2 * o[11] - 2 * o[12] - 4 * o[13] - 6 * o[14];
    const uint64_t path_ends = paths_beyond - 2 * triangles;
    o[4] = path_ends - 2 * o[8] - 2 * o[9] - o[10] - 4 * o[12] - 2 * o[13] - 6 * o[14];
}

// Fills the job's counts with a row for each vertex, given the 4-cycles of each.
inline void count_vertex_orbits(Job& job, Kept& kept, bool has_sides, const uint64_t* cycles) {
    constexpr size_t kSums = 5;
    Buffer<uint64_t> sums;
    if (!has_sides) {
        RankedGraph ranked(job, kept);
        sums = credit_ranks<kSums>(ranked, [](const VertexSums& of) {
            return std::array<uint64_t, kSums>{of.triangles_twice, of.paw_sides, of.diamond_tips,
                                               of.diamond_chords, of.cliques};
        });
        kept.done_with_index();
    }
    const auto sums_of = [&](Vertex v) {
        if (has_sides || job.graph.degree(v) < 2) return VertexSums{};
        const uint64_t* const own = &sums[kSums * size_t((*kept.ranking)[v])];
        return VertexSums{own[0], own[1], own[2], own[3], own[4]};
    };
    const Buffer<Surroundings> around =
        survey_vertices(job, [&](Vertex v) { return sums_of(v).triangles_twice / 2; });
    const Stream result = job.result_stream(job.graph.n, kVertexOrbits);
    job.sweep([&](unsigned, const Slice& slice) {
        const Csr graph = job.graph;
        for (Vertex u = slice.first; u < slice.last; ++u) {
            uint64_t o[kVertexOrbits];
            const VertexSums own = sums_of(u);
            o[8] = cycles[u];
            o[10] = own.paw_sides;
            o[12] = own.diamond_tips;
            o[13] = own.diamond_chords;
            o[14] = own.cliques;
            finish_vertex(graph, around.data(), u, o);
            std::copy_n(o, kVertexOrbits, job.output.counts + kVertexOrbits * u);
        }
        result.passed(slice.first, slice.last);
    });
}

FOURCYCLE_END_PATH
