// Counts the 4-cycles of each kind, where an edge has one or both of two *ways*: signs, or directions.
//
// An entry's *label* has a bit for each way of its edge. The ways of a wedge's two edges give it a *lane*,
// and the lanes of a cycle's two wedges give its kind. So a top only counts each end's wedges in each lane.
#pragma once

#include <array>

#include "events/graphs.hpp"
#include "ordered/wedges.hpp"

namespace fourcycle {

// The ways are positive and negative. The kinds are balanced and unbalanced.
struct Signs {
    static constexpr unsigned kLanes = 2;
    static constexpr unsigned kKinds = 2;
    static constexpr bool kHasDirections = false;

    static constexpr unsigned lane_of(unsigned first_way, unsigned second_way) {
        return first_way ^ second_way;
    }
    static constexpr unsigned kind_of(unsigned lane, unsigned other) { return lane ^ other; }
};

// The ways are out of the row's vertex, and into it.
struct Directions {
    static constexpr unsigned kLanes = 4;
    static constexpr unsigned kKinds = 4;
    static constexpr bool kHasDirections = true;

    enum Lane { kAway, kSink, kSource, kBack };
    enum Kind { kRing, kBifan, kBiparallel, kFeedforward };

    static constexpr unsigned lane_of(unsigned first_way, unsigned second_way) {
        return 2 * first_way + second_way;
    }
    static constexpr unsigned kind_of(unsigned lane, unsigned other) {
        const bool is_path = lane == kAway || lane == kBack;
        if (is_path != (other == kAway || other == kBack)) return kFeedforward;
        if (is_path) return lane == other ? kBiparallel : kRing;
        return lane == other ? kBifan : kBiparallel;
    }
};

// The wedges in each lane, packed so that one addition serves them all.
template <class Ways, class Counter>
struct LaneCounts {
    static constexpr size_t kBytes = Ways::kLanes * sizeof(Counter);
    static constexpr unsigned kBits = 8 * sizeof(Counter);
    using Word =
        std::conditional_t<kBytes == 2, uint16_t, std::conditional_t<kBytes == 4, uint32_t, uint64_t>>;
    static constexpr unsigned kPerWord = sizeof(Word) / sizeof(Counter);

    Word words[kBytes / sizeof(Word)] = {};

    // Those of one wedge, for each two labels.
    static constexpr std::array<LaneCounts, 16> of_wedges() {
        std::array<LaneCounts, 16> table{};
        for (unsigned labels = 0; labels < 16; ++labels) {
            for (unsigned ways = 0; ways < 4; ++ways) {
                const unsigned lane = Ways::lane_of(ways / 2, ways % 2);
                const Word is_there = (labels / 4 >> ways / 2) & (labels % 4 >> ways % 2) & 1;
                table[labels].words[lane / kPerWord] |= Word(is_there << lane % kPerWord * kBits);
            }
        }
        return table;
    }

    // Lanes of every width lie in the same zeroed bytes.
    FOURCYCLE_INLINE static LaneCounts load(const char* cells, Vertex end) {
        LaneCounts lanes;
        std::memcpy(lanes.words, cells + end * kBytes, kBytes);
        return lanes;
    }
    FOURCYCLE_INLINE void store(char* cells, Vertex end) const {
        std::memcpy(cells + end * kBytes, words, kBytes);
    }

    FOURCYCLE_INLINE uint64_t operator[](unsigned lane) const {
        return Counter(words[lane / kPerWord] >> lane % kPerWord * kBits);
    }
    FOURCYCLE_INLINE bool is_empty() const { return (words[0] | words[std::size(words) - 1]) == 0; }
    FOURCYCLE_INLINE LaneCounts operator+(LaneCounts other) const {
        for (size_t i = 0; i < std::size(words); ++i) other.words[i] += words[i];
        return other;
    }

    // Adds twice the pairs of these wedges to their kinds.
    FOURCYCLE_INLINE void add_twice_pairs(uint64_t* kinds) const {
        FOURCYCLE_UNROLL
        for (unsigned lane = 0; lane < Ways::kLanes; ++lane) {
            kinds[Ways::kind_of(lane, lane)] += (*this)[lane] * ((*this)[lane] - 1);
            FOURCYCLE_UNROLL
            for (unsigned other = 0; other < lane; ++other)
                kinds[Ways::kind_of(lane, other)] += 2 * (*this)[lane] * (*this)[other];
        }
    }
};

template <class Ways>
constexpr uint8_t from_other_end(uint8_t label) {
    return Ways::kHasDirections ? uint8_t(label % 2 * 2 + label / 2) : label;
}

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

    KindCounter(const PairGraph& graph, const uint8_t* labels)
        : graph_(graph),
          labels_(labels),
          cells_(size_t(graph.n) * LaneCounts<Ways, uint32_t>::kBytes, Fill::zeros),
          ends_(size_t(graph.n) + 1, Fill::anything) {}

    // Most tops have few middles, and then the cells are small enough to stay in the cache.
    void count(Vertex top, Tally<uint64_t>* credits) {
        const size_t middles = graph_.inferiors(top).size;
        if (middles > UINT16_MAX) {
            count_in<LaneCounts<Ways, uint32_t>>(top, credits);
        } else if (middles > UINT8_MAX) {
            count_in<LaneCounts<Ways, uint16_t>>(top, credits);
        } else if (middles > 0) {
            count_in<LaneCounts<Ways, uint8_t>>(top, credits);
        }
    }

    // A wedge that is in several lanes was paired with itself. This takes off those of one middle.
    void forget_own_pairs(Vertex middle) {
        static constexpr auto kWedges = LaneCounts<Ways, uint8_t>::of_wedges();
        uint64_t ends[4] = {};  // So far, with each label.
        uint64_t wedges[16] = {};
        const OrderedGraph::Head head = graph_.heads[middle];
        for (uint32_t entry = head.inferiors; graph_.rows[entry] != kEndOfList; ++entry) {
            uint64_t* const from_top = wedges + 4 * from_other_end<Ways>(labels_[entry]);
            for (unsigned label = 1; label < 4 && entry >= head.superiors; ++label)
                from_top[label] += ends[label];
            ++ends[labels_[entry]];
        }
        for (const unsigned labels : {7, 11, 13, 14, 15}) {
            uint64_t twice[Ways::kKinds] = {};
            kWedges[labels].add_twice_pairs(twice);
            for (unsigned kind = 0; kind < Ways::kKinds; ++kind)
                totals[kind] -= twice[kind] / 2 * wedges[labels];
        }
    }

private:
    template <class Cell>
    FOURCYCLE_LOOP void count_in(Vertex top, Tally<uint64_t>* credits) {
        static constexpr auto kWedges = Cell::of_wedges();
        char* const cells = cells_.data();
        const uint8_t* const labels = labels_;
        Vertex* const ends = ends_.data();
        size_t size = 0;
        for_each_wedge(graph_, top, [&](size_t first_entry, Vertex) FOURCYCLE_LAMBDA {
            prefetch_ahead(graph_, first_entry, top, labels);
            return [&, wedges = &kWedges[4 * labels[first_entry]]](size_t entry, Vertex end)
                       FOURCYCLE_LAMBDA {
                           const Cell before = Cell::load(cells, end), wedge = wedges[labels[entry]];
                           (before + wedge).store(cells, end);
                           ends[size] = end;
                           size += before.is_empty() & (Ways::kHasDirections || !wedge.is_empty());
                       };
        });
        if (credits) credits->with_adder([&](const auto add) { credit_wedges<Cell>(top, add); });
        uint64_t twice[Ways::kKinds] = {};
        for (const Vertex end : Row{ends, size}) {
            Cell::load(cells, end).add_twice_pairs(twice);
            Cell().store(cells, end);
        }
        for (unsigned kind = 0; kind < Ways::kKinds; ++kind) totals[kind] += twice[kind] / 2;
    }

    template <class Cell, class Add>
    FOURCYCLE_LOOP void credit_wedges(Vertex top, const Add add) const {
        static constexpr auto kWedges = Cell::of_wedges();
        const auto credit = [&](size_t entry, unsigned way, const uint64_t* kinds) FOURCYCLE_LAMBDA {
            const size_t place = place_of<Ways>(graph_.runs, graph_.runs_at[entry], way);
            for (unsigned kind = 0; kind < Ways::kKinds; ++kind) add(place + kind, kinds[kind]);
        };
        for_each_wedge(graph_, top, [&](size_t first_entry, Vertex middle) FOURCYCLE_LAMBDA {
            return [&, first_entry, middle](size_t entry, Vertex end) FOURCYCLE_LAMBDA {
                const Cell all = Cell::load(cells_.data(), end),
                           own = kWedges[4 * labels_[first_entry] + labels_[entry]];
                if (std::memcmp(all.words, own.words, sizeof all) == 0) return;
                for (unsigned firsts = labels_[first_entry]; firsts; firsts &= firsts - 1) {
                    for (unsigned seconds = labels_[entry]; seconds; seconds &= seconds - 1) {
                        const unsigned first_way = lowest_bit(firsts), second_way = lowest_bit(seconds);
                        uint64_t kinds[Ways::kKinds] = {};
                        for (unsigned other = 0; other < Ways::kLanes; ++other)
                            kinds[kKindOf[Ways::lane_of(first_way, second_way)][other]] +=
                                all[other] - own[other];
                        credit(first_entry, !first_way, kinds);
                        credit(entry, second_way ^ (end < middle), kinds);
                    }
                }
            };
        });
    }

    static constexpr auto kKindOf = [] {
        std::array<std::array<uint8_t, Ways::kLanes>, Ways::kLanes> table{};
        for (unsigned i = 0; i < Ways::kLanes * Ways::kLanes; ++i)
            table[i / Ways::kLanes][i % Ways::kLanes] =
                uint8_t(Ways::kind_of(i / Ways::kLanes, i % Ways::kLanes));
        return table;
    }();

    const PairGraph& graph_;
    const uint8_t* const labels_;
    Buffer<char> cells_;
    Buffer<Vertex> ends_;
};

// `of_runs` has each edge's label as seen from its lower end, and way_of(row) gives the way of one event.
template <class Ways, class WayOf>
std::vector<Total> count_kinds(const PairGraph& graph, Team& team, const uint8_t* of_runs,
                               const WayOf& way_of, uint32_t table_rows, RowCounts out) {
    const Buffer<uint8_t> labels(graph.entries(), Fill::anything);
    for_each_vertex(graph, team, [&](unsigned, Vertex v) {
        const uint32_t superiors = graph.heads[v].superiors, last = graph.heads[v + 1].inferiors;
        for (uint32_t entry = graph.heads[v].inferiors; entry < last; ++entry) {
            const uint8_t label = of_runs[graph.runs_at[entry]];
            labels[entry] = select(entry < superiors, from_other_end<Ways>(label), label);
        }
    });
    const bool has_both_ways = std::find(of_runs, of_runs + graph.runs.size, 3) != of_runs + graph.runs.size;
    Credits<> credits(out.counts ? size_t(Ways::kKinds) * graph.runs.events() : 0, team, out.copy_room);
    auto counters = per_worker<KindCounter<Ways>>(team, graph, labels.data());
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
