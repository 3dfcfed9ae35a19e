// The ranked graph: the caller's rows, a rank for each vertex, and the index of one band at a time.
// Each algorithm that needs ranks is built on this, in a file of its own. It can go on to
//   - find the wedges of each endpoint, with `search_wedges` or `Wedges`, which are in search/;
//   - keep a value for each edge in an array of slots, and reach it from an entry by `EdgeMap`
//   (edge_map.inl).

// A band with its index, and what the algorithm may spend on it.
struct IndexedBand {
    Index& index;
    uint64_t spare_bytes;  // The room that is left beside the band.
    double fraction;       // Of the whole work, for the progress report.
};

class RankedGraph {
public:
    Job& job;
    const Ranking ranking;
    Bands bands;

    explicit RankedGraph(Job& ranked_job)
        : job(ranked_job), ranking(job.graph, job.sweep, job.team), bands(job, ranking) {
        job.outcome.size.steps = 0;  // The search adds the wedges that it walks.
    }

    // The tops that the request asks for are the ranks from `first_top` up to `last_top`.
    Vertex last_top() const { return std::min(job.request.last, ranking.active()); }
    Vertex first_top() const { return std::min(job.request.first, last_top()); }

    // Calls visit(indexed_band) for bands that cover those tops, and that each fit in `room` bytes.
    template <class Visit>
    void for_each_band(uint64_t room, const Visit& visit) {
        for_each_band_between(first_top(), last_top(), room, 1, visit);
    }

    // The same for the active ranks after those tops. The progress report leaves them out.
    template <class Visit>
    void for_each_later_band(uint64_t room, const Visit& visit) {
        for_each_band_between(last_top(), ranking.active(), room, 0, visit);
    }

private:
    template <class Visit>
    void for_each_band_between(Vertex first, Vertex last, uint64_t room, double whole, const Visit& visit) {
        constexpr double kFractionIndexing = 0.1;
        for (Vertex rank = first; rank < last;) {
            if (job.outcome.bands > 0) return_freed_memory();
            ++job.outcome.bands;
            const Band band = bands.next(rank, last, room);
            const double fraction = whole * bands.fraction_of(band, first, last);
            job.team.expect(kFractionIndexing * fraction);
            Index index(job, ranking, band);
            visit(IndexedBand{index, left_after(room, band.bytes), (1 - kFractionIndexing) * fraction});
            rank = band.last();
        }
    }
};
