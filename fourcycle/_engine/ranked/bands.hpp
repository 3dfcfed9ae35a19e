// Cuts the ranks into bands whose indexes fit in memory. A graph that fits is one band.
#pragma once

#include <optional>
#include <stdexcept>

#include "core/job.hpp"
#include "ranked/ranking.hpp"

namespace fourcycle {

// Ends each list of an index. It is above every top, even when the two are compared as signed numbers.
constexpr Vertex kEndOfList = INT32_MAX;
// No SIMD path reads more values than this at once. Arrays that they read are padded by this many.
constexpr unsigned kMostLanes = 32;
// How many entries ahead a look-up by a neighbour's number is prefetched.
constexpr std::ptrdiff_t kLookUpsAhead = 96;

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
        : job_(job),
          ranking_(ranking),
          costs_(job.plan.workload.ranked),
          footprint_{job.graph, job.plan.workload} {}

    // The widest band from rank `first`, and up to `last`, that fits in `room` bytes. It has at least one
    // top.
    Band next(Vertex first, Vertex last, uint64_t room) {
        if (job_.request.overrides.band_bytes) room = job_.request.overrides.band_bytes;
        if (!survey_) {
            const Band whole = measure(first, last);
            if (fits(whole, room)) return whole;
            take_survey(1);
        }
        if (block_pays(first, survey_->wedges.between(first, uint64_t(first) + kHubs))) {
            room = room_beside_masks(room);
        }
        Vertex end = first_passing(first + 1, last,
                                   [&](Vertex rank) { return !fits(measure(first, rank + 1), room); });
        if (!fits(measure(first, end), UINT64_MAX)) {
            throw std::overflow_error("a vertex has too many neighbours to index");
        }
        // A part of a hub block would cost as much as a whole one.
        if (end < last && end - first > kHubs) end = first + Vertex(round_down(end - first, kHubs));
        return measure(first, end);
    }

    // One band of all the ranks, for an algorithm that has made sure of the room itself.
    Band whole() const { return measure(0, ranking_.active()); }

    // Whether a hub block that starts at rank `first` is quicker than a walk of its wedges.
    bool block_pays(Vertex first, double wedges) const {
        return block_time(first, wedges) < walk_time(0, wedges);
    }

    // The work of a hub block that starts at rank `first`.
    Size block_size(Vertex first, double wedges) const {
        const Vertex endpoints = ranking_.active() - first;
        return {double(job_.graph.n - endpoints), double(endpoints), ranking_.entries_from(first), wedges};
    }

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

    // The masks of hub blocks take much more room than lists do, so a band of hubs leaves up to two
    // thirds of its room to them.
    uint64_t room_beside_masks(uint64_t room) const {
        const uint64_t mask_numbers = footprint_.vertex_array();
        if (room <= 2 * mask_numbers) return room;
        const uint64_t all_masks = mask_numbers + uint64_t(kHubs / 8) * ranking_.active();
        return std::max((room - mask_numbers) / 3, left_after(room, all_masks));
    }

    Band measure(Vertex first, Vertex last) const {
        const uint64_t edges = most_edges(first, last);
        const uint64_t lists = std::min<uint64_t>(edges, ranking_.active());
        Band band;
        band.first = first;
        band.width = last - first;
        band.heavy = std::clamp(ranking_.with_degree(kHeavyDegree), first, last) - first;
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

    double block_time(Vertex first, double wedges) const {
        return time_of(job_.plan.shape.amounts(block_size(first, wedges)), costs_.hub_block);
    }

    double walk_time(double entries, double wedges) const {
        return time_of(job_.plan.shape.amounts(Size{0, 0, entries, wedges}), costs_.walk);
    }

    // The time for these tops, taking each block's worth of them the quicker way. It needs the survey.
    double time_between(Vertex first, Vertex last) const {
        double time = 0;
        uint64_t rank = first;
        while (rank < last) {
            // The survey tells nothing apart within a bin, so a wide bin is taken in one step.
            const uint64_t bin_end = bin_start(bin_of(Vertex(rank)) + 1);
            const uint64_t end = std::min<uint64_t>(last, std::max(rank + kHubs, bin_end));
            const double blocks = double(end - rank) / kHubs;
            const double wedges = survey_->wedges.between(rank, end);
            time += std::min(walk_time(0, wedges), blocks * block_time(Vertex(rank), wedges / blocks));
            time += walk_time(survey_->edges.between(rank, end), 0);
            rank = end;
        }
        return time;
    }

    Job& job_;
    const Ranking& ranking_;
    const RankedCosts costs_;
    const Footprint footprint_;
    std::optional<Survey> survey_;  // Taken only when one band is not enough.
};

}  // namespace fourcycle
