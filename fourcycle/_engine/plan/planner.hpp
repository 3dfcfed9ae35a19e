// Picks the strategy and the number of threads that take the least estimated time within the budget.
#pragma once

#include "plan/plan.hpp"
#include "plan/profile.hpp"

namespace fourcycle {

class Planner {
public:
    Planner(const Request& request, const Workload& workload, Strategy strategy = Strategy::any)
        : request_(request),
          strategy_(strategy),
          graph_(request.graph),
          workload_(workload),
          footprint_{graph_, workload},
          entries_(double(graph_.entries())) {
        // Sweeps are nearly as fast streamed, so a mapped graph stays resident only if it leaves ample room.
        const bool mapped = graph_.mapped_neighbors;
        streamed_ = mapped && graph_.bytes() + ample_bytes(request.threads) > request.budget;
        budget_ = mapped && !streamed_ ? request.budget - graph_.bytes() : request.budget;
        profile_ = profile_graph(request, streamed_ ? Streams(graph_) : Streams());
    }

    // If nothing fits, the plan's strategy is `any`, and its `least_bytes` says what would fit.
    Plan choose() {
        if (allows(Strategy::ranked)) consider_ranked();
        if (allows(Strategy::in_place)) consider_in_place();
        if (allows(Strategy::flat)) consider_flat();
        if (streamed_ && strategy_ == Strategy::any && workload_.in_place && has_plan())
            consider_small_windows();

        best_.shape = profile_.shape;
        best_.scattered = look_ups_miss();
        best_.merges_twins = merges_twins();
        best_.wide_counts = has_wide_counts();
        best_.near_tops = footprint_.near_tops();
        best_.hubs_per_mask = workload_.hubs_per_mask;
        best_.least_bytes = least_bytes_;
        best_.streamed = streamed_;
        best_.steps_per_edge = profile_.steps_per_edge;
        return best_;
    }

private:
    // One way to do the work. Only the ranked strategy has bands, and so needs room.
    struct Candidate {
        Strategy strategy;
        unsigned threads;
        uint64_t fixed_bytes;
        Size size;
        double work;              // In nanoseconds on one thread, with one band.
        uint64_t least_room = 0;  // For the thinnest bands that are worth having.
        uint64_t whole_room = 0;  // For one band of all the ranks.
    };

    bool allows(Strategy strategy) const {
        if (!workload_.in_place) return strategy == Strategy::ranked;
        return strategy_ == Strategy::any || strategy_ == strategy;
    }

    // One miss of every cache costs as much as a hundred prefetches, so even a few very far entries count, if
    // the array that they look into is well beyond the core's own cache.
    bool look_ups_miss() const {
        if (profile_.shape.is_often_far()) return footprint_.vertex_array() > kCachedBytes;
        return profile_.has_very_far_entries && footprint_.vertex_array() > 4 * kCachedBytes;
    }

    // Looking for families costs about as much as these fractions of the search of an entry.
    bool merges_twins() const {
        constexpr double kForEachEntry = 0.03;
        constexpr double kForEachRow = 0.3;
        const bool pays = profile_.twins * entries_ > kForEachEntry * entries_ + kForEachRow * graph_.n;
        return workload_.can_merge_twins && pays;
    }

    double estimate_work(const Size& size, const Terms& costs) const {
        return time_of(profile_.shape.amounts(size), costs);
    }

    void consider_ranked() {
        // The index of even one top has two slots for each of its neighbours.
        if (allows(Strategy::in_place) && profile_.greatest_degree > kEndOfList) return;
        // With more bands than this, reading the graph again for each takes longer than any count.
        constexpr uint64_t kMostBands = 256;
        // Masks are left out, since they only improve on the walk.
        Size size = profile_.ranked;
        if (merges_twins()) size.steps *= 1 - profile_.twins;
        const double work = kRankedSetUp + estimate_work(size, workload_.ranked);
        const uint64_t family_bytes = merges_twins() ? footprint_.families() : 0;

        // Fewer threads need less memory, and so may leave room for wider bands.
        for (unsigned threads = useful_threads(work); threads > 0; threads /= 2) {
            const uint64_t fixed_bytes = footprint_.ranked(threads, grain(threads)) + family_bytes;
            Candidate ranked{Strategy::ranked, threads, fixed_bytes, size, work};
            ranked.whole_room = footprint_.whole_band(threads);
            ranked.least_room = std::max(ranked.whole_room / kMostBands,
                                         footprint_.thinnest_band(profile_.greatest_degree, threads));
            consider(ranked);
        }
    }

    // The windows of a sweep can crowd out the bands of a small budget. Counting in place would not keep to
    // it either, so where the count would be far slower, the windows may pass it by a few MiB.
    void consider_small_windows() {
        constexpr double kFarSlower = 4;
        const Plan within_budget = best_;
        const double to_beat = best_.nanoseconds /= kFarSlower;
        most_window_bytes_ = budget_ / 2;
        consider_ranked();
        if (best_.nanoseconds == to_beat) best_ = within_budget;
    }

    void consider_in_place() {
        const unsigned most_threads = workload_.in_place_is_serial ? 1 : request_.threads;
        consider_steps(Strategy::in_place, profile_.ordered, workload_.in_place->ordered, most_threads);
    }

    void consider_flat() {
        consider_steps(Strategy::flat, profile_.flat, workload_.in_place->flat, request_.threads);
    }

    void consider_steps(Strategy strategy, const Size& size, const Terms& costs, unsigned most_threads) {
        double work = estimate_work(size, costs);
        const uint64_t beside_windows = left_after(budget_, window_bytes(CreditPlace::none, most_threads));
        const uint64_t tables_in_budget = beside_windows / std::max<uint64_t>(footprint_.in_place(1), 1);
        const unsigned wanted = std::min(most_threads, useful_threads(work));
        const auto threads = unsigned(std::clamp<uint64_t>(tables_in_budget, 1, wanted));
        // Its reads are random. They are cheap as long as the system can keep the file in its cache.
        if (streamed_ && request_.graph_exceeds_free_memory)
            work += kDiskRead * profile_.shape.far * entries_;
        consider({strategy, threads, footprint_.in_place(threads), size, work});
    }

    // Keeps the candidate if it fits the budget and is the fastest so far.
    void consider(Candidate candidate) {
        const CreditPlace credit_place = place_credits(candidate);
        if (credit_place == CreditPlace::buffer) candidate.fixed_bytes += footprint_.entry_credits();
        // Counting in place is the last resort. If the windows do not fit, it leaves paging to the system.
        if (candidate.strategy == Strategy::ranked)
            candidate.fixed_bytes += window_bytes(credit_place, candidate.threads);

        const uint64_t needed = candidate.fixed_bytes + candidate.least_room;
        least_bytes_ = std::min(least_bytes_, needed);
        if (needed > budget_) return;

        const uint64_t room = std::min(budget_ - candidate.fixed_bytes, wanted_room(candidate));
        const double nanoseconds = estimate_time(candidate, room);
        if (has_plan() && nanoseconds >= best_.nanoseconds) return;
        best_.strategy = candidate.strategy;
        best_.threads = candidate.threads;
        best_.grain = grain(candidate.threads);
        share_out(room, candidate);
        best_.full_batch = full_batch(candidate.threads, budget_ - candidate.fixed_bytes - room);
        best_.size = candidate.size;
        best_.credit_place = credit_place;
        best_.nanoseconds = nanoseconds;
    }

    // Masks and copies get what a whole band leaves. Otherwise dense lists are worth a part of the room.
    void share_out(uint64_t room, const Candidate& candidate) {
        constexpr double kStepsOfDenseLists = 32;
        const uint64_t for_masks = profile_.steps_per_edge > kStepsOfDenseLists ? room / 4 : 0;
        best_.band_room = room >= candidate.whole_room ? candidate.whole_room
                                                       : std::max(room - for_masks, candidate.least_room);
        const uint64_t spare = room - best_.band_room;
        best_.copy_room = wants_copies(candidate) ? spare / 4 * 3 : 0;
        best_.mask_room = spare - best_.copy_room;
    }

    bool wants_copies(const Candidate& candidate) const {
        const bool has_tallies = workload_.bytes_per_slot || workload_.bytes_per_top;
        return has_tallies && candidate.threads > 1 && best_.band_room == candidate.whole_room;
    }

    bool has_wide_counts() const { return workload_.bytes_per_entry > sizeof(uint32_t); }

    // An edge count then needs no credits for the entries.
    bool fits_one_band(const Candidate& candidate) const {
        const uint64_t fixed = candidate.fixed_bytes + window_bytes(CreditPlace::none, candidate.threads);
        return candidate.strategy == Strategy::ranked && !request_.is_task() &&
               fixed + candidate.whole_room <= budget_ && !has_wide_counts() && graph_.n < kEndOfList;
    }

    bool has_plan() const { return best_.strategy != Strategy::any; }

    double estimate_time(const Candidate& candidate, uint64_t room) const {
        const uint64_t further_bands = candidate.whole_room / std::max<uint64_t>(room, 1);
        // Each further band visits every row and entry again, though most of them then lead nowhere.
        constexpr double kRepeatedInEachBand = 0.4;
        Size without_wedges = candidate.size;
        without_wedges.steps = 0;
        const double band_work = kRepeatedInEachBand * estimate_work(without_wedges, workload_.ranked);
        const double starting = (candidate.threads - 1) * kThreadStart;
        const uint64_t surveys = further_bands > 0;  // It takes about as long as a further band.
        return (candidate.work + band_work * double(further_bands + surveys)) / candidate.threads + starting;
    }

    // More working memory than this buys little speed.
    uint64_t ample_bytes(unsigned threads) const {
        // With the graph itself, the peak stays a little under three times its size, or four for edge counts.
        const double graphs = workload_.bytes_per_entry ? 2.875 : 1.875;
        const auto by_graph = uint64_t(graphs * double(graph_.bytes()));
        // A graph with few edges for each vertex still gets its ranks, its starts and some room.
        const uint64_t by_vertices = 8 * footprint_.vertex_array();
        constexpr uint64_t kAlwaysAffordable = uint64_t(128) << 20;
        constexpr uint64_t kForEachThread = uint64_t(2) << 20;
        return std::max({by_graph, by_vertices, kAlwaysAffordable}) + threads * kForEachThread;
    }

    uint64_t wanted_room(const Candidate& candidate) const {
        // The fixed arrays may take all that is ample. Very thin bands would then save little of the
        // whole memory at a great cost in time, so the bands always get room in proportion to those arrays.
        const uint64_t in_proportion = candidate.fixed_bytes / 2 + 2 * candidate.least_room;
        return std::max(left_after(ample_bytes(candidate.threads), candidate.fixed_bytes), in_proportion);
    }

    CreditPlace place_credits(const Candidate& candidate) const {
        if (!workload_.bytes_per_entry || candidate.strategy == Strategy::flat) return CreditPlace::none;
        if (fits_one_band(candidate)) return CreditPlace::none;
        const bool fit_in_result = !has_wide_counts();
        // Borrowing the result costs a serial pass, which on one thread is no slower than a fresh buffer.
        if (fit_in_result && candidate.threads == 1) return CreditPlace::result;
        // A buffer that crowds out the bands costs more than it saves, so it must leave room for two bands.
        const uint64_t others = candidate.fixed_bytes + window_bytes(CreditPlace::none, candidate.threads) +
                                candidate.whole_room / 2;
        const bool buffer_fits = footprint_.entry_credits() <= left_after(budget_, others);
        if (buffer_fits) return CreditPlace::buffer;
        return fit_in_result ? CreditPlace::result : CreditPlace::scratch;
    }

    // What the streams keep resident.
    uint64_t window_bytes(CreditPlace credit_place, unsigned threads) const {
        // The budget of a streamed graph also covers the engine's code, and what the allocator keeps back.
        constexpr uint64_t kUncountedBytes = uint64_t(3) << 20;
        const auto window = [=](uint64_t bytes) {
            return std::min<uint64_t>(bytes, Stream::window_bytes(threads));
        };
        uint64_t bytes = credit_place == CreditPlace::scratch ? window(footprint_.entry_credits()) : 0;
        if (streamed_) {
            bytes += window(graph_.n * graph_.offset_bytes());
            bytes += window(graph_.entries() * sizeof(Vertex));
            bytes += kUncountedBytes;
        }
        return std::min(bytes, most_window_bytes_);
    }

    unsigned useful_threads(double work) const {
        return unsigned(std::clamp(work / kThreadWork, 1.0, double(request_.threads)));
    }

    // Slices are small enough to keep all the threads busy to the end, and to let Ctrl-C through.
    uint64_t grain(unsigned threads) const {
        constexpr double kSmallestGrain = 256;
        constexpr double kSlicesPerThread = 64;
        constexpr double kMostSteps = 1 << 22;  // They take a few milliseconds.
        double grain = kMostSteps / (profile_.steps_per_edge + 1);
        if (threads > 1) grain = std::min(grain, (entries_ + graph_.n) / (kSlicesPerThread * threads));
        return uint64_t(std::clamp(grain, kSmallestGrain, double(Sweep::kLargestGrain)));
    }

    // A larger graph has longer rows. A worker touches only as much of its batches as those need.
    uint32_t full_batch(unsigned threads, uint64_t spare_bytes) const {
        constexpr uint64_t kMostFullBatch = 16 * kBatch;
        const uint64_t affordable =
            std::min(spare_bytes / threads, 4 * graph_.edges()) / Footprint::batches(1);
        return uint32_t(std::clamp<uint64_t>(affordable, kLeastFullBatch, kMostFullBatch));
    }

    const Request& request_;
    const Strategy strategy_;
    const Csr& graph_;
    const Workload& workload_;
    const Footprint footprint_;
    const double entries_;
    bool streamed_;
    uint64_t most_window_bytes_ = UINT64_MAX;
    uint64_t budget_;  // What is left beside a mapped graph that stays resident.
    Profile profile_;
    uint64_t least_bytes_ = UINT64_MAX;
    Plan best_;
};

}  // namespace fourcycle
