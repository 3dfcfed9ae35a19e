// A *bloom* is all the wedges between one endpoint and one top, if there are two or more. Each cycle is two
// wedges of one bloom. Only the *open* edges are peeled, so only the wedges with an open edge are listed.
//
// Peeling knows the edges by numbers of its own, in which the open ones come first.
#pragma once

#include <atomic>
#include <optional>

#include "core/memory.hpp"

namespace fourcycle {

// The blooms lie end to end in an array of words, and a bloom is known by the place of its first. That is
// a header, and then come the two edges of each listed wedge.
enum BloomWord : uint32_t {
    kBloomSize,    // The wedges that are left.
    kBloomListed,  // Those of them that are listed.
    kBloomLost,    // Those that the batch in hand has broken.
    kBloomHeader,
};

// The way from an open edge to one of its wedges.
struct Link {
    uint32_t bloom;
    uint32_t twin;  // The wedge's other edge.
};

struct Blooms {
    Buffer<uint32_t> words;
    uint64_t capacity = 0;
    uint64_t room = 0;  // In bytes, for the words, the links, and a list of the blooms.
    std::atomic<uint64_t> used_words{0};
    std::atomic<uint64_t> count{0};
    std::atomic<uint64_t> links{0};
    std::atomic<bool> overflowed{false};

    // Returns the place for some blooms, unless they do not fit.
    std::optional<uint32_t> claim(uint64_t blooms, uint64_t wedges, uint64_t their_links) {
        const uint64_t size = kBloomHeader * blooms + 2 * wedges;
        const uint64_t end = used_words.fetch_add(size) + size;
        const uint64_t all_links =
            (count.fetch_add(blooms) + blooms) + (links.fetch_add(their_links) + their_links);
        if (end <= capacity && sizeof(uint32_t) * end + sizeof(Link) * all_links <= room)
            return uint32_t(end - size);
        overflowed = true;
        return std::nullopt;
    }
};

}  // namespace fourcycle
