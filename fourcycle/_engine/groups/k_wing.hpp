// Peels a graph towards its k-wing with no index. Each edge's cycles are looked for when it is removed.
// That is far slower for each edge than a count is, so it stops when a new count would be quicker.
#pragma once

#include "core/items.hpp"
#include "core/pulse.hpp"
#include "core/request.hpp"

namespace fourcycle {

class KWingPeeler {
public:
    // The graph is from `keep_edges`. `cycles` has the count of each edge, and stays true for the edges that
    // are not removed.
    KWingPeeler(const Request& request, const uint32_t* entry_edges, uint64_t* cycles, uint64_t k)
        : graph_(request.graph),
          pulse_(request.monitor),
          entry_edges_(entry_edges),
          cycles_(cycles),
          k_(k),
          edges_(graph_.edges(), Fill::anything),
          is_removed_(graph_.edges(), Fill::zeros),
          two_steps_(graph_.n, Fill::zeros),
          closers_(graph_.n, Fill::zeros),
          doomed_(graph_.edges()) {}

    // Returns true if the edges with k cycles or more are now the k-wing. It returns false once the edges
    // that wait to be removed would take more than `most_steps`.
    bool run(uint64_t most_steps) {
        for (Vertex u = 0; u < graph_.n; ++u) {
            for (uint64_t entry = graph_.offset(u); entry < graph_.offset(size_t(u) + 1); ++entry) {
                const Vertex v = graph_.neighbors[entry];
                two_steps_[u] += graph_.degree(v);
                if (u < v) edges_[entry_edges_[entry]] = {u, v};
            }
            pulse_.beat(graph_.degree(u) + 1);
        }
        for (uint32_t edge = 0; edge < graph_.edges(); ++edge) {
            if (cycles_[edge] > 0 && cycles_[edge] < k_) doom(edge);
        }
        for (size_t i = 0; i < doomed_.size; ++i) {
            if (waiting_steps_ > most_steps) return false;
            remove(doomed_[i]);
        }
        return true;
    }

private:
    // The search for an edge's cycles takes two steps from `start`, and closes at a neighbour of `end`.
    struct Ends {
        Vertex start;
        Vertex end;
    };

    static constexpr uint64_t kStepsPerSearch = 16;
    static constexpr uint32_t kNoEdge = UINT32_MAX;

    uint64_t steps_beyond(Ends ends) const { return two_steps_[ends.start] - graph_.degree(ends.end); }

    // No row of a hub is walked where searches in it would be quicker.
    uint64_t steps_for(Ends ends) const {
        const uint64_t closers = graph_.degree(ends.end);
        const uint64_t searches = std::min(steps_beyond(ends), graph_.degree(ends.start) * closers);
        return graph_.degree(ends.start) + std::min(steps_beyond(ends) + closers, kStepsPerSearch * searches);
    }

    // Or kNoEdge, if it has been removed.
    uint32_t edge_between(Vertex u, Vertex v) const {
        const Row row = graph_.row(std::max(u, v));
        const Vertex* const found = std::lower_bound(row.begin(), row.end(), std::min(u, v));
        if (found == row.end() || *found != std::min(u, v)) return kNoEdge;
        return unless_removed(edges_of(row)[found - row.begin()]);
    }

    uint32_t unless_removed(uint32_t edge) const { return is_removed_[edge] ? kNoEdge : edge; }

    void doom(uint32_t edge) {
        Ends& ends = edges_[edge];
        if (steps_for({ends.end, ends.start}) < steps_for(ends)) std::swap(ends.start, ends.end);
        waiting_steps_ += steps_for(ends);
        doomed_.push(edge);
    }

    FOURCYCLE_INLINE void lower(uint32_t edge, uint64_t loss) {
        const uint64_t before = cycles_[edge];
        cycles_[edge] = before - loss;
        if (before >= k_ && before - loss < k_) doom(edge);
    }

    void remove(uint32_t edge) {
        const Ends ends = edges_[edge];
        waiting_steps_ -= steps_for(ends);
        is_removed_[edge] = true;
        uint64_t unfound = cycles_[edge];
        if (unfound == 0) return;
        pulse_.beat(steps_for(ends));

        const Row closing = graph_.row(ends.end);
        const bool marks_closers = closing.size <= kStepsPerSearch * steps_beyond(ends);
        for (size_t i = 0; marks_closers && i < closing.size; ++i) {
            closers_[closing[i]] = unless_removed(edges_of(closing)[i]) + 1;
        }
        const Row middles = graph_.row(ends.start);
        for (size_t i = 0; i < middles.size && unfound > 0; ++i) {
            const uint32_t first_edge = edges_of(middles)[i];
            if (is_removed_[first_edge] || cycles_[first_edge] == 0) continue;
            const Vertex middle = middles[i];
            const Row row = graph_.row(middle);
            const uint32_t found =
                row.size > kStepsPerSearch * closing.size
                    ? break_cycles(closing, [&](Vertex v) { return edge_between(middle, v); })
                : marks_closers
                    ? break_cycles(row, [closers = closers_.data()](Vertex v) { return closers[v] - 1; })
                    : break_cycles(row, [&](Vertex v) { return edge_between(ends.end, v); });
            lower(first_edge, found);
            unfound -= found;
        }
        for (size_t i = 0; marks_closers && i < closing.size; ++i) closers_[closing[i]] = 0;
    }

    // Breaks a cycle for each neighbour v in the row that has an edge other_edge(v), and returns how many.
    // No path turns back along the edge in hand, since that has been removed.
    template <class OtherEdge>
    FOURCYCLE_LOOP uint32_t break_cycles(const Row row, const OtherEdge other_edge) {
        uint32_t found = 0;
        for (size_t i = 0; i < row.size; ++i) {
            const uint32_t other = other_edge(row[i]);
            if (other == kNoEdge || is_removed_[edges_of(row)[i]]) continue;
            lower(edges_of(row)[i], 1);
            lower(other, 1);
            ++found;
        }
        return found;
    }

    const uint32_t* edges_of(Row row) const { return entry_edges_ + (row.first - graph_.neighbors); }

    const Csr graph_;
    Pulse pulse_;
    const uint32_t* entry_edges_;
    uint64_t* cycles_;
    const uint64_t k_;
    Buffer<Ends> edges_;
    Buffer<uint8_t> is_removed_;
    Buffer<uint32_t> two_steps_;  // For each vertex, the sum of its neighbours' degrees.
    Buffer<uint32_t> closers_;    // For each neighbour of the end in hand, one more than its edge to that.
    Items doomed_;
    uint64_t waiting_steps_ = 0;
};

inline bool peel_to_k_wing(const Request& request, const uint32_t* entry_edges, uint64_t* cycles, uint64_t k,
                           uint64_t most_steps) {
    return KWingPeeler(request, entry_edges, cycles, k).run(most_steps);
}

}  // namespace fourcycle
