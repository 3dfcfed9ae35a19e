// The triangles at each vertex, which square clustering needs. A wedge whose top is adjacent to its
// endpoint closes one. So each triangle is found from both of its lower corners, and its top is met twice.

class alignas(kCacheLine) TriangleLedger : public LedgerDefaults {
public:
    static constexpr Needs kNeeds = Needs::tops;
    static constexpr uint32_t kLeastWedges = 1;

    VertexCredits credits;

    TriangleLedger(const Index& index, Tally<uint64_t> tally) : credits(tally, index.band), index_(index) {}

    template <class Endpoint>
    FOURCYCLE_INLINE void credit_walk(const Endpoint& endpoint) {
        credit(endpoint.segment, endpoint.counters, 0);
    }

    void credit_block(const HubEndpoint<kNeeds>& endpoint) {
        if (endpoint.block.numbers[endpoint.segment.y] == Masks::kEmptyMask) return;
        endpoint.planes.trim();
        if (endpoint.planes.depth() == 0) return;
        uint32_t counters[kHubs];
        endpoint.planes.expand(counters);
        credit(endpoint.segment, counters, endpoint.block.first);
    }

private:
    // `counters` starts with that of `first_top`.
    template <class Counter>
    FOURCYCLE_INLINE void credit(const Segment& endpoint, const Counter* counters, Vertex first_top) {
        uint64_t triangles = 0;
        for (const Vertex* top = index_.list(endpoint.y); *top < endpoint.limit; ++top) {
            const uint32_t closed = counters[*top - first_top];
            triangles += closed;
            credits.doubled_by_top[*top] += closed;
        }
        credits.by_vertex.add(endpoint.y, triangles);
    }

    const Index& index_;
};
