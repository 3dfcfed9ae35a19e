// Counts the 4-cliques without listing them. The edges within a vertex's list form a small matrix of bits.
// The cliques on one of that vertex's triangles are then the bits that two rows have in common.
#pragma once

#include "graphlets/triangles.hpp"

FOURCYCLE_BEGIN_PATH

// Each worker has its own.
class Cliques {
public:
    explicit Cliques(Vertex longest_list) : rows_(longest_list * words_for(longest_list), Fill::anything) {}

    // Calls use(on_triangle). That gives the cliques that hold the triangle with two places, and that have
    // the same lowest corner.
    template <class Use>
    FOURCYCLE_INLINE void with(const Triangles& triangles, const Use& use) {
        uint64_t* const rows = rows_.data();
        if (triangles.size <= 64) {
            for (uint32_t place = 0; place < triangles.size; ++place) {
                uint64_t row = 0;
                triangles.for_each_at(place, [&](Triangles::Third third) {
                    row |= uint64_t(1) << third.place;
                    rows[third.place] |= uint64_t(1) << place;
                });
                rows[place] = row;
            }
            return use([rows](size_t place, size_t other) { return count_bits(rows[place] & rows[other]); });
        }
        const size_t words = words_for(triangles.size);
        std::fill_n(rows, triangles.size * words, 0);
        const auto set = [=](size_t row, uint32_t column) {
            rows[row * words + column / 64] |= uint64_t(1) << column % 64;
        };
        for (uint32_t place = 0; place < triangles.size; ++place) {
            triangles.for_each_at(place, [&](Triangles::Third third) {
                set(place, third.place);
                set(third.place, place);
            });
        }
        use([=](size_t place, size_t other) {
            unsigned count = 0;
            for (size_t word = 0; word < words; word += 2) {
                count += count_bits(rows[place * words + word] & rows[other * words + word]) +
                         count_bits(rows[place * words + word + 1] & rows[other * words + word + 1]);
            }
            return count;
        });
    }

private:
    static size_t words_for(size_t bits) { return 2 * divide_up(bits, 128); }

    Buffer<uint64_t> rows_;
};

// Calls visit(worker, lowest, triangles, cliques) for each vertex, once `on_edges` has the number of
// triangles on the edge of each slot. `cliques` is null if the vertex is the lowest corner of no triangle.
class CliqueSweep {
public:
    const WholeIndex whole;
    Buffer<uint32_t> on_edges;

    explicit CliqueSweep(RankedGraph& graph)
        : whole(graph), job_(graph.job), finders_(per_worker<Triangles>(job_.team, job_, whole)) {
        job_.team.expect(kFractionInTriangles);
        on_edges = count_triangles(job_, whole, finders_);
    }

    template <class Visit>
    void run(const Visit& visit) {
        auto counters = per_worker<Cliques>(job_.team, whole.index.longest);
        job_.team.expect(1 - kFractionInTriangles);
        job_.sweep([&](unsigned worker, const Slice& slice) {
            for (Vertex u = slice.first; u < slice.last; ++u) {
                const bool has_triangles = finders_[worker].find(u);
                visit(worker, u, finders_[worker], has_triangles ? &counters[worker] : nullptr);
                // A long list can take milliseconds, and a slice can hold many of those.
                if (finders_[worker].size > kHubs && job_.team.stopping()) return;
            }
        });
    }

private:
    static constexpr double kFractionInTriangles = 0.35;

    Job& job_;
    std::vector<Triangles> finders_;
};

FOURCYCLE_END_PATH
