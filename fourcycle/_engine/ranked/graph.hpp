// The ranked graph: the caller's rows, a rank for each vertex, and the index of one band at a time.
// Each algorithm that needs ranks is built on this, in a file of its own. It can go on to
//   - find the wedges of each endpoint, with `search_wedges` in search/walk.hpp;
//   - keep a value for each edge in an array of slots, and reach it from an entry by an `EdgeMap`.
#pragma once

#include "ranked/indexing.hpp"
#include "ranked/kept.hpp"

FOURCYCLE_BEGIN_PATH

class RankedGraph {
public:
    Job& job;
    const Ranking& ranking;
    Bands bands;

    RankedGraph(Job& ranked_job, Kept& kept, Sides sides = Sides::together)
        : job(ranked_job), ranking(rank(job, kept, sides)), bands(job, ranking), kept_(kept) {}

    // The tops that the request asks for are the ranks from `first_top` up to `last_top`.
    Vertex last_top() const { return std::min(job.request.last, ranking.active()); }
    Vertex first_top() const { return std::min(job.request.first, last_top()); }

    // One band of all the ranks, for an algorithm that has made sure of the room itself.
    const Index& whole_index() {
        if (!kept_.index) kept_.index = build_index(job, ranking, bands.whole(), true);
        note(*kept_.index);
        return *kept_.index;
    }

    // Calls visit(index, fraction) for bands that cover those tops, with each one's fraction of the work.
    template <class Visit>
    void for_each_band(const Visit& visit) {
        const bool is_one_band = !job.request.is_task() && bands.whole_fits();
        if (is_one_band && kept_.is_shared) return visit(whole_index(), 1.0);
        for_each_band_between(first_top(), last_top(), 1, visit);
    }

    // The same for the active ranks after those tops. The progress report leaves them out.
    template <class Visit>
    void for_each_later_band(const Visit& visit) {
        for_each_band_between(last_top(), ranking.active(), 0, visit);
    }

private:
    // The sides are ranked apart only for one band of all the ranks.
    static const Ranking& rank(Job& job, Kept& kept, Sides sides) {
        const bool may_be_whole = !job.request.is_task() && !job.plan.streamed;
        const Ranking& ranking = kept.ranking_for(job, may_be_whole ? sides : Sides::together);
        return Bands(job, ranking).whole_fits() ? ranking : kept.ranking_for(job, Sides::together);
    }

    void note(const Index& index) {
        ++job.outcome.bands;
        job.outcome.masks += index.mask_count;
    }

    template <class Visit>
    void for_each_band_between(Vertex first, Vertex last, double whole, const Visit& visit) {
        constexpr double kFractionIndexing = 0.1;
        for (Vertex rank = first; rank < last;) {
            if (job.outcome.bands > 0) return_freed_memory();
            const Band band = bands.next(rank, last);
            const double fraction = whole * bands.fraction_of(band, first, last);
            job.team.expect(kFractionIndexing * fraction);
            const auto index = build_index(job, ranking, band, job.workload.needs_whole_lists);
            note(*index);
            visit(std::as_const(*index), (1 - kFractionIndexing) * fraction);
            rank = band.last();
        }
    }

    Kept& kept_;
};

FOURCYCLE_END_PATH
