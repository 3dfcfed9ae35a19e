// The girth, and whether any cycle is odd. Both search the caller's rows where they lie.
#pragma once

#include "core/request.hpp"
#include "core/sweep.hpp"
#include "ordered/two_core.hpp"

namespace fourcycle {

constexpr uint64_t kNoCycle = UINT64_MAX;

// Each worker has its own. It searches by levels from one top, among the lower vertices of the 2-core.
// A *branch* is all that was reached through one neighbour of the top, and a cycle joins two branches.
class ShortestCycle {
public:
    ShortestCycle(const Csr& graph, const uint32_t* degrees)
        : graph_(graph), degrees_(degrees), marks_(graph.n, Fill::zeros), queue_(graph.n, Fill::anything) {}

    // Returns the length of the shortest cycle with this top, unless none is shorter than `bound`.
    uint64_t through(Vertex top, uint64_t bound, uint64_t least) {
        size_ = 0;
        for (const Vertex v : graph_.row(top)) {
            if (is_below(v, top)) visit(v, uint32_t(2 * size_ + 2));
        }
        for (size_t first = 0, depth = 1; std::max<uint64_t>(2 * depth + 1, least) < bound; ++depth) {
            const size_t last = size_;
            // The branches lie in order in each level. One alone could go on for long, and to no end.
            if (first == last || marks_[queue_[first]] == marks_[queue_[last - 1]]) break;
            for (; first < last; ++first) bound = std::min(bound, expand(queue_[first], top, depth, bound));
        }
        for (const Vertex v : Row{queue_.data(), size_}) marks_[v] = 0;
        return bound;
    }

private:
    bool is_below(Vertex v, Vertex top) const {
        return degrees_[v] > 0 && std::pair(degrees_[v], v) < std::pair(degrees_[top], top);
    }

    void visit(Vertex v, uint32_t mark) {
        marks_[v] = mark;
        queue_[size_++] = v;
    }

    uint64_t expand(Vertex u, Vertex top, uint64_t depth, uint64_t bound) {
        const uint32_t own = marks_[u];
        const bool goes_on = 2 * depth + 2 < bound;
        for (const Vertex v : graph_.row(u)) {
            const uint32_t differing = marks_[v] ^ own;
            if (marks_[v] == 0) {
                if (goes_on && is_below(v, top)) visit(v, own ^ 1);
            } else if (differing > 1) {
                bound = std::min(bound, 2 * depth + 1 + differing % 2);
            }
        }
        return bound;
    }

    const Csr graph_;
    const uint32_t* const degrees_;
    Buffer<uint32_t> marks_;  // A vertex's branch, above one bit that changes with each level.
    Buffer<Vertex> queue_;
    size_t size_ = 0;
};

// No cycle is shorter than `least`.
inline uint64_t find_girth(const Request& request, uint64_t least) {
    const Csr& graph = request.graph;
    Buffer<uint32_t> degrees(graph.n, Fill::anything);
    find_core_degrees(graph, request.monitor, degrees.data());
    Team team(request.threads, request.monitor);
    auto searches = per_worker<ShortestCycle>(team, graph, degrees.data());
    // The greatest hub sees the whole graph, so it mostly gives a good bound at once.
    const auto hub = Vertex(std::max_element(&degrees[0], &degrees[graph.n]) - &degrees[0]);
    std::atomic<uint64_t> girth{searches[0].through(hub, kNoCycle, least)};
    const Streams none;
    const Sweep sweep(graph, none, team, 1 << 10);
    team.expect(1);
    sweep([&](unsigned worker, const Slice& slice) {
        for (Vertex top = slice.first; top < slice.last; ++top) {
            uint64_t known = girth.load(std::memory_order_relaxed);
            if (known == least || (known > 8 && team.stopping())) return;
            if (degrees[top] == 0) continue;
            const uint64_t found = searches[worker].through(top, known, least);
            while (found < known && !girth.compare_exchange_weak(known, found)) {
            }
        }
    });
    return girth;
}

// Tries to give the vertices two colours, so that each edge has both.
inline bool has_odd_cycle(const Request& request) {
    const Csr& graph = request.graph;
    Pulse pulse(request.monitor);
    Buffer<uint8_t> colours(graph.n, Fill::zeros);
    Buffer<Vertex> queue(graph.n, Fill::anything);
    for (Vertex root = 0; root < graph.n; ++root) {
        if (colours[root]) continue;
        colours[root] = 1;
        queue[0] = root;
        for (size_t next = 0, size = 1; next < size; ++next) {
            const Vertex u = queue[next];
            for (const Vertex v : graph.row(u)) {
                if (colours[v] == colours[u]) return true;
                if (!colours[v]) colours[queue[size++] = v] = uint8_t(3 - colours[u]);
            }
            pulse.beat(8 * uint64_t(graph.degree(u)) + 64);
        }
    }
    return false;
}

}  // namespace fourcycle
