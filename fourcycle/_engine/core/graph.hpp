// The caller's graph, which the engine reads where it lies.
#pragma once

#include <algorithm>

#include "core/compiler.hpp"

namespace fourcycle {

using Vertex = uint32_t;

// How many entries ahead a look-up by a neighbour's number is prefetched.
constexpr std::ptrdiff_t kLookUpsAhead = 96;

struct Row {
    const Vertex* first;
    size_t size;

    const Vertex* begin() const { return first; }
    const Vertex* end() const { return first + size; }
    Vertex operator[](size_t i) const { return first[i]; }
};

// A valid simple undirected graph. Each edge has an entry in the rows of both its ends, and the
// entries of a row may come in any order.
struct Csr {
    Vertex n = 0;
    const void* offsets = nullptr;
    bool wide_offsets = false;  // The offsets have 64 bits, and not 32.
    const Vertex* neighbors = nullptr;
    // A mapped array lies in a shared mapping of a file, so its pages can be dropped and read again.
    bool mapped_offsets = false;
    bool mapped_neighbors = false;

    uint64_t offset(size_t v) const {
        return wide_offsets ? static_cast<const uint64_t*>(offsets)[v]
                            : static_cast<const uint32_t*>(offsets)[v];
    }
    Vertex degree(Vertex v) const { return Vertex(offset(size_t(v) + 1) - offset(v)); }
    Row row(Vertex v) const { return {neighbors + offset(v), degree(v)}; }
    uint64_t entries() const { return offset(n); }
    uint64_t edges() const { return entries() / 2; }

    size_t offset_bytes() const { return wide_offsets ? 8 : 4; }
    uint64_t bytes() const { return offset_bytes() * (uint64_t(n) + 1) + sizeof(Vertex) * entries(); }

    // For prefetching. Rows lie end to end, so the entries some way ahead, even past this row, are the next
    // to be visited. Returns the row moved on by that distance, or by less at the end of the graph.
    const Vertex* ahead_of(Row row, std::ptrdiff_t distance) const {
        return row.first + std::min(distance, neighbors + entries() - row.end());
    }

    // The result lists each edge at its *earlier* entry: (u, v) with u < v. This counts those of some rows.
    uint64_t earlier_entries(Vertex first, Vertex last) const {
        uint64_t count = 0;
        for (Vertex u = first; u < last; ++u) {
            for (const Vertex v : row(u)) count += u < v;
        }
        return count;
    }
};

}  // namespace fourcycle
