// Notes in a batch which pieces and masks the neighbours of an endpoint lead to.
#pragma once

#include "ranked/index.hpp"
#include "ranked/lists.hpp"

FOURCYCLE_BEGIN_PATH

constexpr size_t kPiecesAhead = 64;  // How far ahead the pieces of a batch are prefetched.

struct Batch {
    Buffer<uint32_t> pieces;  // The first slot of each.
    // For each run.
    Buffer<uint32_t> run_ends;    // Where its pieces end.
    Buffer<uint32_t> run_starts;  // The slot of the first wedge that no mask holds.
    // For each run whose list has masks.
    Buffer<uint32_t> mask_ranges;
    Buffer<uint32_t> masked_runs;

    Batch(size_t size, bool has_masks, bool has_runs, bool has_slots)
        : pieces(size + kPiecesAhead, Fill::zeros),
          run_ends(has_runs ? size : 0, Fill::anything),
          run_starts(has_slots ? size : 0, Fill::anything),
          mask_ranges(has_masks ? size + kMostLanes : 0, Fill::anything),
          masked_runs(has_masks && has_runs ? size + kMostLanes : 0, Fill::anything) {}
};

// Each way to find the lists has a loop that suits it.
enum class LookUp {
    cached,
    scattered,
    full_heads,
    narrowed,  // The window is not all the tops that outrank the endpoint.
};

// A handle on an empty batch, which a loop copies.
template <class Needed, LookUp look_up>
class Noter {
public:
    // How many have been noted.
    size_t pieces = 0;
    size_t runs = 0;
    size_t masked = 0;

    FOURCYCLE_INLINE Noter(const Csr& graph, const Index& index, const Batch& batch)
        : index_(index),
          heads_(index.heads),
          full_heads_(index.full_heads.data()),
          tops_(index.tops.data()),
          masks_(index.masks.data()),
          end_of_entries_(graph.neighbors + graph.entries()),
          slots_(batch.pieces.data()),
          run_ends_(batch.run_ends.data()),
          run_starts_(batch.run_starts.data()),
          mask_ranges_(batch.mask_ranges.data()),
          masked_runs_(batch.masked_runs.data()) {}

    FOURCYCLE_INLINE size_t size() const { return std::max(pieces, Needed::kRuns ? runs : masked); }

    // Notes one neighbour or more, until there are over `full` pieces. Returns how many.
    FOURCYCLE_INLINE uint32_t note_row(const Row row, Span window, size_t full) {
        const std::ptrdiff_t ahead = std::min(kLookUpsAhead, end_of_entries_ - row.end());
        const Vertex* next = row.begin();
        do {
            if constexpr (look_up == LookUp::scattered) prefetch(heads_.address(next[ahead]));
            if constexpr (look_up == LookUp::full_heads) prefetch(full_heads_ + next[ahead]);
            note_list(*next, window);
        } while (++next < row.end() && pieces <= full);
        return uint32_t(next - row.begin());
    }

    FOURCYCLE_INLINE void note_list(Vertex middle, Span window) {
        Head head;
        if constexpr (look_up == LookUp::full_heads) {
            head = note_masks(middle, window, full_heads_[middle].masks,
                              Head::unpacked(full_heads_[middle].rest));
        } else {
            head = heads_[middle];
        }
        if (look_up == LookUp::narrowed || !FOURCYCLE_LIKELY(head.pieces <= kPiecesAtOnce)) {
            head = note_long_list(middle, window, head);
        }
        write_piece_slots(head.start, slots_ + pieces);
        pieces += head.pieces;
        if constexpr (Needed::kSlots) run_starts_[runs] = head.start;
        if constexpr (Needed::kRuns) run_ends_[runs++] = uint32_t(pieces);
    }

private:
    // Notes the masks of a list, and all but its first pieces. Returns the head of what is left to walk.
    FOURCYCLE_INLINE Head note_long_list(Vertex middle, Span window, Head head) {
        if (look_up != LookUp::full_heads && head.pieces == Head::kMasked) {
            const MaskedList list = index_.masked_lists[head.start];
            if (Needed::kSingleWedges) {
                head = {list.start, Head::kManyPieces};
            } else {
                head = window.begin > 0 ? list.rest : note_masks(middle, window, list.masks, list.rest);
            }
        }
        if (look_up == LookUp::narrowed) head.start += count_below(tops_ + head.start, window.begin);
        if (look_up == LookUp::narrowed || head.pieces == Head::kManyPieces) {
            head.pieces = uint32_t(divide_up(count_below(tops_ + head.start, window.end), kPiece));
        }
        for (uint32_t i = kPiecesAtOnce; i < head.pieces; i += kPiecesAtOnce) {
            write_piece_slots(head.start + i * kPiece, slots_ + pieces + i);
        }
        return head;
    }

    FOURCYCLE_INLINE Head note_masks(Vertex middle, Span window, uint32_t range, Head rest) {
        const Mask* const masks = masks_ + MaskRange::first_mask(range);
        prefetch(masks);
        // No piece may be gathered there, but the end of the list is read all the same.
        if (Needed::kSlots) prefetch(tops_ + rest.start);
        mask_ranges_[masked] = range;
        if constexpr (Needed::kRuns) masked_runs_[masked] = uint32_t(runs);
        masked += range != 0;
        const bool ends_in_masks = range >= MaskRange::reaching(window.end / kHubs).begin;
        if (Needed::kSlots && ends_in_masks)
            return {index_.start_of(middle) + count_below(masks, window.end), 0};
        return {rest.start, value_if(!ends_in_masks, rest.pieces)};
    }

    const Index& index_;
    const Heads heads_;
    const FullHead* full_heads_;
    const Vertex* tops_;
    const Mask* masks_;
    const Vertex* end_of_entries_;
    uint32_t* slots_;
    uint32_t* run_ends_;
    uint32_t* run_starts_;
    uint32_t* mask_ranges_;
    uint32_t* masked_runs_;
};

FOURCYCLE_END_PATH
