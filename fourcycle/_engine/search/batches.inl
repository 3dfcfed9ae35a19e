// A batch holds what many endpoints need, copied into one flat array before any of it is used. The loops
// over it then know their lengths early, so a missed branch costs a few cycles and not a wait for memory.

// What an algorithm needs to know about the wedges of an endpoint.
enum class Needs {
    tops,
    middles,  // Also the vertex that each wedge goes through.
    edges,    // Also the entry of each wedge's first edge, and the slot of its second.
};

// The items of one endpoint in a batch. A long row continues in the next batch.
struct Segment {
    Vertex y;
    Vertex limit;  // The tops that outrank y are below this.
    Vertex twins;  // How many endpoints y stands for.
    uint32_t begin;
    uint32_t end;
    uint32_t runs_begin;  // Only batches of wedges have runs.
    uint32_t runs_end;
    bool is_first;
    bool is_last;

    uint32_t size() const { return end - begin; }
    bool is_whole() const { return is_first & is_last; }
};

// Which endpoints to gather.
struct Wanted {
    uint32_t least_items;  // Those with fewer are left out.
    Vertex first_top = 0;  // So are those that no top from `first_top` up to `last_top` outranks,
    Vertex last_top = kEndOfList;
    Vertex greatest_limit = kEndOfList;  // those that more tops than this outrank,
    const Families* families = nullptr;  // and the younger twins of these.
};

constexpr size_t kItemsAhead = 12;  // How far ahead the loops over a batch prefetch.

// Calls step(i) for each i below `size`. Compilers do not unroll such short steps by themselves.
template <size_t at_once, class Step>
FOURCYCLE_INLINE void for_each_unrolled(size_t size, const Step& step) {
    size_t i = 0;
    for (; i + at_once <= size; i += at_once) {
        for (size_t j = 0; j < at_once; ++j) step(i + j);
    }
    for (; i < size; ++i) step(i);
}

// The base of each kind of batch. `Batch::append(segment, row, next)` adds the items for the row's
// entries from `next` on, until the batch is full. It moves `segment.end`, and returns the next entry.
// `Batch::take_in_hand(segment)` is called before each segment is visited.
template <class Batch>
class Batches {
public:
    Batches(const Csr& graph, const Index& index)
        : graph_(graph),
          index_(index),
          full_size_(index.full_batch),
          segments_(std::min<size_t>(kSegments, graph.n) + 1, Fill::anything) {}

    // Calls visit(segment) for the endpoints from `first` up to `last`.
    template <class Visit>
    FOURCYCLE_INLINE void for_each(Vertex first, Vertex last, Wanted wanted, const Visit& visit) {
        Cursor cursor{first, 0};
        while (cursor.y < last) {
            // One row can be long enough to keep Ctrl-C waiting.
            const bool is_inside_row = cursor.next > 0;
            if (is_inside_row && index_.team.stopping()) return;
            const Segment* const end = fill(cursor, last, wanted);
            for (const Segment* segment = segments_.data(); segment < end; ++segment) {
                static_cast<Batch*>(this)->take_in_hand(*segment);
                visit(*segment);
            }
        }
    }

    // Calls visit(batch, segment) for each segment of the endpoint whose last segment this is.
    // If it spans several batches, they are gathered again in `spare`.
    template <class Visit>
    FOURCYCLE_INLINE void revisit(const Segment& last, Wanted wanted, Batch& spare,
                                  const Visit& visit) const {
        if (last.is_whole()) {
            visit(static_cast<const Batch&>(*this), last);
        } else {
            spare.for_each(last.y, last.y + 1, wanted,
                           [&](const Segment& segment) { visit(spare, segment); });
        }
    }

protected:
    const Csr graph_;
    const Index& index_;
    const size_t full_size_;

private:
    static constexpr size_t kSegments = 256;

    struct Cursor {
        Vertex y;
        size_t next;  // The entry of its row.
    };

    // Gathers one batch from the cursor on, and moves the cursor. Returns the end of its segments.
    FOURCYCLE_LOOP const Segment* fill(Cursor& cursor, Vertex last, const Wanted wanted) {
        const Csr graph = graph_;
        const Vertex* const ranks = index_.ranks;
        Segment* segment = segments_.data();
        const Segment* const segments_end = segment + kSegments;
        uint32_t size = 0;
        uint32_t runs = 0;
        Vertex y = cursor.y;
        size_t next = cursor.next;
        const size_t enough = std::min(kBatch, full_size_ / 2);
        for (; y < last && size <= enough && segment < segments_end; ++y) {
            const Row row = graph.row(y);
            const Vertex limit = std::min(index_.limit_for(ranks[y]), wanted.last_top);
            if ((row.size < 2) | (limit <= wanted.first_top) | (limit > wanted.greatest_limit)) continue;
            const Vertex twins = wanted.families ? wanted.families->endpoints_of(y) : 1;
            if (twins == 0) continue;

            Segment gathered{y, limit, twins, size, size, runs, runs, next == 0, true};
            next = static_cast<Batch*>(this)->append(gathered, row, next);
            if (next < row.size) {
                gathered.is_last = false;
                *segment++ = gathered;
                break;
            }
            next = 0;
            const bool is_kept = (gathered.size() >= wanted.least_items) | !gathered.is_first;
            *segment = gathered;
            segment += is_kept;
            size = is_kept ? gathered.end : size;
            runs = is_kept ? gathered.runs_end : runs;
        }
        cursor = {y, next};
        return segment;
    }

    Buffer<Segment> segments_;
};
