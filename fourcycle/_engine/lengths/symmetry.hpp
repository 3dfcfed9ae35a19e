// A graph is *quasi-cyclic* if its vertices come in blocks of one size, the *lift*, and turning every block
// by one place maps its edges onto each other. The Tanner graphs of most codes in use are so, in the order
// that any of their files gives.
#pragma once

#include "core/pulse.hpp"
#include "ordered/copy.hpp"

namespace fourcycle {

struct Symmetry {
    Vertex lift = 1;

    Vertex turned(Vertex v) const { return (v + 1) % lift ? v + 1 : v + 1 - lift; }

    // The greatest lift from `least` on, or else one.
    static Symmetry of(const OrderedCopy& graph, const Monitor& monitor, uint64_t least) {
        const Vertex n = graph.source.n;
        std::vector<Vertex> lifts;
        for (uint64_t divisor = 1; divisor * divisor <= n; ++divisor) {
            if (n % divisor == 0) lifts.insert(lifts.end(), {Vertex(divisor), Vertex(n / divisor)});
        }
        std::sort(lifts.rbegin(), lifts.rend());
        for (const Vertex lift : lifts) {
            if (lift >= least && Symmetry{lift}.holds(graph, monitor)) return {lift};
        }
        return {};
    }

    // After a search from the first vertex of each block, each count is its share of its turns' credits.
    // `credit_of(u, v)` is a reference, and for a vertex, u and v are the same.
    template <class CreditOf>
    void share(Vertex u, Vertex v, uint32_t length, const CreditOf& credit_of) const {
        uint64_t sum = 0;
        for (Vertex turn = 0; turn < lift; ++turn, u = turned(u), v = turned(v)) sum += credit_of(u, v);
        for (Vertex turn = 0; turn < lift; ++turn, u = turned(u), v = turned(v))
            credit_of(u, v) = sum / length;
    }

private:
    bool holds(const OrderedCopy& graph, const Monitor& monitor) const {
        constexpr Vertex kSampled = 32;
        const Vertex n = graph.source.n;
        for (Vertex i = 0; i < kSampled; ++i) {
            if (!maps_row(graph, scramble_below(i, n))) return false;
        }
        Pulse pulse(monitor);
        for (Vertex u = 0; u < n; ++u) {
            if (!maps_row(graph, u)) return false;
            pulse.beat(32 * uint64_t(graph.source.degree(u)));
        }
        return true;
    }

    // Only the 2-core matters.
    bool maps_row(const OrderedCopy& graph, Vertex u) const {
        if (graph.number_of(u) >= graph.n) return true;
        const Vertex image = graph.number_of(turned(u));
        if (image >= graph.n) return false;
        const Row row = graph.row(image);
        const Row own = graph.source.row(u);
        return std::all_of(own.begin(), own.end(), [&](Vertex v) {
            return graph.number_of(v) >= graph.n ||
                   std::binary_search(row.begin(), row.end(), graph.number_of(turned(v)));
        });
    }
};

}  // namespace fourcycle
