// Ranks the vertices by falling degree, so that rank 0 is the greatest hub. Any order would give exact
// counts. So degrees within 3% of each other go in one bin, and inside a bin the vertices keep the
// caller's order, with whatever locality it has.
#pragma once

#include <vector>

#include "core/sweep.hpp"

namespace fourcycle {

// An amount for each bin of ranks. It is read as if it were spread evenly within the bin.
class RankHistogram {
public:
    explicit RankHistogram(Vertex ranks) : amounts_(bin_of(ranks) + 1), ranks_(ranks) {}

    FOURCYCLE_INLINE void add(Vertex rank, uint64_t amount) { amounts_[bin_of(rank)] += amount; }
    void add(const RankHistogram& other) {
        for (size_t bin = 0; bin < amounts_.size(); ++bin) amounts_[bin] += other.amounts_[bin];
    }

    double between(uint64_t first, uint64_t last) const {
        double sum = 0;
        last = std::min<uint64_t>(last, ranks_);
        while (first < last) {
            const unsigned bin = bin_of(Vertex(first));
            const uint64_t bin_end = std::min<uint64_t>(bin_start(bin + 1), ranks_);
            const uint64_t end = std::min(last, bin_end);
            const double covered = double(end - first) / double(bin_end - bin_start(bin));
            sum += covered * double(amounts_[bin]);
            first = end;
        }
        return sum;
    }

private:
    std::vector<uint64_t> amounts_;
    Vertex ranks_;
};

// If the vertices before some one are joined only to those from it on, returns that one. Otherwise zero.
inline Vertex first_of_second_side(const Csr& graph, const Sweep& sweep) {
    const Vertex split =
        first_passing(0, graph.n, [&](Vertex v) { return graph.offset(v) >= graph.edges(); });
    if (split == 0 || graph.offset(split) != graph.edges() || graph.neighbors[0] < split) return 0;
    // If the first side has half the entries and no edge within it, then the second has none either.
    std::atomic<bool> has_inner_edge{false};
    sweep([&](unsigned, const Slice& slice) {
        if (has_inner_edge.load(std::memory_order_relaxed)) return;
        Vertex least = split;
        for (uint64_t entry = slice.first_entry, last = std::min(slice.last_entry, graph.edges());
             entry < last; ++entry)
            least = std::min(least, graph.neighbors[entry]);
        if (least < split) has_inner_edge = true;
    });
    return has_inner_edge ? 0 : split;
}

// Two sides can be ranked *apart*, so that each has the ranks from 0 on. An endpoint's tops are all on its
// own side, so its counters and masks then have no gaps for the other. Within a bin, the first side outranks
// the second. Only an algorithm that never takes a rank for a vertex's name can ask for this.
enum class Sides { together, apart };

class Ranking {
public:
    // A counting sort. Each group of slices has its own histograms, so the threads need no locks.
    Ranking(const Csr& graph, const Sweep& sweep, const Team& team, Sides wanted = Sides::together)
        : ranks_(graph.n, Fill::anything),
          bins_(std::max(bin_of(graph.n) + 1, 2u)),
          split_(wanted == Sides::apart ? first_of_second_side(graph, sweep) : 0),
          at_least_(bins_ + 1),
          on_first_side_(bins_ + 1) {
        constexpr size_t kGroupsPerWorker = 4;
        const size_t group_length =
            std::clamp<size_t>(sweep.size() / (kGroupsPerWorker * team.size()), 1, Sweep::kSlicesInWindow);
        const size_t groups = divide_up(sweep.size(), group_length);
        const size_t sides = is_apart() ? 2 : 1;
        const Buffer<Vertex> histograms(sides * groups * bins_, Fill::zeros);
        // The last side's histograms come first.
        const auto for_each_vertex = [&](const auto& visit) {
            sweep.in_groups(group_length, [&](unsigned, size_t group, const Slice& slice) {
                const Vertex split = std::clamp(split_, slice.first, slice.last);
                for (size_t side = 0; side < sides; ++side) {
                    Vertex* const histogram = &histograms[(side * groups + group) * bins_];
                    const Span vertices = side ? Span{slice.first, split} : Span{split, slice.last};
                    for (Vertex v = vertices.begin; v < vertices.end; ++v) visit(v, histogram);
                }
            });
        };

        // Until it is ranked, each vertex keeps its bin in place of its rank.
        for_each_vertex([&](Vertex v, Vertex* sizes) { ++sizes[ranks_[v] = bin_of(graph.degree(v))]; });

        // Each size becomes the first rank of its group's vertices in its bin.
        Vertex ranked[2] = {};
        for (unsigned bin = bins_; bin-- > 0;) {
            for (size_t group = 0; group < sides * groups; ++group) {
                Vertex& on_side = ranked[group >= groups];
                on_side += std::exchange(histograms[group * bins_ + bin], on_side);
            }
            at_least_[bin] = ranked[0] + ranked[1];
            on_first_side_[bin] = ranked[1];
        }
        first_actives_ = on_first_side_[std::min(bin_of(kLeastActiveDegree), bins_)];

        for_each_vertex([&](Vertex v, Vertex* next_ranks) { ranks_[v] = next_ranks[ranks_[v]]++; });
    }

    bool is_apart() const { return split_ > 0; }

    // The neighbours that outrank v are those whose ranks are below this.
    FOURCYCLE_INLINE Vertex superiors_below(const Csr& graph, Vertex v) const {
        if (!is_apart()) return ranks_[v];
        const unsigned bin = bin_of(graph.degree(v));
        return v < split_ ? at_least_[bin + 1] - on_first_side_[bin + 1] : on_first_side_[bin];
    }

    // Each vertex that is no leaf has a *place* of its own below `active()`, in the order of its side's
    // ranks.
    FOURCYCLE_INLINE Vertex first_place_beside(Vertex v) const {
        return value_if(v >= split_, first_actives_);
    }
    Vertex place_of(Vertex v) const {
        const bool is_first_leaf = (v < split_) & (ranks_[v] >= first_actives_);
        return select(is_first_leaf, active(), first_place_beside(v) + ranks_[v]);
    }

    const Vertex* ranks() const { return ranks_.data(); }
    Vertex operator[](Vertex v) const { return ranks_[v]; }

    // How many vertices have at least this degree, which must be the start of a bin.
    Vertex with_degree(Vertex least) const { return at_least_[std::min(bin_of(least), bins_)]; }

    // Only the ranks below this can be on a cycle.
    Vertex active() const { return with_degree(kLeastActiveDegree); }

    // A vertex has no more superiors than it has neighbours, nor than there are vertices above it.
    Vertex most_superiors() const {
        uint64_t most = 0;
        for (unsigned bin = 0; bin < bins_; ++bin) {
            most = std::max(most, std::min<uint64_t>(bin_start(bin + 1), at_least_[bin]));
        }
        return Vertex(most);
    }

    // The sum of the degrees of the active ranks from `first` on. Each is rounded down to its bin's start.
    double entries_from(Vertex first) const {
        double entries = 0;
        for (unsigned bin = bin_of(kLeastActiveDegree); bin < bins_ && at_least_[bin] > first; ++bin) {
            const Vertex vertices = at_least_[bin] - std::max(first, at_least_[bin + 1]);
            entries += double(vertices) * double(bin_start(bin));
        }
        return entries;
    }

private:
    static constexpr Vertex kLeastActiveDegree = 2;

    Buffer<Vertex> ranks_;
    unsigned bins_;
    Vertex split_;                       // The first of the second side, if the sides are apart.
    std::vector<Vertex> at_least_;       // For each bin, how many vertices are in it or in a higher one.
    std::vector<Vertex> on_first_side_;  // How many of those are before the split.
    Vertex first_actives_;
};

}  // namespace fourcycle
