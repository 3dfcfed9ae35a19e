// The total: each cycle is found once, from the endpoint opposite its top.
#pragma once

#include "counts/inner_cycles.hpp"
#include "ranked/graph.hpp"
#include "search/walk.hpp"

FOURCYCLE_BEGIN_PATH

struct alignas(kCacheLine) TotalLedger : public Needs {
    Total total;

    template <class Endpoint>
    FOURCYCLE_INLINE void credit(const Endpoint& endpoint) {
        total += endpoint.segment.twins * endpoint.cycles;
    }
};

inline void count_total(RankedGraph& graph) {
    Job& job = graph.job;
    auto ledgers = per_worker<TotalLedger>(job.team);
    const Families families(job, graph.ranking);
    for_inner_cycles(job, graph.ranking, families, [&](unsigned worker, const InnerCycles& inner) {
        ledgers[worker].total += inner.total();
    });
    graph.for_each_band([&](const Index& index, double fraction) {
        job.team.expect(fraction);
        search_wedges(job, index, families, ledgers);
    });
    for (const TotalLedger& ledger : ledgers) job.outcome.total += ledger.total;
}

FOURCYCLE_END_PATH
