// Keeps each edge with the same probability, in one pass from the front of the graph to the back.
#pragma once

#include <cmath>
#include <stdexcept>

#include "core/request.hpp"
#include "core/pulse.hpp"
#include "core/rows.hpp"
#include "core/sweep.hpp"
#include "randomized/generator.hpp"

namespace fourcycle {

// Writes the kept edges, in no order, and returns how many. Which they are depends on the seed alone.
// `probability` is between 0 and 1, and is neither.
inline size_t sample_edges(const Request& request, double probability, uint64_t seed, Edge* kept,
                           size_t room) {
    const Csr graph = request.graph;
    const Streams streams = graph.mapped_neighbors ? Streams(graph) : Streams();
    Team team(request.threads, request.monitor);
    const Sweep sweep(graph, streams, team, Sweep::kLargestGrain);
    constexpr size_t kEdgesAtOnce = 1024;
    const auto batches = per_worker<Buffer<Edge>>(team, kEdgesAtOnce, Fill::anything);
    std::atomic<size_t> size{0};
    const double scale = 1 / std::log1p(-probability);

    team.expect(1);
    sweep([&](unsigned worker, const Slice& slice) {
        // Each entry is drawn with that probability, so the gaps between those are geometric, and the other
        // entries need not be looked at. An edge is kept if its earlier entry is drawn.
        Random random(Random(seed + slice.number).bits());
        const auto draw_gap = [&] {
            return uint64_t(std::min(std::log(random.fraction()) * scale, double(slice.last_entry)));
        };
        Edge* const batch = batches[worker].data();
        size_t held = 0;
        const auto flush = [&] {
            const size_t place = size.fetch_add(held);
            if (place + held <= room) std::copy_n(batch, held, kept + place);
            held = 0;
        };
        Vertex u = slice.first;
        for (uint64_t entry = slice.first_entry + draw_gap(); entry < slice.last_entry;
             entry += 1 + draw_gap()) {
            while (graph.offset(size_t(u) + 1) <= entry) ++u;
            batch[held] = {u, graph.neighbors[entry]};
            held += u < graph.neighbors[entry];
            if (held == kEdgesAtOnce) flush();
        }
        flush();
    });
    if (size > room) throw std::overflow_error("the sample is far larger than was to be expected");
    return size;
}

// Writes the CSR arrays of some edges, with the rows in no order. See `write_rows` for `offsets`.
inline void rows_of_edges(const Request& request, const Edge* edges, size_t size, uint32_t* offsets,
                          Vertex* neighbors) {
    constexpr uint64_t kStepsPerEdge = 16;
    Pulse pulse(request.monitor);
    const auto for_each_edge = [&](const auto& visit) {
        for (size_t i = 0; i < size; ++i) {
            visit(edges[i].first, edges[i].second);
            pulse.beat(kStepsPerEdge);
        }
    };
    write_rows(request.graph.n, for_each_edge, offsets,
               [=](uint32_t entry, Vertex v) { neighbors[entry] = v; });
}

}  // namespace fourcycle
