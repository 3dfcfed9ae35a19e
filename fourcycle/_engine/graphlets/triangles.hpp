// Finds each triangle from its lowest corner. The other two corners are then in that vertex's list, and the
// edge between them is a slot in the list of the lower one.
#pragma once

#include "core/tallies.hpp"
#include "ranked/graph.hpp"
#include "ranked/lists.hpp"

FOURCYCLE_BEGIN_PATH

// A whole index, with what is known of each rank that is no leaf.
struct WholeIndex {
    struct Top {
        uint32_t start;  // Of its list.
        Vertex degree;
    };

    const Index& index;
    const Buffer<Top> tops;

    explicit WholeIndex(RankedGraph& graph)
        : index(graph.whole_index()), tops(index.band.width, Fill::anything) {
        graph.job.sweep([&](unsigned, const Slice& slice) {
            for (Vertex v = slice.first; v < slice.last; ++v) {
                if (index.ranks[v] < index.band.width)
                    tops[index.ranks[v]] = {index.start_of(v), graph.job.graph.degree(v)};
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

    Triangles(const Job& job, const WholeIndex& whole)
        : whole_(whole),
          last_cell_((2u << highest_bit(std::min(whole.index.band.width, job.plan.near_tops - 1) | 1)) - 1),
          cells_(size_t(last_cell_) + 2, Fill::zeros),
          displaced_(whole.index.longest, Fill::anything),
          places_(most_triangles(job, whole.index) + kMostLanes, Fill::anything),
          slots_(most_triangles(job, whole.index) + kMostLanes, Fill::anything),
          ends_(size_t(whole.index.longest) + 1, Fill::zeros) {}

    // Returns whether there are any.
    FOURCYCLE_LOOP bool find(Vertex lowest) {
        const Vertex* const tops = whole_.index.tops.data();
        const WholeIndex::Top* const known = whole_.tops.data();
        start = whole_.index.start_of(lowest);
        size = count_below(tops + start, kEndOfList);
        const Row list{tops + start, size};
        if (size < 2) return false;
        uint16_t* const cells = cells_.data();
        const Vertex last_cell = last_cell_;
        const Vertex last_top = whole_.index.band.width - 1;
        for (uint32_t place = 0; place < size; ++place) {
            displaced_[place] = std::exchange(cells[list[place] & last_cell], uint16_t(place + 1));
            // The lists of the next vertices follow this one. The end of a list stands for the last top.
            prefetch(known + std::min(list[place + 2 * kSlotsAhead], last_top));
            prefetch_list<1>(tops + known[std::min(list[place + kSlotsAhead], last_top)].start);
        }
        uint32_t* const places = places_.data();
        uint32_t* const slots = slots_.data();
        uint32_t* const ends = ends_.data();
        size_t found = 0;
        for (uint32_t place = 1; place < size; ++place) {
            const Vertex limit = list[place - 1] + 1;
            const size_t end = found + find_in_cells(cells, last_cell, tops, known[list[place]].start, limit,
                                                     places + found, slots + found);
            found = list[size - 1] <= last_cell ? end : sift(list, found, end);
            ends[place + 1] = uint32_t(found);
        }
        for (const Vertex top : list) cells[top & last_cell] = 0;
        return found > 0;
    }

    // Calls visit(third) for the triangles between this place and an earlier one, if `find` found any.
    template <class Visit>
    FOURCYCLE_INLINE void for_each_at(uint32_t place, const Visit& visit) const {
        const uint32_t* const places = places_.data();
        const uint32_t* const slots = slots_.data();
        for (size_t i = ends_[place], end = ends_[place + 1]; i < end; ++i) visit(Third{places[i], slots[i]});
    }

private:
    static constexpr size_t kSlotsAhead = 16;

    // Of one vertex, and those that the last of its places may seem to have.
    static size_t most_triangles(const Job& job, const Index& index) {
        return std::min(pairs_among(index.longest), job.graph.edges()) + index.longest;
    }

    // A cell may hold another top of the list, and that one may have displaced a third. This keeps those of
    // the triangles from `first` up to `last` that are real, and returns where they end.
    FOURCYCLE_INLINE size_t sift(const Row list, size_t first, size_t last) {
        size_t kept = first;
        for (size_t i = first; i < last; ++i) {
            const Vertex top = whole_.index.tops[slots_[i]];
            uint32_t cell = places_[i] + 1;
            while (cell != 0 && list[cell - 1] != top) cell = displaced_[cell - 1];
            places_[kept] = cell - 1;
            slots_[kept] = slots_[i];
            kept += cell != 0;
        }
        return kept;
    }

    const WholeIndex& whole_;
    // A top's cell has one more than its place, or zero. There are only so many, however wide the band is.
    const Vertex last_cell_;
    Buffer<uint16_t> cells_;
    Buffer<uint16_t> displaced_;  // For each place, what its cell held before.
    Buffer<uint32_t> places_;     // Of each triangle's third.
    Buffer<uint32_t> slots_;
    Buffer<uint32_t> ends_;
};

// Returns the number of triangles on the edge of each slot.
inline Buffer<uint32_t> count_triangles(Job& job, const WholeIndex& whole, std::vector<Triangles>& finders) {
    Buffer<uint32_t> counts(whole.index.slots, Fill::zeros);
    Tallies<uint32_t> tallies(counts.data(), whole.index.slots, job.team, job.plan.copy_room);
    const auto sums = per_worker<Buffer<uint32_t>>(job.team, whole.index.longest, Fill::zeros);
    job.sweep([&](unsigned worker, const Slice& slice) {
        Triangles& triangles = finders[worker];
        uint32_t* const by_place = sums[worker].data();
        tallies.of(worker).with_adder([&](const auto add) {
            for (Vertex u = slice.first; u < slice.last; ++u) {
                if (!triangles.find(u)) continue;
                for (uint32_t place = 0; place < triangles.size; ++place) {
                    uint32_t here = 0;
                    triangles.for_each_at(place, [&](Triangles::Third third) {
                        add(third.slot, 1);
                        ++by_place[third.place];
                        ++here;
                    });
                    by_place[place] = here;
                }
                for (uint32_t place = 0; place < triangles.size; ++place)
                    add(triangles.start + place, by_place[place]);
            }
        });
    });
    tallies.merge(job.team);
    return counts;
}

FOURCYCLE_END_PATH
