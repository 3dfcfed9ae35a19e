// Builds the index of a band, in one sweep.
#pragma once

#include "ranked/index.hpp"
#include "ranked/sorting.hpp"

FOURCYCLE_BEGIN_PATH

// Each worker has its own.
class alignas(kCacheLine) Indexer {
public:
    // What the workers have taken of the index's arrays.
    struct Claims {
        std::atomic<uint32_t> slots{Index::kEmptyList + 1};
        std::atomic<uint64_t> masks{0};
        std::atomic<uint32_t> masked_lists{0};
        uint64_t most_masks = 0;
    };

    Vertex longest = 0;
    uint32_t masks = 0;
    uint64_t masked_entries = 0;

    Indexer(const Job& job, Index& index, Claims& claims, bool keeps_all_tops, Vertex most_superiors)
        : job_(job),
          index_(index),
          claims_(claims),
          keeps_all_tops_(keeps_all_tops),
          most_blocks_(claims.most_masks ? std::min(job.plan.near_tops / kHubs, MaskRange::kMostBlocks) : 0),
          unsorted_(job.plan.grain + most_superiors + kMostLanes, Fill::anything),
          sorted_(job.plan.grain + most_superiors + kMostLanes, Fill::anything),
          spare_(most_superiors + kMostLanes, Fill::anything),
          masks_(most_blocks_ ? (job.plan.grain + most_superiors) / job.plan.hubs_per_mask + 1 : 0,
                 Fill::anything),
          looked_up_(kLookedUp + kMostLanes, Fill::anything),
          owners_(job.plan.grain + 1, Fill::anything) {}

    void add(const Slice& slice) {
        const size_t lists = find_superiors(slice);
        Needed needed = write_lists(lists, claims_.masks < claims_.most_masks);
        uint64_t first_mask = needed.masks ? claims_.masks.fetch_add(needed.masks) : 0;
        if (first_mask + needed.masks > claims_.most_masks) {
            needed = write_lists(find_superiors(slice), false);
            first_mask = 0;
        }
        uint32_t start = claims_.slots.fetch_add(needed.slots);
        uint32_t masked_list = needed.masks ? claims_.masked_lists.fetch_add(needed.masked_lists) : 0;
        std::copy_n(sorted_.data(), needed.slots, &index_.tops[start]);
        std::copy_n(masks_.data(), needed.masks, &index_.masks[first_mask]);
        masks += needed.masks;

        index_.heads.clear(slice.first, slice.last);
        for (const Owner* owner = owners_.data(); owner < &owners_[lists]; ++owner) {
            if (owner->blocks) {
                const Head rest = Head::of_list(start + owner->masked, owner->size - owner->masked);
                index_.masked_lists[masked_list] = {start, rest,
                                                    MaskRange::of(uint32_t(first_mask), owner->blocks)};
                index_.heads.set(owner->u, {masked_list++, Head::kMasked});
                first_mask += owner->blocks;
                masked_entries += job_.graph.degree(owner->u);
            } else {
                index_.heads.set(owner->u, Head::of_list(start, owner->size));
            }
            start += owner->size + 1;
        }
    }

private:
    static constexpr size_t kLookedUp = 2048;

    // A vertex that gets a list.
    struct Owner {
        Vertex u;
        uint32_t size;
        uint32_t blocks;  // Those that are worth a mask.
        uint32_t masked;  // The tops of those that stay in the list.
    };

    struct Needed {
        uint32_t slots = 0;
        uint32_t masks = 0;
        uint32_t masked_lists = 0;
    };

    // Copies each row's superiors within the band, unsorted. Returns how many rows get a list.
    // Here and elsewhere, a loop keeps an item without a branch: it writes the item, and then moves on
    // from it only if it is wanted.
    FOURCYCLE_LOOP size_t find_superiors(const Slice slice) {
        const Csr graph = job_.graph;
        const bool is_whole = index_.is_whole;
        Vertex* const unsorted = unsorted_.data();
        Owner* owner = owners_.data();
        size_t size = 0;
        uint64_t first_known = 0;  // The entries whose tops are in `looked_up_`.
        uint64_t last_known = 0;
        for (Vertex u = slice.first; u < slice.last; ++u) {
            const Vertex limit = index_.limit_for(index_.ranking.superiors_below(graph, u));
            uint64_t entry = graph.offset(u);
            const uint64_t row_end = graph.offset(size_t(u) + 1);
            if ((row_end - entry < 2) | ((limit == 0) & !is_whole)) continue;
            const size_t size_before = size;
            do {
                if (entry >= last_known) {
                    first_known = entry;
                    last_known = std::min(entry + kLookedUp, slice.last_entry);
                    look_up(Row{graph.neighbors + entry, last_known - entry});
                }
                const Vertex* const tops = &looked_up_[entry - first_known];
                const size_t known = std::min(row_end, last_known) - entry;
                size += copy_where(tops, tops, known, {0, limit}, unsorted + size);
                entry += known;
            } while (entry < row_end);
            *owner = {u, uint32_t(size - size_before), 0, 0};
            owner += (size != size_before) | is_whole;
        }
        return size_t(owner - owners_.data());
    }

    // In a loop this short, the misses of many look-ups overlap.
    FOURCYCLE_LOOP void look_up(const Row neighbors) {
        const Vertex* const ranks = index_.ranks;
        const Vertex first = index_.band.first;  // Above the band, a top wraps around past any limit.
        Vertex* const tops = looked_up_.data();
        if (job_.plan.scattered) {
            const Vertex* const ahead = job_.graph.ahead_of(neighbors, kLookUpsAhead);
            for (size_t i = 0; i < neighbors.size; ++i) {
                prefetch(ranks + ahead[i]);
                tops[i] = ranks[neighbors[i]] - first;
            }
        } else {
            FOURCYCLE_UNROLL
            for (size_t i = 0; i < neighbors.size; ++i) tops[i] = ranks[neighbors[i]] - first;
        }
    }

    // Writes the slots and the masks of a slice, end to end.
    FOURCYCLE_LOOP Needed write_lists(size_t lists, bool may_mask) {
        Needed needed;
        Vertex* unsorted = unsorted_.data();
        const uint32_t hubs_per_mask = may_mask && most_blocks_ ? job_.plan.hubs_per_mask : UINT32_MAX;
        for (Owner* owner = owners_.data(); owner < &owners_[lists]; ++owner) {
            const uint32_t superiors = owner->size;
            Vertex* const list = &sorted_[needed.slots];
            Vertex* rest = unsorted;
            uint32_t rest_size = superiors;
            if (superiors >= hubs_per_mask &&
                (owner->blocks = write_masks({unsorted, superiors}, &masks_[needed.masks]))) {
                if (keeps_all_tops_) owner->masked = list_tops(&masks_[needed.masks], owner->blocks, list);
                rest = spare_.data();
                rest_size = uint32_t(
                    copy_where(unsorted, unsorted, superiors, Span::from(owner->blocks * kHubs), rest));
                needed.masks += owner->blocks;
                ++needed.masked_lists;
            }
            sort_distinct(rest, rest_size, index_.band.width, list + owner->masked);
            owner->size = owner->masked + rest_size;
            list[owner->size] = kEndOfList + index_.limit_for(index_.ranks[owner->u]);
            longest = std::max(longest, owner->size);
            needed.slots += owner->size + 1;
            unsorted += superiors;
        }
        return needed;
    }

    // Returns the number of blocks whose masks save the most.
    FOURCYCLE_INLINE uint32_t write_masks(const Row tops, Mask* masks) const {
        const uint32_t hubs_per_mask = job_.plan.hubs_per_mask;
        // No more blocks can pay than the tops within them would fill, so each round narrows the choice.
        Row hubs = tops;
        uint32_t most_blocks = most_blocks_;
        for (int round = 0; round < 2; ++round) {
            most_blocks = std::min(most_blocks, uint32_t(hubs.size) / hubs_per_mask);
            hubs = {spare_.data(),
                    copy_where(tops.first, tops.first, tops.size, {0, most_blocks * kHubs}, spare_.data())};
            if (hubs.size < hubs_per_mask) return 0;
        }
        for (uint32_t block = 0; block < most_blocks; ++block) Bits::clear(masks[block]);
        for (const Vertex hub : hubs) masks[hub / kHubs].words[hub % kHubs / 64] |= uint64_t(1) << hub % 64;
        uint32_t best = 0;
        std::int64_t saved = 0;
        std::int64_t most_saved = -1;
        for (uint32_t block = 0; block < most_blocks; ++block) {
            saved += std::int64_t(Bits::of(masks[block]).popcount().total()) - hubs_per_mask;
            best = saved > most_saved ? block + 1 : best;
            most_saved = std::max(saved, most_saved);
        }
        return best;
    }

    // Writes the tops that some masks hold, in order, and returns how many.
    static uint32_t list_tops(const Mask* masks, uint32_t blocks, Vertex* list) {
        uint32_t size = 0;
        for (Vertex first = 0; first < blocks * kHubs; first += 32) {
            auto bits = uint32_t(masks[first / kHubs].words[first % kHubs / 64] >> first % 64);
            size += write_set_bits(bits, first, list + size);
        }
        return size;
    }

    const Job& job_;
    Index& index_;
    Claims& claims_;
    const bool keeps_all_tops_;
    const uint32_t most_blocks_;
    Buffer<Vertex> unsorted_;
    Buffer<Vertex> sorted_;
    Buffer<Vertex> spare_;
    Buffer<Mask> masks_;
    Buffer<Vertex> looked_up_;
    Buffer<Owner> owners_;
};

inline void add_full_heads(Job& job, Index& index) {
    index.full_heads = Buffer<FullHead>(job.graph.n, Fill::anything);
    job.sweep([&](unsigned, const Slice& slice) {
        for (Vertex u = slice.first; u < slice.last; ++u) {
            const Head head = index.heads[u];
            const bool is_masked = head.pieces == Head::kMasked;
            const MaskedList& list = index.masked_lists[value_if(is_masked, head.start)];
            index.full_heads[u] = {select(is_masked, list.rest.packed(), head.packed()),
                                   value_if(is_masked, list.masks)};
        }
    });
}

inline std::unique_ptr<Index> build_index(Job& job, const Ranking& ranking, Band band, bool keeps_all_tops) {
    const bool packs_heads = band.slots <= job.plan.most_packed_slots;
    auto index = std::make_unique<Index>(job.graph.n, ranking, band, keeps_all_tops, packs_heads);
    Indexer::Claims claims;
    if (job.plan.hubs_per_mask) {
        // Pages that are never written cost nothing, so the arrays can be as large as might be needed.
        const uint64_t affordable = job.plan.mask_room / (sizeof(Mask) + sizeof(MaskedList));
        claims.masks = std::min<uint64_t>(divide_up(band.width, kHubs), MaskRange::kMostBlocks);
        claims.most_masks = std::min<uint64_t>(
            {affordable, claims.masks + band.slots / job.plan.hubs_per_mask, MaskRange::kMostMasks});
    }
    index->masks = Buffer<Mask>(claims.most_masks, Fill::anything);
    index->masked_lists = Buffer<MaskedList>(claims.most_masks, Fill::anything);
    std::fill_n(index->masks.data(), std::min<uint64_t>(claims.masks, claims.most_masks), Mask{});

    const Vertex most_superiors = std::min(ranking.most_superiors(), band.width);
    auto indexers = per_worker<Indexer>(job.team, job, *index, claims, keeps_all_tops, most_superiors);
    job.sweep([&](unsigned worker, const Slice& slice) { indexers[worker].add(slice); });
    uint64_t masked_entries = 0;
    for (const Indexer& indexer : indexers) {
        index->longest = std::max(index->longest, indexer.longest);
        index->mask_count += indexer.masks;
        masked_entries += indexer.masked_entries;
    }
    index->slots = claims.slots;
    // Out of the cache, full heads pay only if they are all that is looked up, and if they often save a miss.
    const bool are_cached = job.graph.n <= job.plan.most_cached_heads;
    const bool are_affordable =
        job.graph.n * sizeof(FullHead) + claims.masks * (sizeof(Mask) + sizeof(MaskedList)) <=
        job.plan.mask_room;
    const bool pay = are_cached ? masked_entries > job.graph.entries() / 16
                                : !keeps_all_tops && masked_entries > job.graph.entries() / 3;
    if (pay && are_affordable && packs_heads) add_full_heads(job, *index);
    // The leaves come after every rank that has a list.
    index->tops[Index::kEmptyList] = kEndOfList + band.width;
    std::fill_n(&index->tops[index->slots], kMostLanes, kEndOfList);
    return index;
}

FOURCYCLE_END_PATH
