// Gathers wedges. A wedge is stored as its top, so gathering the wedges through one middle is a copy of
// a prefix of its list.
//
// A batch first notes the pieces of all the lists that its endpoints need. Then, one segment at a time,
// it copies those pieces. That loop has no branch that depends on a list, and it can prefetch exactly
// what it will read.

// The wedges of an endpoint through one middle. They follow those of the run before, and may be none.
// Which of the first three fields are set depends on what is needed.
struct Run {
    Vertex middle;
    uint32_t neighbor;    // The middle's place in the endpoint's row.
    uint32_t start;       // The first slot of the middle's list.
    uint32_t pieces_end;  // Where its pieces end in the batch.
};

constexpr size_t kPiecesAhead = 64;  // How far ahead the pieces of a batch are prefetched.
constexpr size_t kWedgesAhead = 32;  // Likewise the counters of a wide band.

// A batch that is not quite full still takes a whole list.
inline size_t most_pieces_in_batch(const Index& index) {
    return index.full_batch + divide_up(index.longest, kPiece);
}

inline size_t most_wedges_in_segment(const Index& index) { return kPiece * most_pieces_in_batch(index); }

// Prefetches the one or two cache lines that a piece lies on.
template <class Item>
FOURCYCLE_INLINE void prefetch_piece(const Item* first) {
    prefetch(first);
    prefetch(first + kPiece - 1);
}

template <Needs needs>
class Wedges : public Batches<Wedges<needs>> {
public:
    static constexpr bool kHasRuns = needs != Needs::tops;

    // Of the whole batch.
    Buffer<uint32_t> pieces;  // The first slot of each.
    Buffer<Run> runs;
    // Of the segment in hand.
    Buffer<Vertex> tops;
    uint32_t size = 0;
    Buffer<uint32_t> wedges_before;  // For each piece and for the end, if there are runs.

    Wedges(const Csr& graph, const Index& index)
        : Batches<Wedges>(graph, index),
          pieces(most_pieces_in_batch(index) + kPiecesAhead, Fill::zeros),
          runs(kHasRuns ? this->full_size_ + 2 + kItemsAhead : 0, Fill::zeros),
          tops(most_wedges_in_segment(index) + kPiece + kWedgesAhead, Fill::zeros),
          wedges_before(kHasRuns ? most_pieces_in_batch(index) + 2 : 0, Fill::anything) {}

    FOURCYCLE_INLINE size_t append(Segment& segment, Row row, size_t next) const {
        return this->index_.scattered ? note_pieces<true>(segment, row, next)
                                      : note_pieces<false>(segment, row, next);
    }

    // Copies whole pieces. What they hold beyond the prefix is overwritten by the next one.
    FOURCYCLE_INLINE void take_in_hand(const Segment& segment) {
        const Vertex* const lists = this->index_.tops.data();
        const uint32_t* const slots = pieces.data();
        const Vertex limit = segment.limit;
        const size_t end = segment.end;
        Vertex* const out = tops.data();
        uint32_t* const before = wedges_before.data();
        if (segment.begin == 0) {
            for (size_t i = 0; i < kPiecesAhead; ++i) prefetch_piece(lists + slots[i]);
        }
        size_t copied = 0;
        for (size_t i = segment.begin; i < end; ++i) {
            prefetch_piece(lists + slots[i + kPiecesAhead]);
            if constexpr (kHasRuns) before[i] = uint32_t(copied);
            copied += copy_piece(lists + slots[i], out + copied, limit);
        }
        if constexpr (kHasRuns) before[end] = uint32_t(copied);
        size = uint32_t(copied);
    }

    // Calls visit(run, begin, end) for each run of the segment in hand, with its places in `tops`.
    template <class Visit>
    FOURCYCLE_INLINE void for_each_run(const Segment& segment, const Visit& visit) const {
        const uint32_t* const before = wedges_before.data();
        const Run* const last = &runs[segment.runs_end];
        uint32_t begin = 0;
        for (const Run* run = &runs[segment.runs_begin]; run < last; ++run) {
            const uint32_t end = before[run->pieces_end];
            visit(run, begin, end);
            begin = end;
        }
    }

private:
    template <bool scattered>
    FOURCYCLE_INLINE size_t note_pieces(Segment& segment, Row row, size_t next) const {
        const Heads heads = this->index_.heads;
        const Vertex* const ahead = this->graph_.ahead_of(row, kLookUpsAhead);
        const size_t full_size = this->full_size_;
        uint32_t* const slots = pieces.data();
        Run* run = runs.data() + segment.runs_end;
        size_t noted = segment.end;
        for (; next < row.size && noted <= full_size; ++next) {
            if constexpr (scattered) prefetch(heads.address(ahead[next]));
            const Vertex middle = row[next];
            Head head = heads[middle];
            write_piece_slots(head.start, slots + noted);
            if (head.pieces > kPiecesAtOnce) head.pieces = note_long_list(head, segment.limit, slots + noted);
            noted += head.pieces;
            if constexpr (kHasRuns) {
                if constexpr (needs == Needs::middles) run->middle = middle;
                if constexpr (needs == Needs::edges) run->neighbor = uint32_t(next);
                if constexpr (needs == Needs::edges) run->start = head.start;
                run->pieces_end = uint32_t(noted);
                run += head.pieces > 0;
            }
        }
        segment.end = uint32_t(noted);
        segment.runs_end = uint32_t(run - runs.data());
        return next;
    }

    // Returns the number of its pieces.
    FOURCYCLE_INLINE uint32_t note_long_list(Head head, Vertex limit, uint32_t* slots) const {
        if (head.pieces == Heads::kManyPieces) {
            head.pieces = uint32_t(divide_up(count_below(&this->index_.tops[head.start], limit), kPiece));
        }
        for (uint32_t i = kPiecesAtOnce; i < head.pieces; i += kPiecesAtOnce) {
            write_piece_slots(head.start + i * kPiece, slots + i);
        }
        return head.pieces;
    }
};
