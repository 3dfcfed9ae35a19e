// Counts the wedges to the hubs of one block. The sum of the masks of an endpoint's neighbours holds
// the counters of all 512 hubs, so the cost follows the endpoint's degree and not its wedges.

// An endpoint whose masks have all been added. A hub block hands this to a ledger.
template <Needs needs>
struct HubEndpoint {
    const Segment& segment;
    Planes& planes;  // The ledger may change them.
    const Masks& block;
    const Middles<needs>& middles;
    Middles<needs>& spare;

    // Calls visit(middles, part) for each segment of the endpoint, with the batch that it lies in.
    template <class Visit>
    FOURCYCLE_INLINE void for_each_segment(const Visit& visit) const {
        middles.revisit(segment, Wanted{0, block.first, block.last}, spare, visit);
    }
};

// Each worker has its own. See search.inl for what a ledger is.
template <class Ledger>
class HubCounter {
public:
    HubCounter(const Csr& graph, const Index& index, const Masks& block)
        : block_(block), middles_(graph, index, block), spare_(graph, index, block) {}

    void count(const Slice& slice, Ledger& ledger, const Families* families) {
        Wanted wanted{Ledger::kLeastWedges, block_.first, block_.last};
        wanted.families = families;
        middles_.for_each(slice.first, slice.last, wanted, [&](const Segment& segment) FOURCYCLE_LAMBDA {
            if (segment.is_first) planes_.clear();
            planes_.add(block_.masks.data(), &middles_.numbers[segment.begin], segment.size());
            if (!segment.is_last) return;
            // An endpoint that is itself one of the hubs has wedges only to those that outrank it.
            if (segment.limit < wanted.last_top) planes_.keep_first(segment.limit - wanted.first_top);
            ledger.credit_block(HubEndpoint<kNeeds>{segment, planes_, block_, middles_, spare_});
        });
        ledger.end_block_slice(block_);
    }

private:
    static constexpr Needs kNeeds = Ledger::kNeeds;

    Planes planes_;
    const Masks& block_;
    Middles<kNeeds> middles_;
    Middles<kNeeds> spare_;
};
