// Builds the index of a band, in one sweep.
#pragma once

#include "ranked/index.hpp"
#include "ranked/lists.hpp"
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
          looked_up_(kLookedUp + kMostLanes, Fill::anything),
          owners_(job.plan.grain + 1, Fill::anything) {}

    void add(const Slice& slice) {
        const size_t lists = find_superiors(slice);
        const Needed needed = sort_lists(lists);
        index_.heads.clear(slice.first, slice.last);
        uint64_t first_mask = needed.masks ? claims_.masks.fetch_add(needed.masks) : 0;
        const bool has_masks = needed.masks && first_mask + needed.masks <= claims_.most_masks;
        const uint32_t dropped = has_masks && !keeps_all_tops_ ? needed.masked_tops : 0;
        uint32_t start = claims_.slots.fetch_add(needed.slots - dropped);
        uint32_t masked_list = has_masks ? claims_.masked_lists.fetch_add(needed.masked_lists) : 0;

        // The lists are copied many at a time, up to wherever tops are left out.
        const Vertex* list = sorted_.data();
        const Vertex* uncopied = list;
        const auto copy_up_to_list = [&] {
            std::copy(uncopied, list, &index_.tops[start] - (list - uncopied));
        };
        for (const Owner* owner = owners_.data(); owner < &owners_[lists]; ++owner) {
            uint32_t size = owner->size;
            if (has_masks && owner->blocks) {
                const uint32_t masked = write_masks(list, owner->blocks, &index_.masks[first_mask]);
                const Head rest = Head::of_list(keeps_all_tops_ ? start + masked : start, size - masked);
                index_.masked_lists[masked_list] = {start, rest,
                                                    MaskRange::of(uint32_t(first_mask), owner->blocks)};
                index_.heads.set(owner->u, {masked_list++, Head::kMasked});
                first_mask += owner->blocks;
                masks += owner->blocks;
                masked_entries += job_.graph.degree(owner->u);
                if (!keeps_all_tops_) {
                    copy_up_to_list();
                    uncopied = list += masked;
                    size -= masked;
                }
            } else {
                index_.heads.set(owner->u, Head::of_list(start, size));
            }
            start += size + 1;
            list += size + 1;
        }
        copy_up_to_list();
    }

private:
    static constexpr size_t kLookedUp = 2048;

    // A vertex that gets a list.
    struct Owner {
        Vertex u;
        uint32_t size;
        uint32_t blocks;  // Those that are worth a mask.
    };

    struct Needed {
        uint32_t slots = 0;
        uint32_t masks = 0;
        uint32_t masked_lists = 0;
        uint32_t masked_tops = 0;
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
            const Vertex limit = index_.limit_for(index_.ranks[u]);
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
            *owner = {u, uint32_t(size - size_before), 0};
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

    FOURCYCLE_LOOP Needed sort_lists(size_t lists) {
        Needed needed;
        Vertex* unsorted = unsorted_.data();
        const uint32_t hubs_per_mask = most_blocks_ ? job_.plan.hubs_per_mask : UINT32_MAX;
        for (Owner* owner = owners_.data(); owner < &owners_[lists]; ++owner) {
            const uint32_t size = owner->size;
            Vertex* const list = &sorted_[needed.slots];
            sort_distinct(unsorted, size, index_.band.width, list);
            list[size] = kEndOfList + index_.limit_for(index_.ranks[owner->u]);
            if (size >= hubs_per_mask) choose_blocks(*owner, list, needed);
            longest = std::max(longest, size);
            needed.slots += size + 1;
            unsorted += size;
        }
        return needed;
    }

    // Takes the number of blocks whose masks save the most.
    FOURCYCLE_INLINE void choose_blocks(Owner& owner, const Vertex* list, Needed& needed) const {
        const uint32_t hubs_per_mask = job_.plan.hubs_per_mask;
        const uint32_t most_blocks = std::min(owner.size / hubs_per_mask, most_blocks_);
        if (list[hubs_per_mask - 1] >= most_blocks * kHubs) return;
        uint32_t masked = 0;
        std::int64_t most_saved = -1;
        for (uint32_t blocks = 1, tops = 0; blocks <= most_blocks; ++blocks) {
            tops += count_below(list + tops, blocks * kHubs);
            const std::int64_t saved = std::int64_t(tops) - blocks * hubs_per_mask;
            owner.blocks = saved > most_saved ? blocks : owner.blocks;
            masked = saved > most_saved ? tops : masked;
            most_saved = std::max(saved, most_saved);
        }
        needed.masks += owner.blocks;
        needed.masked_lists += owner.blocks > 0;
        needed.masked_tops += masked;
    }

    // Returns how many tops the masks hold.
    static uint32_t write_masks(const Vertex* list, uint32_t blocks, Mask* masks) {
        std::fill_n(masks, blocks, Mask{});
        uint32_t size = 0;
        for (; list[size] < blocks * kHubs; ++size) {
            reinterpret_cast<uint8_t*>(masks)[list[size] / 8] |= uint8_t(1u << list[size] % 8);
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
    if (masked_entries > job.graph.entries() / 16 && packs_heads && job.graph.n <= job.plan.most_full_heads) {
        add_full_heads(job, *index);
    }
    // The leaves come after every rank that has a list.
    index->tops[Index::kEmptyList] = kEndOfList + band.width;
    std::fill_n(&index->tops[index->slots], kMostLanes, kEndOfList);
    return index;
}

FOURCYCLE_END_PATH
