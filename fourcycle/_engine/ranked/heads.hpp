// For each vertex, where its list lies in an index. One look-up gives both the start and the length.
#pragma once

#include "core/graph.hpp"
#include "core/memory.hpp"

namespace fourcycle {

// The walk reads a list in *pieces* of this many slots, counted from its start.
constexpr unsigned kPiece = 8;

struct Head {
    uint32_t start;   // The first slot.
    uint32_t pieces;  // `Heads::kManyPieces` stands for that many or more.
};

// A handle, which a loop copies. Each head is packed in one word, unless the slots are too many for that.
class Heads {
public:
    static constexpr unsigned kPieceBits = 5;
    static constexpr uint32_t kManyPieces = (1 << kPieceBits) - 1;
    static constexpr uint64_t kMostPackedSlots = uint64_t(1) << (32 - kPieceBits);

    static size_t words(Vertex n, bool packed) { return packed ? n : 2 * size_t(n); }

    Heads(uint32_t* words, bool packed) : words_(words), packed_(packed) {}

    FOURCYCLE_INLINE const uint32_t* address(size_t u) const { return words_ + (packed_ ? u : 2 * u); }

    FOURCYCLE_INLINE Head operator[](size_t u) const {
        if (packed_) return {words_[u] >> kPieceBits, words_[u] & kManyPieces};
        return {words_[2 * u], words_[2 * u + 1]};
    }

    FOURCYCLE_INLINE void set(size_t u, uint32_t start, uint32_t size) const {
        const uint32_t pieces = std::min((size + kPiece - 1) / kPiece, kManyPieces);
        if (packed_) {
            words_[u] = start << kPieceBits | pieces;
        } else {
            words_[2 * u] = start;
            words_[2 * u + 1] = pieces;
        }
    }

    // Gives these vertices no pieces, and slot 0.
    void clear(Vertex first, Vertex last) const {
        std::fill(words_ + words(first, packed_), words_ + words(last, packed_), 0);
    }

private:
    uint32_t* words_;
    bool packed_;
};

}  // namespace fourcycle
