// Cuts the ranks into bands whose indexes fit in memory. A graph that fits is one band.
#pragma once

#include <optional>
#include <stdexcept>

#include "plan/job.hpp"
#include "ranked/ranking.hpp"

namespace fourcycle {

// The tops of `width` consecutive ranks. Within a band, a top is known by its rank less `first`.
struct Band {
    Vertex first;
    Vertex width;
    Vertex heavy;    // How many of the tops have a degree that is too high for a one-byte counter.
    uint64_t slots;  // Enough for the lists of its index, with their ends.
    uint64_t bytes;

    Vertex last() const { return first + width; }
};

class Bands {
public:
    Bands(Job& job, const Ranking& ranking)
        : job_(job), ranking_(ranking), footprint_{job.graph, job.workload} {}

    // The widest band from rank `first`, and up to `last`, that fits. It has at least one top.
    Band next(Vertex first, Vertex last) {
        const uint64_t room = job_.plan.band_room;
        if (!survey_) {
            const Band whole = measure(first, last);
            if (fits(whole, room)) return whole;
            take_survey(1);
        }
        const Vertex end = first_passing(first + 1, last,
                                         [&](Vertex rank) { return !fits(measure(first, rank + 1), room); });
        const Band band = measure(first, end);
        if (!fits(band, UINT64_MAX)) throw std::overflow_error("a vertex has too many neighbours to index");
        return band;
    }

    Band whole() const { return measure(0, ranking_.active()); }
    bool whole_fits() const { return fits(whole(), job_.plan.band_room); }

    // The fraction that this band takes of the time for the ranks from `first` up to `last`.
    double fraction_of(const Band& band, Vertex first, Vertex last) const {
        if (!survey_) return 1;
        return time_between(band.first, band.last()) / std::max(time_between(first, last), 1.0);
    }

    // The ranks that cut the whole work into at most `tasks` tasks of about equal time.
    std::vector<Vertex> split(unsigned tasks) {
        // The other workers wait for the split, and this many slices are sample enough for it.
        constexpr size_t kSampledSlices = 1024;
        take_survey(job_.sweep.size() / kSampledSlices + 1);
        const Vertex last = ranking_.active();
        const double task_time = time_between(0, last) / tasks;
        std::vector<Vertex> cuts;
        double time = 0;
        for (uint64_t rank = 0; rank < last; rank += kHubs) {
            const size_t begun = cuts.size() + 1;
            if (begun < tasks && time >= task_time * double(begun)) cuts.push_back(Vertex(rank));
            time += time_between(Vertex(rank), Vertex(std::min<uint64_t>(rank + kHubs, last)));
        }
        return cuts;
    }

private:
    // An endpoint that counts its own list too is heavy at one less.
    static constexpr Vertex kLeastHeavyBin = kHeavyDegree - kHeavyDegree / (2 * kBinsPerDoubling);

    // For each top, its edges to lower ranks, and an estimate of the wedges that end with those edges.
    struct Survey {
        RankHistogram edges;
        RankHistogram wedges;

        explicit Survey(Vertex ranks) : edges(ranks), wedges(ranks) {}
    };

    // Reads one slice in each `stride`. Only a stride of one is exact enough to size a band.
    void take_survey(size_t stride) {
        auto parts = per_worker<Survey>(job_.team, ranking_.active());
        job_.sweep([&](unsigned worker, const Slice& slice) {
            if (slice.number % stride != 0) return;
            for (Vertex u = slice.first; u < slice.last; ++u) survey_row(u, stride, parts[worker]);
        });
        survey_.emplace(ranking_.active());
        for (const Survey& part : parts) {
            survey_->edges.add(part.edges);
            survey_->wedges.add(part.wedges);
        }
    }

    void survey_row(Vertex u, uint64_t rows_represented, Survey& survey) const {
        const Row row = job_.graph.row(u);
        if (row.size < 2) return;
        const Vertex own_rank = ranking_[u];
        uint64_t superiors = 0;
        const Vertex* ahead = job_.graph.ahead_of(row, kLookUpsAhead);
        for (const Vertex v : row) {
            prefetch(ranking_.ranks() + *ahead++);
            const bool is_superior = ranking_[v] < own_rank;
            survey.edges.add(std::min(ranking_[v], own_rank), value_if(is_superior, rows_represented));
            superiors += is_superior;
        }
        // One neighbour stands for the whole row. If it is a superior, then it has a wedge through u
        // from each neighbour that it outranks, and those include about half of the superiors.
        const Vertex top = ranking_[row[scramble_below(u, uint32_t(row.size))]];
        const uint64_t endpoints = row.size - divide_up(superiors, 2);
        if (top < own_rank) survey.wedges.add(top, rows_represented * row.size * endpoints);
    }

    Band measure(Vertex first, Vertex last) const {
        const uint64_t edges = most_edges(first, last);
        const uint64_t lists = std::min<uint64_t>(edges, ranking_.active());
        Band band;
        band.first = first;
        band.width = last - first;
        band.heavy = std::clamp(ranking_.with_degree(kLeastHeavyBin), first, last) - first;
        band.slots = edges + lists + 2 * kMostLanes;
        band.bytes = footprint_.band(band.slots, band.width, band.heavy, job_.team.size());
        return band;
    }

    // An upper bound on the edges from these tops to lower ranks.
    uint64_t most_edges(Vertex first, Vertex last) const {
        constexpr double kBinWidth = 1 + 1.0 / kBinsPerDoubling;
        const double degrees = kBinWidth * (ranking_.entries_from(first) - ranking_.entries_from(last));
        // The survey is exact only for whole bins of ranks.
        const double edges =
            survey_ ? survey_->edges.between(bin_start(bin_of(first)), bin_start(bin_of(last - 1) + 1))
                    : double(job_.graph.edges());
        return uint64_t(std::min(degrees, edges)) + 1;
    }

    // Within a band, the numbers of slots and the running sums of counters have 32 bits.
    static bool fits(const Band& band, uint64_t room) {
        return band.bytes <= room && band.slots <= UINT32_MAX && band.width < kEndOfList;
    }

    double walk_time(double entries, double wedges) const {
        return time_of(job_.plan.shape.amounts(Size{0, entries, wedges}), job_.workload.ranked);
    }

    // The time for these tops. Masks cap the cost of a block's wedges. It needs the survey.
    double time_between(Vertex first, Vertex last) const {
        double time = 0;
        uint64_t rank = first;
        while (rank < last) {
            // The survey tells nothing apart within a bin, so a wide bin is taken in one step.
            const uint64_t bin_end = bin_start(bin_of(Vertex(rank)) + 1);
            const uint64_t end = std::min<uint64_t>(last, std::max(rank + kHubs, bin_end));
            const double blocks = double(end - rank) / kHubs;
            const double wedges = survey_->wedges.between(rank, end);
            const double all_masks = blocks * ranking_.entries_from(Vertex(rank)) / 2;
            const double steps =
                job_.plan.hubs_per_mask ? std::min(wedges, all_masks * job_.plan.hubs_per_mask) : wedges;
            time += walk_time(survey_->edges.between(rank, end), steps);
            rank = end;
        }
        return time;
    }

    Job& job_;
    const Ranking& ranking_;
    const Footprint footprint_;
    std::optional<Survey> survey_;  // Taken only when one band is not enough.
};

}  // namespace fourcycle
