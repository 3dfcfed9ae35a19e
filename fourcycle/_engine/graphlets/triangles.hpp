// Finds each triangle from its lowest corner. The other two corners are then in that vertex's list, and the
// edge between them is a slot in the list of the lower one.
#pragma once

#include "counts/modes.hpp"
#include "plan/planner.hpp"
#include "simd/portable.hpp"

namespace fourcycle {

// A ranked graph in one band, with the way back from each rank to its vertex.
struct WholeIndex {
    portable::RankedGraph ranked;
    const portable::Index index;
    const Buffer<Vertex> vertex_at;
    const Buffer<uint32_t> start_at;

    explicit WholeIndex(Job& job)
        : ranked(job),
          index(job, ranked.ranking, ranked.bands.whole()),
          vertex_at(job.graph.n, Fill::anything),
          start_at(job.graph.n, Fill::anything) {
        job.sweep([&](unsigned, const Slice& slice) {
            for (Vertex v = slice.first; v < slice.last; ++v) {
                vertex_at[ranked.ranking[v]] = v;
                start_at[ranked.ranking[v]] = index.heads[v].start;
            }
        });
    }
};

// Each worker has its own. It holds the triangles whose lowest corner is one vertex. The vertices in that
// one's list are known by their places there.
class Triangles {
public:
    // A triangle between the vertex, the one at some place, and the one at an earlier place.
    struct Third {
        uint32_t place;
        uint32_t slot;  // Of the edge between those two.
    };

    uint32_t start = 0;  // The first slot of the vertex's list.
    uint32_t size = 0;   // Of that list.

    Triangles(const Csr& graph, const WholeIndex& whole)
        : whole_(whole),
          places_(whole.index.band.width, Fill::zeros),
          thirds_(std::min(pairs_among(whole.index.longest), graph.edges()) + 1, Fill::anything),
          ends_(size_t(whole.index.longest) + 1, Fill::zeros) {}

    // Returns whether there are any.
    FOURCYCLE_LOOP bool find(Vertex lowest) {
        const Vertex* const tops = whole_.index.tops.data();
        const uint32_t* const start_at = whole_.start_at.data();
        start = whole_.index.heads[lowest].start;
        size = portable::count_below(tops + start, kEndOfList);
        const Row list{tops + start, size};
        if (size < 2) return false;
        uint32_t* const places = places_.data();  // One more than the place, so that zero means none.
        for (uint32_t place = 0; place < size; ++place) {
            places[list[place]] = place + 1;
            portable::prefetch_list<2>(tops + start_at[list[place]]);
        }
        Third* next = thirds_.data();
        for (uint32_t place = 0; place < size; ++place) {
            const Vertex beyond = place > 0 ? list[place - 1] + 1 : 0;
            for (uint32_t slot = start_at[list[place]]; tops[slot] < beyond; ++slot) {
                const uint32_t found = places[tops[slot]];
                *next = {found - 1, slot};
                next += found != 0;
            }
            ends_[place + 1] = uint32_t(next - thirds_.data());
        }
        for (const Vertex top : list) places[top] = 0;
        return next != thirds_.data();
    }

    // Calls visit(third) for the triangles between this place and an earlier one, if `find` found any.
    template <class Visit>
    FOURCYCLE_INLINE void for_each_at(uint32_t place, const Visit& visit) const {
        const Third* const end = thirds_.data() + ends_[place + 1];
        for (const Third* third = thirds_.data() + ends_[place]; third < end; ++third) visit(*third);
    }

private:
    const WholeIndex& whole_;
    Buffer<uint32_t> places_;
    Buffer<Third> thirds_;
    Buffer<uint32_t> ends_;
};

// Returns the number of triangles on the edge of each slot.
inline Buffer<uint32_t> count_triangles(Job& job, const WholeIndex& whole, std::vector<Triangles>& finders) {
    Buffer<uint32_t> counts(whole.index.slots(), Fill::zeros);
    Tallies<uint32_t> tallies(counts.data(), whole.index.slots(), job.team,
                              job.bytes_for_copies(job.plan.room));
    const auto sums = per_worker<Buffer<uint32_t>>(job.team, whole.index.longest, Fill::zeros);
    job.sweep([&](unsigned worker, const Slice& slice) {
        Triangles& triangles = finders[worker];
        const Tally<uint32_t> tally = tallies.of(worker);
        uint32_t* const by_place = sums[worker].data();
        for (Vertex u = slice.first; u < slice.last; ++u) {
            if (!triangles.find(u)) continue;
            for (uint32_t place = 0; place < triangles.size; ++place) {
                uint32_t here = 0;
                triangles.for_each_at(place, [&](Triangles::Third third) {
                    tally.add(third.slot, 1);
                    ++by_place[third.place];
                    ++here;
                });
                by_place[place] = here;
            }
            for (uint32_t place = 0; place < triangles.size; ++place) {
                tally.add(triangles.start + place, by_place[place]);
            }
        }
    });
    tallies.merge(job.team);
    return counts;
}

}  // namespace fourcycle
