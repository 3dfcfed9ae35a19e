// Counts the 4-cycles of each kind. A top only has to count each end's wedges in each lane.
#pragma once

#include "events/graphs.hpp"
#include "events/lane_counters.hpp"
#include "ordered/wedges.hpp"

namespace fourcycle {

// The rows again, with an entry for each way of each edge. It holds the place of the counter of a wedge that
// ends with that way, before the flip: the vertex times the lanes, plus the way.
template <class Ways>
struct WayGraph : OrderedGraph {
    Buffer<uint8_t> labels;  // For each entry of the graph of pairs.

    Vertex first_heavy = 0;  // The vertices before this have so few neighbours that a byte counts them.

    // `of_runs` has each edge's label as seen from its lower end.
    WayGraph(const PairGraph& pairs, const uint8_t* of_runs, Team& team)
        : labels(pairs.entries(), Fill::anything) {
        n = pairs.n;
        while (first_heavy < n && pairs.degree(first_heavy) <= UINT8_MAX) ++first_heavy;
        heads = Buffer<Head>(size_t(n) + 1, Fill::zeros);
        for_each_vertex(pairs, team, [&](unsigned, Vertex v) {
            const Head head = pairs.heads[v];
            uint32_t ways = 0;
            for (uint32_t entry = head.inferiors, last = entry + pairs.degree(v); entry < last; ++entry) {
                const uint8_t label = of_runs[pairs.runs_at[entry]];
                labels[entry] = select(entry < head.superiors, from_other_end<Ways>(label), label);
                ways += label % 2 + label / 2;
            }
            heads[v].inferiors = ways;
        });
        lay_out();
        for_each_vertex(pairs, team, [&](unsigned, Vertex v) {
            Vertex* next = &rows[heads[v].inferiors];
            const uint8_t* label = &labels[pairs.heads[v].inferiors];
            for (const Vertex u : pairs.row(v)) {
                const unsigned ways = *label++;
                *next = u * Ways::kLanes;
                *(next += ways % 2) = u * Ways::kLanes + 1;
                next += ways / 2;
            }
            *next = UINT32_MAX;
        });
    }
};

// Where the credits of one way of an edge are. The way is as seen from its lower end.
template <class Ways>
FOURCYCLE_INLINE size_t place_of(const Runs& runs, size_t run, unsigned way) {
    return Ways::kKinds * size_t(Ways::kHasDirections && way ? runs.starts[run + 1] - 1 : runs.starts[run]);
}

// Each worker has its own.
template <class Ways>
class alignas(kCacheLine) KindCounter {
public:
    Total totals[Ways::kKinds];

    KindCounter(const PairGraph& graph, const WayGraph<Ways>& ways)
        : graph_(graph), ways_(ways), light_({0, ways.first_heavy}), heavy_({ways.first_heavy, graph.n}) {}

    FOURCYCLE_LOOP void count(Vertex top, Tally<uint64_t>* credits) {
        const Row middles = graph_.inferiors(top);
        size_t most_wedges = 0;
        for (const Vertex middle : middles) most_wedges += ways_.degree(middle);
        light_.start(top, most_wedges);
        heavy_.start(top, most_wedges);
        const uint8_t* const labels = &ways_.labels[graph_.heads[top].inferiors];
        ways_.template for_each_row<kWholeRow>(
            middles, [&](size_t i, Vertex, const Vertex* row) FOURCYCLE_LAMBDA {
                for (unsigned firsts = labels[i]; firsts; firsts &= firsts - 1) {
                    const uint32_t flip = Ways::flip_of(lowest_bit(firsts));
                    const Vertex* const rest = light_.add(row, flip);
                    if (top > ways_.first_heavy) heavy_.add(rest, flip);
                }
            });
        if (credits) credits->with_adder([&](const auto add) { credit_wedges(top, add); });
        uint64_t twice[Ways::kKinds] = {};
        light_.finish(twice);
        heavy_.finish(twice);
        for (unsigned kind = 0; kind < Ways::kKinds; ++kind) totals[kind] += twice[kind] / 2;
    }

    // A wedge that is in several lanes was paired with itself. This takes off those of one middle.
    void forget_own_pairs(Vertex middle) {
        uint64_t ends[4] = {};  // So far, with each label.
        uint64_t wedges[4][4] = {};
        const OrderedGraph::Head head = graph_.heads[middle];
        for (uint32_t entry = head.inferiors; graph_.rows[entry] != kEndOfList; ++entry) {
            uint64_t* const from_top = wedges[from_other_end<Ways>(ways_.labels[entry])];
            for (unsigned label = 1; label < 4 && entry >= head.superiors; ++label)
                from_top[label] += ends[label];
            ++ends[ways_.labels[entry]];
        }
        for (unsigned labels = 0; ends[kBothWays] > 0 && labels < 16; ++labels) {
            uint64_t lanes[kLanes], twice[Ways::kKinds] = {};
            for (unsigned lane = 0; lane < kLanes; ++lane)
                lanes[lane] = is_in_lane<Ways>(labels / 4, labels % 4, lane);
            add_twice_pairs<Ways>(lanes, twice);
            for (unsigned kind = 0; kind < Ways::kKinds; ++kind)
                totals[kind] -= twice[kind] / 2 * wedges[labels / 4][labels % 4];
        }
    }

private:
    static constexpr unsigned kLanes = Ways::kLanes;

    template <class Add>
    FOURCYCLE_LOOP void credit_wedges(Vertex top, const Add add) const {
        const auto credit = [&](size_t entry, unsigned way, const uint64_t* kinds) FOURCYCLE_LAMBDA {
            const size_t place = place_of<Ways>(graph_.runs, graph_.runs_at[entry], way);
            for (unsigned kind = 0; kind < Ways::kKinds; ++kind) add(place + kind, kinds[kind]);
        };
        for_each_wedge(graph_, top, [&](size_t first_entry, Vertex middle) FOURCYCLE_LAMBDA {
            return [&, first_entry, middle](size_t entry, Vertex end) FOURCYCLE_LAMBDA {
                const unsigned first_label = ways_.labels[first_entry], second_label = ways_.labels[entry];
                uint64_t others[kLanes], any = 0;
                for (unsigned lane = 0; lane < kLanes; ++lane) {
                    const uint64_t all =
                        end < ways_.first_heavy ? light_.of(end)[lane] : heavy_.of(end)[lane];
                    any |= others[lane] = all - is_in_lane<Ways>(first_label, second_label, lane);
                }
                for (unsigned firsts = any ? first_label : 0; firsts; firsts &= firsts - 1) {
                    for (unsigned seconds = second_label; seconds; seconds &= seconds - 1) {
                        const unsigned first_way = lowest_bit(firsts), second_way = lowest_bit(seconds);
                        uint64_t kinds[Ways::kKinds] = {};
                        for (unsigned lane = 0; lane < kLanes; ++lane)
                            kinds[Ways::kind_of(Ways::flip_of(first_way) ^ second_way, lane)] += others[lane];
                        credit(first_entry, !first_way, kinds);
                        credit(entry, second_way ^ (end < middle), kinds);
                    }
                }
            };
        });
    }

    const PairGraph& graph_;
    const WayGraph<Ways>& ways_;
    LaneCounters<Ways, uint8_t> light_;
    LaneCounters<Ways, uint32_t> heavy_;
};

// way_of(row) gives the way of one event, as its edge's label in `of_runs` has it.
template <class Ways, class WayOf>
std::vector<Total> count_kinds(const PairGraph& graph, Team& team, const uint8_t* of_runs,
                               const WayOf& way_of, uint32_t table_rows, RowCounts out) {
    const WayGraph<Ways> ways(graph, of_runs, team);
    const bool has_both_ways =
        std::find(of_runs, of_runs + graph.runs.size, kBothWays) != of_runs + graph.runs.size;
    Credits<> credits(out.counts ? size_t(Ways::kKinds) * graph.runs.events() : 0, team, out.copy_room);
    auto counters = per_worker<KindCounter<Ways>>(team, graph, ways);
    team.expect(1);
    for_each_vertex(graph, team, [&](unsigned worker, Vertex v) {
        counters[worker].count(v, out.counts ? &credits.of(worker) : nullptr);
        if (has_both_ways) counters[worker].forget_own_pairs(v);
    });
    credits.merge(team);
    for_each_index(team, out.counts ? graph.runs.size : 0, [&](size_t run) {
        unsigned ways_seen = 0;
        for (uint32_t event = graph.runs.starts[run]; event < graph.runs.starts[run + 1]; ++event) {
            const uint32_t row = graph.runs.rows[event];
            const unsigned way = way_of(row);
            if (out.is_once && (ways_seen >> way) % 2) continue;
            ways_seen |= 1 << way;
            for (size_t kind = 0; kind < Ways::kKinds; ++kind)
                out.counts[kind * table_rows + row] = credits[place_of<Ways>(graph.runs, run, way) + kind];
        }
    });
    std::vector<Total> totals(Ways::kKinds);
    for (const KindCounter<Ways>& counter : counters) {
        for (unsigned kind = 0; kind < Ways::kKinds; ++kind) totals[kind] += counter.totals[kind];
    }
    return totals;
}

}  // namespace fourcycle
