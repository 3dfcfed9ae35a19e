// A hub block is up to 512 consecutive tops. Each vertex gets a *mask*, with one bit for each of those
// hubs that is its superior. Most vertices have no such hub or only one, so those masks are stored once.

class Masks {
public:
    // Mask 0 is empty, and mask 1 + h has only hub h. The vertices with more hubs own the later masks.
    static constexpr uint32_t kEmptyMask = 0;
    static constexpr uint32_t kCommonMasks = 1 + kHubs;

    // The block is the tops from `first` up to `last`.
    Vertex first = 0;
    Vertex last = 0;
    Buffer<uint32_t> numbers;  // For each vertex, the number of its mask.
    Buffer<Bits> masks;

    static uint64_t least_bytes(const Csr& graph) {
        return sizeof(uint32_t) * uint64_t(graph.n) + sizeof(Bits) * kCommonMasks;
    }

    Masks(const Csr& graph, const Index& index, uint64_t bytes) : numbers(graph.n, Fill::anything) {
        const uint64_t affordable = (bytes - least_bytes(graph)) / sizeof(Bits);
        // The list of a vertex that owns a mask has at least three slots: two hubs and an end.
        const uint64_t possible = std::min(index.slots() / 3, graph.n);
        capacity_ = kCommonMasks + std::min(affordable, possible);
        masks = Buffer<Bits>(capacity_, Fill::anything);
        std::fill_n(masks.data(), kCommonMasks, Bits{});
        for (unsigned hub = 0; hub < kHubs; ++hub) set_bit(masks[1 + hub], hub);
    }

    // Moves the index on to a block, and builds its masks. Returns false if they do not fit.
    bool build(Job& job, Index& index, Vertex first_hub, Vertex last_hub, bool will_rewind) {
        first = first_hub;
        last = last_hub;
        std::atomic<uint64_t> next_number{kCommonMasks};
        const auto owners = per_worker<Buffer<Owner>>(job.team, job.plan.grain + 1, Fill::anything);
        job.sweep([&](unsigned worker, const Slice& slice) {
            if (next_number > capacity_) return;
            if (first > 0) index.skip_tops_below(first, slice, will_rewind);
            build_slice(index, slice, owners[worker].data(), next_number);
        });
        return next_number <= capacity_;
    }

private:
    // A vertex that needs a mask of its own.
    struct Owner {
        Vertex u;
        uint32_t hubs;
    };

    FOURCYCLE_INLINE static void set_bit(Bits& mask, unsigned hub) {
        reinterpret_cast<uint8_t*>(&mask)[hub / 8] |= uint8_t(1u << hub % 8);
    }

    void build_slice(const Index& index, const Slice slice, Owner* owners,
                     std::atomic<uint64_t>& next_number) {
        const Vertex first_hub = first;
        const Vertex last_hub = last;
        const Heads heads = index.heads;
        const Vertex* const tops = index.tops.data();
        uint32_t* const number_of = numbers.data();
        size_t needed = 0;
        std::fill(number_of + slice.first, number_of + slice.last, kEmptyMask);
        index.for_each_list(slice, [&](Vertex u, Head head) FOURCYCLE_LAMBDA {
            const Vertex* const list = tops + head.start;
            const uint32_t hubs = count_below(list, last_hub);
            number_of[u] = select(hubs > 0, 1 + (list[0] - first_hub), kEmptyMask);
            owners[needed] = {u, hubs};
            needed += hubs > 1;
        });

        const uint64_t first_number = next_number.fetch_add(needed);
        if (first_number + needed > capacity_) return;
        Bits* const owned = &masks[first_number];
        std::fill_n(owned, needed, Bits{});
        for (size_t i = 0; i < needed; ++i) {
            const Owner owner = owners[i];
            number_of[owner.u] = uint32_t(first_number + i);
            for (const Vertex hub : Row{tops + heads[owner.u].start, owner.hubs})
                set_bit(owned[i], hub - first_hub);
        }
    }

    uint64_t capacity_;
};

// Gathers batches of middles: the neighbours of each endpoint whose masks are not empty.
template <Needs needs>
class Middles : public Batches<Middles<needs>> {
public:
    Buffer<uint32_t> numbers;  // Of their masks.
    // These are filled as needed.
    Buffer<Vertex> vertices;
    Buffer<uint32_t> neighbors;  // Their places in the endpoint's row.
    Buffer<uint32_t> starts;     // The first slots of their lists, which start with the hubs of their masks.

    Middles(const Csr& graph, const Index& index, const Masks& masks)
        : Batches<Middles>(graph, index),
          numbers(capacity(), Fill::zeros),
          vertices(needs == Needs::middles ? capacity() : 0, Fill::zeros),
          neighbors(needs == Needs::edges ? capacity() : 0, Fill::zeros),
          starts(needs == Needs::edges ? capacity() : 0, Fill::zeros),
          masks_(masks) {}

    FOURCYCLE_INLINE size_t append(Segment& segment, Row row, size_t next) const {
        const size_t end = std::min(row.size, next + this->full_size_);
        segment.end = this->index_.scattered ? find_masks<true>(row, next, end, segment.end)
                                             : find_masks<false>(row, next, end, segment.end);
        if constexpr (needs == Needs::edges) {
            for (size_t i = segment.begin; i < segment.end; ++i)
                starts[i] = this->index_.heads[row[neighbors[i]]].start;
        }
        return end;
    }

    void take_in_hand(const Segment&) const {}

private:
    // A batch that is partly full may still take a full batch from one row.
    size_t capacity() const { return 2 * this->full_size_ + kMostLanes; }

    // Appends the middles among the entries from `next` up to `end`. Returns the new size of the batch.
    template <bool scattered>
    FOURCYCLE_INLINE uint32_t find_masks(const Row row, size_t next, size_t end, size_t size) const {
        const uint32_t* const number_of = masks_.numbers.data();
        const Bits* const masks = masks_.masks.data();
        uint32_t* const found_numbers = numbers.data();
        uint32_t* const found_neighbors = neighbors.data();
        Vertex* const found_vertices = vertices.data();
        const Vertex* const ahead = this->graph_.ahead_of(row, kLookUpsAhead);
        for (; next < end; ++next) {
            if constexpr (scattered) prefetch(number_of + ahead[next]);
            const Vertex middle = row[next];
            const uint32_t number = number_of[middle];
            prefetch(masks + number);
            found_numbers[size] = number;
            if constexpr (needs == Needs::middles) found_vertices[size] = middle;
            if constexpr (needs == Needs::edges) found_neighbors[size] = uint32_t(next);
            size += number != Masks::kEmptyMask;
        }
        return uint32_t(size);
    }

    const Masks& masks_;
};
