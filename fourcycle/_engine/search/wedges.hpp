// Gathers wedges. A wedge is stored as its top, so gathering the wedges through one middle is a copy of
// a prefix of its list.
//
// A *batch* first notes the pieces of all the lists that several endpoints need. Then, one *segment* at a
// time, it copies those pieces. That loop has no branch that depends on a list, and it can prefetch exactly
// what it will read.
#pragma once

#include "ranked/families.hpp"
#include "search/noting.hpp"

FOURCYCLE_BEGIN_PATH

// What an algorithm needs to know about the wedges of an endpoint, unless it says otherwise.
struct Needs {
    using Needed = Needs;
    // A *run* for each neighbour, which is the wedges through that middle.
    static constexpr bool kRuns = false;
    static constexpr bool kSlots = false;         // The first slot of each run.
    static constexpr bool kSingleWedges = false;  // Each one, so masks are of no use.
    static constexpr bool kOwnList = false;       // The endpoint is its own first middle.
    static constexpr bool kRepeatedTops = false;  // Which tops have more than one.

    void begin(const Slice&) {}
};

// What a batch has of one endpoint: the wedges through some of its neighbours, to a *window* of the tops.
// Nearly always those are all its neighbours, and all the tops that outrank it.
struct Segment {
    Vertex y;
    Vertex twins;  // How many endpoints y stands for.
    Span window;
    Span neighbors;  // Places in its row.
    Span pieces;     // These three are places in the batch.
    Span masked;
    uint32_t first_run;
};

// Prefetches the one or two cache lines that a piece lies on.
template <class Item>
FOURCYCLE_INLINE void prefetch_piece(const Item* first) {
    prefetch(first);
    prefetch(first + kPiece - 1);
}

inline size_t full_segment(const Job& job) {
    return std::min<uint64_t>(job.plan.full_batch, job.graph.edges());
}

// A segment that is not quite full still takes a whole list, and it may have the endpoint's own.
inline size_t most_wedges_in_segment(const Job& job, const Index& index) {
    return kPiece * (full_segment(job) + 2 * divide_up(index.longest, kPiece));
}

// Likewise, a batch that is not quite full still takes a whole segment.
inline size_t most_items_in_batch(const Job& job, const Index& index) {
    return std::min(kBatch, full_segment(job)) + most_wedges_in_segment(job, index) / kPiece + 2 * kPiece;
}

template <class Needed>
class Wedges : public Batch {
public:
    const Index& index;
    const size_t full_size;    // A segment is cut once it has more pieces or neighbours than this.
    const size_t most_wedges;  // In a segment.

    // Of the segment in hand.
    Buffer<Vertex> tops;
    uint32_t size = 0;
    Buffer<uint32_t> wedges_before;  // For each piece and for the end, if there are runs.

    Wedges(const Job& job, const Index& indexed, const Families& families)
        : Batch(most_items_in_batch(job, indexed), indexed.mask_count > 0, Needed::kRuns, Needed::kSlots),
          index(indexed),
          full_size(full_segment(job)),
          most_wedges(most_wedges_in_segment(job, index)),
          tops(most_wedges + kMostLanes, Fill::anything),
          wedges_before(Needed::kRuns ? most_items_in_batch(job, index) : 0, Fill::anything),
          graph_(job.graph),
          families_(families.any() ? &families : nullptr),
          scattered_(job.plan.scattered),
          segments_(std::min<size_t>(kSegments, graph_.n) + 1, Fill::anything) {}

    // Calls visit(segment) for the endpoints from `first` up to `last`. An endpoint that has too much for
    // one segment gets visit_great(segment) instead, which must gather it by `note_alone`.
    template <class Visit, class VisitGreat>
    FOURCYCLE_INLINE void for_each(Vertex first, Vertex last, const Visit& visit,
                                   const VisitGreat& visit_great) {
        while (first < last) {
            Filled filled;
            with_noter([&](auto noter) { filled = fill(noter, first, last); });
            for (const Segment* segment = segments_.data(); segment < filled.end; ++segment) visit(*segment);
            if (filled.ends_at_great) visit_great(Segment(*filled.end));
            first = filled.next_endpoint;
        }
    }

    // Makes a batch of one segment, which starts at this neighbour and has as many as fit.
    FOURCYCLE_LOOP Segment note_alone(const Segment& endpoint, Span window, uint32_t first) {
        const Row row = graph_.row(endpoint.y);
        const Row some{row.first + first, std::min(row.size - first, full_size)};
        Segment segment{endpoint.y, endpoint.twins, window, {first, first}, {}, {}, 0};
        const auto note = [&](auto noter) {
            if (Needed::kOwnList && first == 0) noter.note_list(endpoint.y, window);
            segment.neighbors.end += noter.note_row(some, window, full_size);
            segment.pieces.end = uint32_t(noter.pieces);
            segment.masked.end = uint32_t(noter.masked);
        };
        if (window.size() < index.limit_for(index.ranks[endpoint.y])) {
            note(Noter<Needed, LookUp::narrowed>(graph_, index, *this));
        } else {
            with_noter(note);
        }
        return segment;
    }

    // Copies whole pieces. What they hold beyond the prefix is overwritten by the next one.
    FOURCYCLE_INLINE void take_in_hand(const Segment& segment) {
        const Vertex* const lists = index.tops.data();
        const uint32_t* const slots = pieces.data();
        const Vertex limit = segment.window.end;
        const size_t end = segment.pieces.end;
        Vertex* const out = tops.data();
        uint32_t* const before = wedges_before.data();
        if (segment.pieces.begin == 0 && end > 0) {
            for (size_t i = 0; i < kPiecesAhead; ++i) prefetch_piece(lists + slots[i]);
        }
        size_t copied = 0;
        for (size_t i = segment.pieces.begin; i < end; ++i) {
            prefetch_piece(lists + slots[i + kPiecesAhead]);
            if constexpr (Needed::kRuns) before[i] = uint32_t(copied);
            copied += copy_piece(lists + slots[i], out + copied, limit);
        }
        if constexpr (Needed::kRuns) before[end] = uint32_t(copied);
        size = uint32_t(copied);
    }

    // Calls visit(run, begin, end) for each run of the segment in hand, with its places in `tops`.
    template <class Visit>
    FOURCYCLE_INLINE void for_each_run(const Segment& segment, const Visit& visit) const {
        const uint32_t* const before = wedges_before.data();
        const uint32_t* const ends = &run_ends[segment.first_run];
        const size_t runs = segment.neighbors.size();
        uint32_t begin = 0;
        for (size_t run = 0; run < runs; ++run) {
            const uint32_t end = before[ends[run]];
            visit(run, begin, end);
            begin = end;
        }
    }

private:
    static constexpr size_t kSegments = 256;

    struct Filled {
        const Segment* end;
        bool ends_at_great;
        Vertex next_endpoint;
    };

    template <class Use>
    FOURCYCLE_INLINE void with_noter(const Use& use) const {
        if (!Needed::kSingleWedges && index.full_heads.data()) {
            use(Noter<Needed, LookUp::full_heads>(graph_, index, *this));
        } else if (scattered_) {
            use(Noter<Needed, LookUp::scattered>(graph_, index, *this));
        } else {
            use(Noter<Needed, LookUp::cached>(graph_, index, *this));
        }
    }

    // Notes one batch, from the endpoint y on.
    template <class Noter>
    FOURCYCLE_LOOP Filled fill(const Noter& fresh_noter, Vertex y, Vertex last) {
        Noter noter = fresh_noter;
        const Csr graph = graph_;
        const Vertex* const ranks = index.ranks;
        // An algorithm that keeps values in the slots of a whole index finds each edge's slot on the way.
        const bool visits_all = Needed::kSlots && index.is_whole;
        const size_t enough = std::min(kBatch, full_size);
        Segment* segment = segments_.data();
        const Segment* const segments_end = segment + kSegments;
        for (; y < last && noter.size() <= enough && segment < segments_end; ++y) {
            const Row row = graph.row(y);
            const Vertex limit = index.limit_for(ranks[y]);
            if ((row.size < 2) | ((limit == 0) & !visits_all)) continue;
            const Vertex twins = families_ ? families_->endpoints_of(y) : 1;
            if (twins == 0) continue;

            segment->y = y;
            segment->twins = twins;
            segment->window = {0, limit};
            segment->neighbors = {0, uint32_t(row.size)};
            segment->pieces.begin = uint32_t(noter.pieces);
            segment->masked.begin = uint32_t(noter.masked);
            segment->first_run = uint32_t(noter.runs);
            const size_t items_before = noter.pieces + noter.masked;
            const size_t full = noter.pieces + full_size;
            if (Needed::kOwnList) noter.note_list(y, {0, limit});
            if (row.size > full_size || noter.note_row(row, {0, limit}, full) < row.size)
                return {segment, true, y + 1};
            segment->pieces.end = uint32_t(noter.pieces);
            segment->masked.end = uint32_t(noter.masked);
            segment += (noter.pieces + noter.masked > items_before) | visits_all;
        }
        return {segment, false, y};
    }

    const Csr graph_;
    const Families* const families_;
    const bool scattered_;
    Buffer<Segment> segments_;
};

FOURCYCLE_END_PATH
