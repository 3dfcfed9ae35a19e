// The total: each cycle is found once, from the endpoint opposite its top.

struct alignas(kCacheLine) TotalLedger : public LedgerDefaults {
    static constexpr Needs kNeeds = Needs::tops;
    static constexpr bool kNeedsOnlyCycles = true;

    Total total;

    explicit TotalLedger(const Job& job) : total(job.new_total()) {}

    FOURCYCLE_INLINE void credit_cycles(const Segment& segment, uint64_t cycles) {
        total.add(segment.twins * cycles);
    }

    template <class Endpoint>
    FOURCYCLE_INLINE void credit_walk(const Endpoint& endpoint) {
        credit_cycles(endpoint.segment, endpoint.cycles);
    }

    FOURCYCLE_INLINE void credit_block(const HubEndpoint<kNeeds>& endpoint) {
        if (endpoint.planes.depth() > kCheapPlanes) endpoint.planes.trim();
        if (endpoint.planes.depth() > 1) credit_cycles(endpoint.segment, endpoint.planes.cycles());
    }
};

inline void count_total(RankedGraph& graph) {
    Job& job = graph.job;
    auto ledgers = per_worker<TotalLedger>(job.team, job);
    const Families families(job, graph.ranking);
    for_inner_cycles(job, graph.ranking, families, [&](unsigned worker, const InnerCycles& inner) {
        ledgers[worker].total.add(inner.total());
    });
    graph.for_each_band(job.plan.room,
                        [&](const IndexedBand& band) { search_wedges(graph, band, families, ledgers); });
    for (const TotalLedger& ledger : ledgers) job.outcome.total.add(ledger.total);
}
