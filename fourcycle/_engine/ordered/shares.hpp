// Cuts a search into *shares* for the workers, by a guess at each top's steps, and reports its progress.
#pragma once

#include <cmath>

#include "ordered/graph.hpp"

namespace fourcycle {

// Where a search starts. Without `roots`, it is at each vertex, as the top of its cycles. From a root, it
// finds every cycle through that vertex, or only those that go on to `second`.
struct Scope {
    std::vector<Vertex> roots;
    Vertex second = kEndOfList;

    bool is_rooted() const { return !roots.empty(); }
    Vertex top_at(uint32_t place) const { return is_rooted() ? roots[place] : place; }
    Vertex limit_for(Vertex top) const { return is_rooted() ? kEndOfList : top; }
    Row firsts_of(const OrderedGraph& graph, Vertex top) const {
        return is_rooted() ? graph.row(top) : graph.inferiors(top);
    }
};

// Some consecutive tops or roots, or one part of a single one.
struct Share {
    uint32_t first = 0;
    uint32_t last = 0;
    uint32_t part = 0;
    uint32_t parts = 1;
    double fraction = 0;  // Of the whole search.
};

// Calls visit(place, steps) for each start, with the steps that a random graph of these degrees would take.
template <class Visit>
void guess_steps(const OrderedGraph& graph, const Scope& scope, uint32_t length, const Visit& visit) {
    constexpr uint32_t kLongestGuessed = 24;  // The powers must stay finite.
    const double entries = graph.entries();
    double branching = 0;  // Of a path among the vertices so far.
    double known_branching = 0, halves = 0, pairs = 0;
    const auto steps_from = [&](Vertex top) {
        if (std::max(branching, 1.0) > 1.02 * known_branching) {
            known_branching = std::max(branching, 1.0);
            halves = std::pow(known_branching, (std::min(length, kLongestGuessed) - 1) / 2);
            pairs = std::pow(known_branching, std::min(length, kLongestGuessed) - 1) / entries;
        }
        const auto firsts = double(scope.firsts_of(graph, top).size);
        return 1 + firsts * (length * halves + firsts * pairs);
    };
    for (Vertex v = 0; v < graph.n; ++v) {
        if (!scope.is_rooted()) visit(v, steps_from(v));
        branching += graph.degree(v) * (graph.degree(v) - 1.0) / entries;
    }
    for (uint32_t place = 0; place < scope.roots.size(); ++place)
        visit(place, steps_from(scope.roots[place]));
}

// In the order of their starts. A start is cut into parts if it is more than one in `least_shares` of the
// work. Each part stores the same halves again, so there are no more than the workers need.
inline std::vector<Share> share_out(const OrderedGraph& graph, const Scope& scope, uint32_t length,
                                    unsigned least_shares) {
    constexpr double kShares = 4096;
    constexpr double kLeastSteps = 1 << 14;
    double total = 0;
    guess_steps(graph, scope, length, [&](uint32_t, double steps) { total += steps; });
    const double enough = std::max(1 / kShares, kLeastSteps / total);
    std::vector<Share> shares;
    guess_steps(graph, scope, length, [&](uint32_t place, double steps) {
        const double fraction = steps / total;
        const auto parts = uint32_t(std::ceil(std::min(fraction * least_shares, fraction / enough)));
        if (parts > 1) {
            for (uint32_t part = 0; part < parts; ++part)
                shares.push_back({place, place + 1, part, parts, fraction / parts});
            return;
        }
        if (shares.empty() || shares.back().parts > 1 || shares.back().fraction + fraction > enough)
            shares.push_back({place});
        shares.back().last = place + 1;
        shares.back().fraction += fraction;
    });
    return shares;
}

// Reports the fraction of a search that is done. One share may take hours, so the workers say how far they
// are.
class Headway {
public:
    Headway(const Monitor& outer, unsigned workers) : outer_(outer), done_(workers) {}

    Monitor monitor() { return outer_.poll ? Monitor{poll, this} : Monitor{}; }

    // Within a share that a worker is at, or with the whole of it to say that it is done.
    void note(unsigned worker, const Share& share, double fraction) {
        Done& done = done_[worker];
        done.all.store(done.shares + share.fraction * fraction, std::memory_order_relaxed);
        if (fraction == 1) done.shares += share.fraction;
    }

private:
    struct alignas(kCacheLine) Done {
        double shares = 0;
        std::atomic<double> all{0};
    };

    static bool poll(void* context, double) {
        const Headway& headway = *static_cast<const Headway*>(context);
        double fraction = 0;
        for (const Done& done : headway.done_) fraction += done.all.load(std::memory_order_relaxed);
        return headway.outer_.poll(headway.outer_.context, fraction);
    }

    const Monitor outer_;
    std::vector<Done> done_;
};

}  // namespace fourcycle
