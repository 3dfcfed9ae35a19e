// Rewires a graph by swaps. A swap draws two edges, and exchanges one end of each, unless that would make a
// loop or a repeat. Each swap is its own inverse, and one that is refused still counts as a step. So in the
// long run every simple graph with the same degrees is equally likely.
#pragma once

#include <vector>

#include "core/request.hpp"
#include "core/memory.hpp"
#include "core/pulse.hpp"
#include "randomized/generator.hpp"

namespace fourcycle {

// A hash set with linear probing.
class EdgeSet {
public:
    using Key = uint64_t;

    explicit EdgeSet(uint32_t edges) : size_(kPlacesPerEdge * edges + 8), keys_(size_, Fill::zeros) {}

    // No edge is a loop, so no key is zero, which marks a free place.
    FOURCYCLE_INLINE static Key key_of(Vertex u, Vertex v) {
        return Key(std::min(u, v)) << 32 | std::max(u, v);
    }

    FOURCYCLE_INLINE void prefetch_key(Key key) const { prefetch(&keys_[home_of(key)]); }
    FOURCYCLE_INLINE bool holds(Key key) const { return keys_[place_of(key)] != 0; }
    FOURCYCLE_INLINE void insert(Key key) { keys_[place_of(key)] = key; }

    // Moves each later key into the gap if a search for it would otherwise stop there.
    FOURCYCLE_INLINE void erase(Key key) {
        uint32_t gap = place_of(key);
        for (uint32_t place = after(gap); keys_[place] != 0; place = after(place)) {
            if (distance(home_of(keys_[place]), place) < distance(gap, place)) continue;
            keys_[gap] = keys_[place];
            gap = place;
        }
        keys_[gap] = 0;
    }

private:
    static constexpr uint32_t kPlacesPerEdge = 4;

    FOURCYCLE_INLINE uint32_t home_of(Key key) const {
        constexpr uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
        const uint64_t mixed = key * kGoldenRatio;
        return scale_below(uint32_t((mixed ^ (mixed >> 32)) * kGoldenRatio >> 32), size_);
    }
    FOURCYCLE_INLINE uint32_t after(uint32_t place) const { return place + 1 == size_ ? 0 : place + 1; }
    FOURCYCLE_INLINE uint32_t distance(uint32_t from, uint32_t to) const {
        return to - from + value_if(to < from, size_);
    }
    FOURCYCLE_INLINE uint32_t place_of(Key key) const {
        uint32_t place = home_of(key);
        while (keys_[place] != key && keys_[place] != 0) place = after(place);
        return place;
    }

    const uint32_t size_;
    Buffer<Key> keys_;
};

class Swapper {
public:
    // If there are sides, the first end of each edge is on the left.
    Swapper(const Monitor& monitor, Edge* edges, uint32_t size, bool has_sides, uint64_t seed)
        : pulse_(monitor), edges_(edges), size_(size), has_sides_(has_sides), random_(seed), set_(size) {
        for (uint32_t i = 0; i < size; ++i) {
            set_.insert(EdgeSet::key_of(edges[i].first, edges[i].second));
            pulse_.beat(kStepsPerSwap);
        }
    }

    // Returns how many of the steps made a swap. Steps are drawn in rounds, so that they can be prefetched.
    uint64_t run(uint64_t steps) {
        constexpr unsigned kRound = 32;
        uint64_t swaps = 0;
        for (uint64_t done = 0; done < steps; done += kRound) {
            Step round[kRound];
            for (Step& step : round) step = draw();
            for (const Step& step : round) {
                for (const EdgeSet::Key key : propose(step).keys) set_.prefetch_key(key);
            }
            for (const Step& step : round) swaps += try_swap(propose(step));
            pulse_.fraction = double(done) / double(steps);
            pulse_.beat(kRound * kStepsPerSwap);
        }
        return swaps;
    }

private:
    static constexpr uint64_t kStepsPerSwap = 64;

    struct Step {
        Edge* one;
        Edge* other;
        bool takes_first;  // The end of the other edge that is exchanged for the second end of the one.
    };

    struct Swap {
        Vertex* one_end;
        Vertex* other_end;
        bool makes_loop;
        EdgeSet::Key keys[4];  // The two old edges, and the two new ones.
    };

    FOURCYCLE_INLINE Step draw() {
        const uint64_t bits = random_.bits();
        const Step step{edges_ + scale_below(uint32_t(bits), size_),
                        edges_ + scale_below(uint32_t(bits >> 32), size_),
                        !has_sides_ && random_.bits() % 2 == 1};
        prefetch(step.one);
        prefetch(step.other);
        return step;
    }

    // The edges a-b and c-d become a-d and c-b.
    FOURCYCLE_INLINE static Swap propose(const Step step) {
        const Edge other = *step.other;
        const Vertex a = step.one->first;
        const Vertex b = step.one->second;
        const Vertex c = select(step.takes_first, other.second, other.first);
        const Vertex d = select(step.takes_first, other.first, other.second);
        return {&step.one->second,
                step.takes_first ? &step.other->first : &step.other->second,
                a == d || c == b,
                {EdgeSet::key_of(a, b), EdgeSet::key_of(c, d), EdgeSet::key_of(a, d), EdgeSet::key_of(c, b)}};
    }

    FOURCYCLE_INLINE bool try_swap(const Swap swap) {
        if (swap.makes_loop || set_.holds(swap.keys[2]) || set_.holds(swap.keys[3])) return false;
        set_.erase(swap.keys[0]);
        set_.erase(swap.keys[1]);
        set_.insert(swap.keys[2]);
        set_.insert(swap.keys[3]);
        std::swap(*swap.one_end, *swap.other_end);
        return true;
    }

    Pulse pulse_;
    Edge* edges_;
    const uint32_t size_;
    const bool has_sides_;
    Random random_;
    EdgeSet set_;
};

inline uint64_t swap_edges(const Request& request, Edge* edges, uint32_t size, bool has_sides, uint64_t seed,
                           uint64_t steps) {
    return Swapper(request.monitor, edges, size, has_sides, seed).run(steps);
}

}  // namespace fourcycle
