// The ordered copy of a graph's 2-core, and the way back from it to the caller's vertices and edges.
#pragma once

#include <optional>

#include "core/request.hpp"
#include "ordered/graph.hpp"
#include "ordered/numbering.hpp"
#include "ordered/two_core.hpp"
#include "ranked/sorting.hpp"

namespace fourcycle {

class OrderedCopy : public OrderedGraph {
public:
    const Csr source;

    explicit OrderedCopy(const Request& request) : source(request.graph) {
        Team team(request.threads, request.monitor);
        number_core(request.monitor, team);
        lay_out();
        // A row's sort needs room twice over, and may write too far.
        const size_t room = greatest_degree + kMostLanes;
        const auto spares = per_worker<Buffer<Vertex>>(team, 2 * room, Fill::anything);
        sweep(team)([&](unsigned worker, const Slice& slice) {
            Vertex* const spare = spares[worker].data();
            for (Vertex u = slice.first; u < slice.last; ++u) copy_row(u, spare, spare + room);
        });
    }

    Vertex number_of(Vertex v) const { return (*numbering_)[v]; }

    // Writes value_of(number) for each of the caller's vertices that is in the copy.
    template <class ValueOf>
    void write_vertices(Team& team, uint64_t* out, const ValueOf& value_of) const {
        sweep(team)([&](unsigned, const Slice& slice) {
            for (Vertex v = slice.first; v < slice.last; ++v) {
                if (number_of(v) < n) out[v] = value_of(number_of(v));
            }
        });
    }

    // Likewise value_of(edge, number, number) for each edge, in the order of `Graph.edges()`.
    template <class ValueOf>
    void write_edges(Team& team, const EdgeNumbers& numbers, uint64_t* out, const ValueOf& value_of) const {
        const Sweep slices = sweep(team);
        const std::vector<uint64_t> firsts = slices.first_edges(source);
        slices([&](unsigned, const Slice& slice) {
            EdgeToWrite batch[kEdgesAtOnce];
            size_t size = 0;
            uint64_t* next = out + firsts[slice.number];
            for (Vertex u = slice.first; u < slice.last; ++u) {
                for (const Vertex v : source.row(u)) {
                    batch[size] = {u, v, next};
                    size += v > u;
                    next += v > u;
                    if (size == kEdgesAtOnce) write_batch(batch, std::exchange(size, 0), numbers, value_of);
                }
            }
            write_batch(batch, size, numbers, value_of);
        });
    }

private:
    static constexpr size_t kEdgesAtOnce = 128;

    struct EdgeToWrite {
        Vertex u;
        Vertex v;
        uint64_t* out;
    };

    // Each step of an edge waits for a load from the last. A loop for each step lets those loads overlap.
    template <class ValueOf>
    void write_batch(EdgeToWrite* batch, size_t size, const EdgeNumbers& numbers,
                     const ValueOf& value_of) const {
        for (size_t i = 0; i < size; ++i)
            batch[i] = {number_of(batch[i].u), number_of(batch[i].v), batch[i].out};
        const auto is_outside = [&](const EdgeToWrite& edge) { return std::max(edge.u, edge.v) >= n; };
        size = size_t(std::remove_if(batch, batch + size, is_outside) - batch);
        for (size_t i = 0; i < size; ++i) numbers.prefetch_between(batch[i].u, batch[i].v);
        uint32_t edges[kEdgesAtOnce];
        for (size_t i = 0; i < size; ++i) edges[i] = numbers.between(batch[i].u, batch[i].v);
        for (size_t i = 0; i < size; ++i) *batch[i].out = value_of(edges[i], batch[i].u, batch[i].v);
    }

    Sweep sweep(Team& team) const { return Sweep(source, no_streams_, team, Sweep::kLargestGrain); }

    void number_core(const Monitor& monitor, Team& team) {
        const Buffer<uint32_t> offsets(size_t(source.n) + 1, Fill::zeros);
        find_core_degrees(source, monitor, &offsets[1]);
        std::partial_sum(&offsets[0], &offsets[source.n] + 1, &offsets[0]);
        n = numbering_.emplace(source.n, offsets.data(), team).size();
        heads = Buffer<Head>(size_t(n) + 1, Fill::zeros);
        for (Vertex v = 0; v < source.n; ++v) {
            if (number_of(v) < n) heads[number_of(v)].inferiors = offsets[v + 1] - offsets[v];
        }
    }

    void copy_row(Vertex u, Vertex* unsorted, Vertex* sorted) {
        const Vertex own = number_of(u);
        if (own >= n) return;
        const Row row = source.row(u);
        const Vertex* ahead = source.ahead_of(row, kLookUpsAhead);
        uint32_t size = 0;
        uint32_t below = 0;
        for (const Vertex v : row) {
            numbering_->prefetch_for(*ahead++);
            const Vertex number = unsorted[size] = number_of(v);
            size += number < n;
            below += number < own;
        }
        sort_distinct(unsorted, size, n, sorted);
        sorted[size] = kEndOfList;
        std::copy_n(sorted, size + 1, &rows[heads[own].inferiors]);
        heads[own].superiors = heads[own].inferiors + below;
    }

    const Streams no_streams_;
    std::optional<Numbering> numbering_;
};

}  // namespace fourcycle
