// Keeps a mapped file out of resident memory, by dropping its pages once a sweep has gone past them.
// That loses nothing, since the next read maps them again.
#pragma once

#include "core/graph.hpp"
#include "core/memory.hpp"

#ifndef _WIN32
#include <unistd.h>
#endif

namespace fourcycle {

// An array in a shared mapping of a file. A default `Stream` stands for any other array, and drops nothing.
class Stream {
public:
    // What stays resident. The system may map a whole huge page on one fault, and a sweep may be at work
    // on two such pages. A thread that is held up maps a third again, behind the others.
    static constexpr size_t window_bytes(unsigned threads) { return (threads > 1 ? 3 : 2) * kHugePage; }

    Stream() = default;
    Stream(const void* start, uint64_t items, size_t item_bytes)
        : start_(reinterpret_cast<std::uintptr_t>(start)), items_(items), item_bytes_(item_bytes) {}

    // Notes that the items from `first` to `last` are done with.
    void passed(uint64_t first, uint64_t last) const {
        // Going well back also catches the pages that a slower thread has mapped again.
        constexpr size_t kBytesBack = 32 * kHugePage;
        const size_t current_page = round_down(address(last), kHugePage);
        if (address(first) < current_page) drop(left_after(address(first), kBytesBack), current_page);
    }
    void drop_all() const { drop(start_, address(items_)); }

private:
    size_t address(uint64_t item) const { return start_ + item * item_bytes_; }

    void drop([[maybe_unused]] size_t from, [[maybe_unused]] size_t to) const {
#ifndef _WIN32
        if (!items_) return;
        from = round_down(std::max(from, start_), size_t(sysconf(_SC_PAGESIZE)));
        madvise(reinterpret_cast<void*>(from), to - from, MADV_DONTNEED);
#endif
    }

    size_t start_ = 0;
    uint64_t items_ = 0;
    size_t item_bytes_ = 0;
};

// The arrays that a sweep reads from front to back.
struct Streams {
    Stream offsets;
    Stream neighbors;
    Stream entry_credits;

    Streams() = default;

    // For a graph whose neighbours are mapped.
    explicit Streams(const Csr& graph) : neighbors(graph.neighbors, graph.entries(), sizeof(Vertex)) {
        if (graph.mapped_offsets)
            offsets = Stream(graph.offsets, uint64_t(graph.n) + 1, graph.offset_bytes());
    }

    void drop_all() const {
        offsets.drop_all();
        neighbors.drop_all();
        entry_credits.drop_all();
    }
};

}  // namespace fourcycle
