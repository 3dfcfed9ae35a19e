// The pairs of vertices with the most common neighbours. Each worker keeps only the best that it has seen,
// and the worst of those sets a bar that spares it most of the vertices and their longest rows.
#pragma once

#include <array>
#include <numeric>
#include <tuple>

#include "core/items.hpp"
#include "core/pulse.hpp"
#include "core/request.hpp"

namespace fourcycle {

struct Pair {
    uint32_t first;
    uint32_t second;
    uint32_t common;
};

inline bool is_better(const Pair& a, const Pair& b) {
    return std::tie(b.common, a.first, a.second) < std::tie(a.common, b.first, b.second);
}

// The vertices that may be in a pair are the candidates. They are known by their places in an ascending
// list. This has the candidates next to each vertex of the graph, in order.
class CandidateRows {
public:
    CandidateRows(const Csr& graph, Row candidates, Pulse& pulse)
        : starts_(size_t(graph.n) + 2, Fill::zeros) {
        for (const Vertex v : candidates) {
            for (const Vertex middle : graph.row(v)) ++starts_[size_t(middle) + 2];
            pulse.beat(graph.degree(v));
        }
        std::partial_sum(&starts_[0], &starts_[size_t(graph.n) + 2], &starts_[0]);
        entries_ = Buffer<uint32_t>(starts_[size_t(graph.n) + 1], Fill::anything);
        for (uint32_t candidate = 0; candidate < candidates.size; ++candidate) {
            const Row row = graph.row(candidates[candidate]);
            for (const Vertex middle : row) entries_[starts_[size_t(middle) + 1]++] = candidate;
            pulse.beat(row.size);
        }
    }

    Row after(uint32_t candidate, Vertex middle) const {
        const uint32_t* const end = &entries_[starts_[size_t(middle) + 1]];
        const uint32_t* const begin = &entries_[starts_[middle]];
        const uint32_t* const first = std::upper_bound(begin, end, candidate);
        return {first, size_t(end - first)};
    }

private:
    Buffer<uint64_t> starts_;
    Buffer<uint32_t> entries_;
};

// Each worker has its own, and gives it candidates in ascending order.
class alignas(kCacheLine) PairFinder {
public:
    PairFinder(const CandidateRows& rows, size_t candidates, size_t top)
        : rows_(rows),
          top_(top),
          best_(top, Fill::anything),
          counters_(candidates, Fill::zeros),
          seen_(candidates) {}

    const Pair* begin() const { return best_.data(); }
    const Pair* end() const { return best_.data() + size_; }

    // The fewest common neighbours among its best pairs, once it has enough of those.
    uint32_t bar() const { return size_ == top_ ? best_[0].common : 0; }

    // Looks at the pairs of this candidate and a later one that have at least `least` common neighbours.
    void visit(uint32_t first, Row middles, uint32_t least) {
        least = std::max(least, bar() + 1);  // These pairs come after all that it holds, and so lose a tie.
        if (middles.size < least) return;
        const Skipped skipped = choose_rows_to_skip(first, middles, least);
        uint32_t* const counters = counters_.data();
        uint32_t* next = seen_.begin();
        for (const Vertex middle : middles) {
            if (skipped.holds(middle)) continue;
            for (const uint32_t second : rows_.after(first, middle)) {
                *next = second;
                next += counters[second]++ == 0;
            }
        }
        seen_.size = size_t(next - seen_.begin());
        for (const uint32_t second : seen_) {
            uint32_t common = std::exchange(counters[second], 0);
            if (common + skipped.size < least) continue;
            for (unsigned i = 0; i < skipped.size; ++i) {
                common += std::binary_search(skipped.rows[i].begin(), skipped.rows[i].end(), second);
            }
            if (common >= least) offer({first, second, common});
        }
    }

private:
    static constexpr unsigned kMostSkipped = 8;

    struct Skipped {
        std::array<Row, kMostSkipped + 1> rows{};  // The longest first.
        std::array<Vertex, kMostSkipped + 1> middles{};
        unsigned size = 0;

        bool holds(Vertex middle) const {
            return std::find(middles.begin(), middles.begin() + size, middle) != middles.begin() + size;
        }
    };

    // A pair with `least` common neighbours is still seen if fewer rows than that are skipped. Each pair that
    // is seen must then be searched for in those, which pays if they are far longer than all the others.
    Skipped choose_rows_to_skip(uint32_t first, Row middles, uint32_t least) const {
        constexpr uint64_t kStepsPerSearch = 16;
        Skipped longest;
        uint64_t steps = 0;
        for (const Vertex middle : middles) {
            const Row row = rows_.after(first, middle);
            steps += row.size;
            unsigned place = kMostSkipped;
            for (; place > 0 && longest.rows[place - 1].size < row.size; --place) {
                longest.rows[place] = longest.rows[place - 1];
                longest.middles[place] = longest.middles[place - 1];
            }
            longest.rows[place] = row;
            longest.middles[place] = middle;
        }
        uint64_t least_steps = steps;
        for (unsigned size = 1; size < least && size <= kMostSkipped; ++size) {
            steps -= longest.rows[size - 1].size;
            const uint64_t with_searches = steps * (1 + kStepsPerSearch * size);
            if (with_searches >= least_steps) continue;
            least_steps = with_searches;
            longest.size = size;
        }
        return longest;
    }

    // The pairs are a heap with the worst on top.
    void offer(const Pair& pair) {
        Pair* const heap = best_.data();
        if (size_ == top_) {
            if (!is_better(pair, heap[0])) return;
            std::pop_heap(heap, heap + size_--, is_better);
        }
        heap[size_++] = pair;
        std::push_heap(heap, heap + size_, is_better);
    }

    const CandidateRows& rows_;
    const size_t top_;
    Buffer<Pair> best_;
    size_t size_ = 0;
    Buffer<uint32_t> counters_;
    Items seen_;
};

// Writes the best `top` pairs of candidates that have at least `least` common neighbours, from the best on,
// and returns how many there are. Neither `top` nor `least` is zero.
inline size_t find_top_pairs(const Request& request, Row candidates, uint32_t least, size_t top, Pair* out) {
    constexpr size_t kCandidatesAtOnce = 8;
    Pulse pulse(request.monitor);
    const CandidateRows rows(request.graph, candidates, pulse);
    Team team(request.threads, request.monitor);
    auto finders = per_worker<PairFinder>(team, rows, candidates.size, top);
    std::atomic<uint32_t> bar{least};
    team.expect(1);
    team.run(divide_up(candidates.size, kCandidatesAtOnce), [&](unsigned worker, size_t group) {
        const size_t last = std::min(candidates.size, (group + 1) * kCandidatesAtOnce);
        for (size_t first = group * kCandidatesAtOnce; first < last; ++first) {
            finders[worker].visit(uint32_t(first), request.graph.row(candidates[first]), bar);
        }
        // If a higher bar is overwritten here, that costs only time.
        if (finders[worker].bar() > bar) bar = finders[worker].bar();
    });

    std::vector<Pair> pairs;
    for (const PairFinder& finder : finders) pairs.insert(pairs.end(), finder.begin(), finder.end());
    const size_t size = std::min(top, pairs.size());
    std::sort(pairs.begin(), pairs.end(), [&](const Pair& a, const Pair& b) {
        pulse.beat(1);
        return is_better(a, b);
    });
    for (size_t i = 0; i < size; ++i) {
        out[i] = {candidates[pairs[i].first], candidates[pairs[i].second], pairs[i].common};
    }
    return size;
}

}  // namespace fourcycle
