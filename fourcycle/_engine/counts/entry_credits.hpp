// In place, or with several bands, an edge count keeps a credit for each entry: the part of its edge's count
// that was found from its row.
//
// The credits get a buffer if memory allows. Otherwise 32-bit credits borrow the result, which is exactly
// as large, at the price of the serial pass below. 64-bit credits go in a scratch file.
#pragma once

#include "plan/job.hpp"

namespace fourcycle {

// Writes the result from credits that hold each edge's whole count in its earlier entry.
//
// The credits may lie in the result. The k-th earlier entry comes no later than entry 2k, which is where
// the k-th count goes. So a pass from the back overwrites no credit that it has yet to read.
template <class Count>
void write_entry_credits(Job& job) {
    const auto* const credits = static_cast<const Count*>(job.output.entry_credits);
    uint64_t* written = job.output.counts + job.graph.edges();
    job.sweep.backwards([&](const Slice& slice) {
        const Csr graph = job.graph;
        uint64_t* next = written;
        for (Vertex u = slice.last; u-- > slice.first;) {
            const uint64_t first_entry = graph.offset(u);
            for (uint64_t entry = graph.offset(size_t(u) + 1); entry-- > first_entry;) {
                if (graph.neighbors[entry] < u) continue;
                const uint64_t count = credits[entry];
                --next;
                std::memcpy(next, &count, sizeof count);  // Unlike an assignment, this may alias the credits.
            }
        }
        written = next;
    });
}

}  // namespace fourcycle
