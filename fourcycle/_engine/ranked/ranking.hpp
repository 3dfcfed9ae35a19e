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

class Ranking {
public:
    // A counting sort. Each group of slices has its own histogram, so the threads need no locks.
    Ranking(const Csr& graph, const Sweep& sweep, const Team& team)
        : ranks_(graph.n, Fill::anything), bins_(std::max(bin_of(graph.n) + 1, 2u)), at_least_(bins_ + 1) {
        constexpr size_t kGroupsPerWorker = 4;
        const size_t group_length =
            std::clamp<size_t>(sweep.size() / (kGroupsPerWorker * team.size()), 1, Sweep::kSlicesInWindow);
        const size_t groups = divide_up(sweep.size(), group_length);
        const Buffer<Vertex> histograms(groups * bins_, Fill::zeros);

        // Until it is ranked, each vertex keeps its bin in place of its rank.
        sweep.in_groups(group_length, [&](unsigned, size_t group, const Slice& slice) {
            Vertex* const sizes = &histograms[group * bins_];
            for (Vertex v = slice.first; v < slice.last; ++v) {
                const unsigned bin = bin_of(graph.degree(v));
                ranks_[v] = bin;
                ++sizes[bin];
            }
        });

        // Each size becomes the first rank of its group's vertices in its bin.
        Vertex ranked = 0;
        for (unsigned bin = bins_; bin-- > 0;) {
            for (size_t group = 0; group < groups; ++group) {
                ranked += std::exchange(histograms[group * bins_ + bin], ranked);
            }
            at_least_[bin] = ranked;
        }

        sweep.in_groups(group_length, [&](unsigned, size_t group, const Slice& slice) {
            Vertex* const next_ranks = &histograms[group * bins_];
            for (Vertex v = slice.first; v < slice.last; ++v) {
                const unsigned bin = ranks_[v];
                ranks_[v] = next_ranks[bin]++;
            }
        });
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
    std::vector<Vertex> at_least_;  // For each bin, how many vertices are in it or in a higher one.
};

}  // namespace fourcycle
