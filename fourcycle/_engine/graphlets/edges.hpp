// The orbits of each edge, numbered as in ORCA. They are found in the same way as those in vertices.hpp.
#pragma once

#include "graphlets/vertices.hpp"
#include "ranked/edge_map.hpp"

FOURCYCLE_BEGIN_PATH

constexpr size_t kEdgeOrbits = 12;

// The counts at an edge that need its triangles to be found. Each is below four times the number of edges.
struct EdgeSums {
    uint32_t paw_bases;      // A tail hangs from the opposite corner of its triangle.
    uint32_t diamond_sides;  // It is not the chord.
    uint32_t cliques;
};

// Returns `width` counts for each slot. as_counts(sums) gives them for a part of its edge's sums.
template <size_t width, class AsCounts>
Buffer<uint32_t> sum_slots(Job& job, CliqueSweep& sweep, const AsCounts& as_counts) {
    const WholeIndex& whole = sweep.whole;
    const uint32_t* const on_edges = sweep.on_edges.data();
    const size_t size = width * whole.index.slots;
    Buffer<uint32_t> counts(size, Fill::zeros);
    Tallies<uint32_t> tallies(counts.data(), size, job.team, job.plan.copy_room);
    struct AtPlace {
        EdgeSums sums;  // Of the edge from the lowest corner. Each clique is met twice.
        uint32_t tails;
    };
    const auto by_place = per_worker<Buffer<AtPlace>>(job.team, whole.index.longest, Fill::zeros);

    sweep.run([&](unsigned worker, Vertex lowest, const Triangles& triangles, Cliques* cliques) {
        if (!cliques) return;
        Tally<uint32_t>& tally = tallies.of(worker);
        const auto credit = [&](size_t slot, EdgeSums sums) {
            const std::array<uint32_t, width> amounts = as_counts(sums);
            for (size_t i = 0; i < width; ++i) tally.add(width * slot + i, amounts[i]);
        };
        const uint32_t* const on_own_edges = on_edges + triangles.start;
        const uint32_t own_tails = job.graph.degree(lowest) - 2;
        AtPlace* const at = by_place[worker].data();
        cliques->with(triangles, [&](const auto on_triangle) {
            for (uint32_t place = 0; place < triangles.size; ++place) {
                at[place] = {{}, whole.tops[whole.index.tops[triangles.start + place]].degree - 2};
                triangles.for_each_at(place, [&](Triangles::Third third) {
                    const uint32_t found = on_triangle(place, third.place);
                    const auto add_to_own_edge = [&](uint32_t end, uint32_t opposite) {
                        at[end].sums.paw_bases += at[opposite].tails;
                        at[end].sums.diamond_sides += on_own_edges[opposite] + on_edges[third.slot] - 2;
                        at[end].sums.cliques += found;
                    };
                    add_to_own_edge(place, third.place);
                    add_to_own_edge(third.place, place);
                    credit(third.slot,
                           {own_tails, on_own_edges[place] + on_own_edges[third.place] - 2, found});
                });
            }
        });
        for (uint32_t place = 0; place < triangles.size; ++place) {
            at[place].sums.cliques /= 2;
            credit(triangles.start + place, at[place].sums);
        }
    });
    tallies.merge(job.team);
    return counts;
}

// Takes the cycles with a chord away from the job's count of each edge.
inline void remove_chorded_from_edges(RankedGraph& ranked) {
    Job& job = ranked.job;
    CliqueSweep sweep(ranked);
    const Buffer<uint32_t> chorded = sum_slots<1>(job, sweep, [](EdgeSums sums) {
        return std::array<uint32_t, 1>{sums.diamond_sides - 2 * sums.cliques};
    });
    const std::vector<uint64_t> first_edges = job.sweep.first_edges(job.graph);
    const auto maps = per_worker<EdgeMap>(job.team, job, sweep.whole.index);
    job.sweep([&](unsigned worker, const Slice& slice) {
        uint64_t* const cycles = job.output.counts + first_edges[slice.number];
        maps[worker].for_each<Entries::earlier>(
            slice, EdgeMap::every_row, [&](MappedEdge edge) { cycles[edge.edge] -= chorded[edge.slot]; });
        job.result_stream(job.graph.edges()).passed(first_edges[slice.number], first_edges[slice.number + 1]);
    });
}

// For each rank that is no leaf, twice its triangles.
inline Buffer<uint32_t> sum_triangles_by_rank(const CliqueSweep& sweep) {
    const Index& index = sweep.whole.index;
    Buffer<uint32_t> twice(index.band.width, Fill::zeros);
    for (Vertex rank = 0; rank < index.band.width; ++rank) {
        for (uint32_t slot = sweep.whole.tops[rank].start; index.tops[slot] < kEndOfList; ++slot) {
            twice[rank] += sweep.on_edges[slot];
            twice[index.tops[slot]] += sweep.on_edges[slot];
        }
    }
    return twice;
}

// Orbits 1, 5, 7, 9 and 11 hold their counts in subgraphs that need not be induced.
inline void finish_edge(const Surroundings& u, const Surroundings& v, uint64_t* o) {
    const uint64_t others_of_u = u.degree - 1;
    const uint64_t others_of_v = v.degree - 1;
    const uint64_t others = others_of_u + others_of_v;
    const uint64_t triangles = o[1];
    o[0] = others - 2 * triangles;
    o[10] = pairs_among(triangles) - o[11];
    o[9] -= 4 * o[11];
    o[8] = triangles * (others - 2) - o[9] - 4 * o[10] - 4 * o[11];
    o[7] -= o[9] + 2 * o[11];
    o[6] = uint64_t(u.triangles) + v.triangles - 2 * triangles - o[9] - 2 * o[11];
    o[5] -= o[9] + 2 * o[11];
    o[4] = pairs_among(others_of_u) + pairs_among(others_of_v) - o[6] - o[8] - o[9] - 2 * o[10] - 2 * o[11];
    o[3] = others_of_u * others_of_v - triangles - o[5] - o[8] - o[9] - 2 * o[10] - 2 * o[11];
    const uint64_t path_ends = u.paths + v.paths - others - 2 * triangles;
    o[2] = path_ends - 2 * o[5] - 2 * o[6] - 2 * o[7] - 3 * o[9] - 4 * o[11];
}

// Fills the job's counts with a row for each edge. Each row starts as zeros, but for the 4-cycles in orbit 5.
inline void count_edge_orbits(Job& job, Kept& kept, bool has_sides) {
    constexpr size_t kSums = 3;
    std::optional<RankedGraph> ranked;
    std::optional<CliqueSweep> sweep;
    std::vector<EdgeMap> maps;
    Buffer<uint32_t> sums;
    Buffer<uint32_t> triangles_twice;
    if (!has_sides) {
        sums = sum_slots<kSums>(job, sweep.emplace(ranked.emplace(job, kept)), [](EdgeSums of) {
            return std::array<uint32_t, kSums>{of.paw_bases, of.diamond_sides, of.cliques};
        });
        triangles_twice = sum_triangles_by_rank(*sweep);
        maps = per_worker<EdgeMap>(job.team, job, sweep->whole.index);
    }
    const Buffer<Surroundings> around = survey_vertices(
        job, [&](Vertex v) { return has_sides ? 0 : triangles_twice[ranked->ranking[v]] / 2; });

    const std::vector<uint64_t> first_edges = job.sweep.first_edges(job.graph);
    const Stream result = job.result_stream(job.graph.edges(), kEdgeOrbits);
    job.sweep([&](unsigned worker, const Slice& slice) {
        uint64_t* const rows = job.output.counts + kEdgeOrbits * first_edges[slice.number];
        if (!has_sides) {
            maps[worker].for_each<Entries::earlier>(slice, EdgeMap::every_row, [&](MappedEdge edge) {
                uint64_t* const o = rows + kEdgeOrbits * edge.edge;
                o[1] = sweep->on_edges[edge.slot];
                o[7] = sums[kSums * edge.slot];
                o[9] = sums[kSums * edge.slot + 1];
                o[11] = sums[kSums * edge.slot + 2];
            });
        }
        uint64_t* o = rows;
        for (Vertex u = slice.first; u < slice.last; ++u) {
            for (const Vertex v : job.graph.row(u)) {
                if (u < v) finish_edge(around[u], around[v], std::exchange(o, o + kEdgeOrbits));
            }
        }
        result.passed(first_edges[slice.number], first_edges[slice.number + 1]);
    });
}

FOURCYCLE_END_PATH
