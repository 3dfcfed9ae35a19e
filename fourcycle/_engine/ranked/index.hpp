// The index of a band. For each vertex u it has a sorted list of u's superiors among the band's tops.
// The wedges from an endpoint y through u then end at a prefix of u's list: the tops that outrank y.
//
// The lists lie end to end, and a place among them is a *slot*. Each edge whose top is in the band
// has one slot, in the list of its lower end, unless that end is a leaf. Where a list is dense at its
// start, those tops are also held as masks. indexing.hpp builds an index, and nothing changes it afterwards.
#pragma once

#include "ranked/bands.hpp"
#include "ranked/heads.hpp"

namespace fourcycle {

struct Index {
    // Slot 0 holds an empty list. All the vertices with no list start there, so it stays in the cache.
    static constexpr uint32_t kEmptyList = 0;
    // Likewise, the first masks are those of a list that is empty in every block.
    static constexpr uint32_t kEmptyMask = 0;

    const Band band;
    const Ranking& ranking;
    const Vertex* const ranks;
    // The band has all the ranks, and the lists have all their tops. Then each vertex that is no leaf has a
    // list, which ends with kEndOfList plus its own rank.
    const bool is_whole;
    const Buffer<uint32_t> head_words;
    const Heads heads;
    const Buffer<Vertex> tops;  // For each slot, its top.
    Buffer<MaskedList> masked_lists;
    Buffer<Mask> masks;
    // One for each vertex, if so many lists have masks that a branch on that would often be missed.
    Buffer<FullHead> full_heads;
    uint32_t slots = 0;
    uint32_t mask_count = 0;
    Vertex longest = 0;  // No list is longer.

    Index(Vertex n, const Ranking& ranked, const Band& indexed, bool has_all_tops, bool packs_heads)
        : band(indexed),
          ranking(ranked),
          ranks(ranking.ranks()),
          is_whole(has_all_tops && band.width == ranking.active()),
          head_words(Heads::words(n, packs_heads), Fill::anything),
          heads(head_words.data(), packs_heads),
          tops(band.slots, Fill::anything) {}

    FOURCYCLE_INLINE uint32_t start_of(Vertex u) const {
        const Head head = heads[u];
        return head.pieces == Head::kMasked ? masked_lists[head.start].start : head.start;
    }
    FOURCYCLE_INLINE const Vertex* list(Vertex u) const { return tops.data() + start_of(u); }

    FOURCYCLE_INLINE const Mask* masks_of(uint32_t range) const {
        return &masks[MaskRange::first_mask(range)];
    }

    // The tops that outrank the vertex of this rank are those below the result.
    FOURCYCLE_INLINE Vertex limit_for(Vertex rank) const {
        return std::min(left_after(rank, band.first), band.width);
    }
};

}  // namespace fourcycle
