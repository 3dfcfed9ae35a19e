// For each vertex, where its list lies in an index. One look-up gives both the start and the length.
#pragma once

#include "core/memory.hpp"
#include "plan/workload.hpp"

namespace fourcycle {

struct Head {
    static constexpr unsigned kPieceBits = 5;
    // In place of the number of pieces, this says that `start` is the number of a `MaskedList`.
    static constexpr uint32_t kMasked = (1 << kPieceBits) - 1;
    static constexpr uint32_t kManyPieces = kMasked - 1;  // It stands for that many or more.

    uint32_t start;  // The first slot.
    uint32_t pieces;

    FOURCYCLE_INLINE uint32_t packed() const { return start << kPieceBits | pieces; }
    FOURCYCLE_INLINE static Head unpacked(uint32_t word) { return {word >> kPieceBits, word & kMasked}; }

    FOURCYCLE_INLINE static Head of_list(uint32_t start, uint32_t size) {
        return {start, std::min((size + kPiece - 1) / kPiece, kManyPieces)};
    }
};

// Where a list's masks are, in one word. It has the number of blocks above the number of the first mask.
struct MaskRange {
    static constexpr unsigned kNumberBits = 25;
    static constexpr uint32_t kMostMasks = 1 << kNumberBits;
    static constexpr uint32_t kMostBlocks = UINT32_MAX / kMostMasks - 1;

    static constexpr uint32_t of(uint32_t first_mask, uint32_t blocks) {
        return blocks * kMostMasks + first_mask;
    }
    static constexpr uint32_t first_mask(uint32_t range) { return range % kMostMasks; }
    // Those that have a mask for this block.
    static Span reaching(uint32_t block) { return Span::from(of(0, std::min(block, kMostBlocks) + 1)); }
};

// A list whose tops in the first few blocks are held as masks.
struct MaskedList {
    uint32_t start;
    Head rest;       // The tops after those blocks.
    uint32_t masks;  // A `MaskRange`.
};

// All that the walk needs of any list, masked or not.
struct FullHead {
    uint32_t rest;   // Packed.
    uint32_t masks;  // Zero if there are none.
};

// A handle, which a loop copies. Each head is packed in one word, unless the slots are too many for that.
class Heads {
public:
    static size_t words(Vertex n, bool packed) { return packed ? n : 2 * size_t(n); }

    Heads(uint32_t* words, bool packed) : words_(words), packed_(packed) {}

    bool are_packed() const { return packed_; }

    FOURCYCLE_INLINE const uint32_t* address(size_t u) const { return words_ + (packed_ ? u : 2 * u); }

    FOURCYCLE_INLINE Head operator[](size_t u) const {
        if (packed_) return Head::unpacked(words_[u]);
        return {words_[2 * u], words_[2 * u + 1]};
    }

    FOURCYCLE_INLINE void set(size_t u, Head head) const {
        if (packed_) {
            words_[u] = head.packed();
        } else {
            words_[2 * u] = head.start;
            words_[2 * u + 1] = head.pieces;
        }
    }

    // Gives these vertices no pieces, and slot 0.
    void clear(Vertex first, Vertex last) const {
        std::fill(words_ + words(first, packed_), words_ + words(last, packed_), 0);
    }

private:
    static_assert(kMostPackedSlots << Head::kPieceBits == uint64_t(1) << 32);

    uint32_t* words_;
    bool packed_;
};

}  // namespace fourcycle
