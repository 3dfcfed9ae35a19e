// Checks the engine without Python, so that it can be cross-compiled and run under an emulator.
// Every strategy, SIMD path and mode is compared with counts from the definition.
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <random>
#include <tuple>
#include <vector>

#include "engine.hpp"
#include "events/motifs.hpp"
#include "events/rings.hpp"
#include "events/temporal.hpp"
#include "lengths/lengths.hpp"

using namespace fourcycle;

namespace {

struct Entry {
    Vertex neighbor;
    uint64_t cycles;
};
using Rows = std::vector<std::vector<Entry>>;

void add_edge(Rows& rows, Vertex u, Vertex v, uint64_t cycles) {
    rows[u].push_back({v, cycles});
    rows[v].push_back({u, cycles});
}

// An edge u-v has a cycle for each other path v-y-x-u.
void count_by_definition(Rows& rows) {
    for (Vertex u = 0; u < rows.size(); ++u) {
        std::vector<uint64_t> common(rows.size());
        for (const Entry& x : rows[u])
            for (const Entry& y : rows[x.neighbor]) ++common[y.neighbor];
        for (Entry& v : rows[u])
            for (const Entry& y : rows[v.neighbor])
                if (y.neighbor != u) v.cycles += common[y.neighbor] - 1;
    }
}

// A skewed graph with shuffled rows.
Rows random_graph(Vertex n, double density, std::mt19937& random) {
    std::uniform_real_distribution<double> uniform;
    std::vector<double> weight(n);
    for (double& w : weight) w = density / std::sqrt(uniform(random) + 1e-3);
    Rows rows(n);
    for (Vertex u = 0; u < n; ++u)
        for (Vertex v = 0; v < u; ++v)
            if (uniform(random) < weight[u] * weight[v]) add_edge(rows, u, v, 0);
    for (auto& row : rows) std::shuffle(row.begin(), row.end(), random);
    count_by_definition(rows);
    return rows;
}

// Each vertex becomes three twins. Those of every other vertex are joined to each other.
Rows with_twins(const Rows& originals) {
    constexpr Vertex kTwins = 3;
    const auto are_adjacent = [&](Vertex a, Vertex b) {
        const auto is_b = [b](const Entry& entry) { return entry.neighbor == b; };
        return a == b ? a % 2 == 0 : std::any_of(originals[a].begin(), originals[a].end(), is_b);
    };
    Rows rows(kTwins * originals.size());
    for (Vertex u = 0; u < rows.size(); ++u)
        for (Vertex v = 0; v < u; ++v)
            if (are_adjacent(u / kTwins, v / kTwins)) add_edge(rows, u, v, 0);
    count_by_definition(rows);
    return rows;
}

Rows complete_bipartite(Vertex a, Vertex b) {
    Rows rows(a + b);
    const uint64_t cycles = uint64_t(a - 1) * (b - 1);
    for (Vertex u = 0; u < a; ++u)
        for (Vertex v = a; v < a + b; ++v) add_edge(rows, u, v, cycles);
    return rows;
}

std::vector<uint64_t> expected_counts(const Rows& rows, Mode mode) {
    std::vector<uint64_t> per_vertex, per_edge;
    uint64_t sum = 0;
    for (Vertex u = 0; u < rows.size(); ++u) {
        uint64_t twice = 0;
        for (const Entry& v : rows[u]) {
            twice += v.cycles;
            if (u < v.neighbor) per_edge.push_back(v.cycles);
        }
        per_vertex.push_back(twice / 2);
        sum += twice;
    }
    return mode == Mode::vertex ? per_vertex : mode == Mode::edge ? per_edge : std::vector<uint64_t>{sum / 8};
}

#ifdef FOURCYCLE_EMULATED_AVX512
const std::vector<const Kernels*> paths{&kPortableKernels, &kAvx2Kernels, &kAvx512Kernels};
#else
const std::vector<const Kernels*> paths = usable_paths();
#endif

unsigned runs = 0;

// Each makes a small graph take some of the paths of a large one.
void revise(Plan& plan, unsigned variant, bool has_wide_offsets) {
    plan.hubs_per_mask = variant % 2 * 3;
    plan.mask_room = UINT32_MAX;
    plan.copy_room = plan.threads == 3 ? 0 : UINT32_MAX;
    plan.scattered = has_wide_offsets;
    if (has_wide_offsets) plan.most_packed_slots = 0;
    if (variant / 2 == 1) {
        plan.near_tops = variant % 2 ? kHubs : 32;
        plan.full_batch = 100;
    } else if (variant / 2 == 2) {
        plan.band_room = 60'000;
        plan.credit_place = CreditPlace::buffer;
        plan.wide_counts = has_wide_offsets;
    }
}

void check(const Counting& counting, unsigned variant, const std::vector<uint64_t>& expected) {
    std::vector<uint64_t> found(expected.size());
    Kept kept;
    const Outcome outcome = counting.run({found.data()}, kept);
    if (counting.mode == Mode::total) found[0] = outcome.total.low;
    ++runs;
    if (found == expected) return;
    std::printf("wrong counts: n %u, mode %d, path %s, strategy %d, %u threads, variant %u\n",
                counting.request.graph.n, int(counting.mode), counting.path->name,
                int(counting.plan.strategy), counting.plan.threads, variant);
    std::exit(1);
}

// The other kernels have operations of their own. Each path must agree with the portable one.
void check_other_kernels(const Request& request, const std::vector<uint64_t>& per_edge) {
    std::vector<uint64_t> first_wings, first_induced;
    for (const Kernels* path : paths) {
        Counting counting{Mode::edge, path, request};
        counting.choose_plan(Strategy::ranked);
        Kept kept;
        std::vector<uint64_t> induced = per_edge, wings = per_edge;
        counting.remove_chorded({induced.data()}, kept);
        counting.peel_wings({wings.data()}, kept, std::vector<uint8_t>(wings.size(), 1).data(), 0,
                            UINT32_MAX);
        if (path == paths[0]) std::tie(first_wings, first_induced) = std::tie(wings, induced);
        if (wings == first_wings && induced == first_induced) continue;
        std::printf("other wings or induced cycles: n %u, path %s\n", request.graph.n, path->name);
        std::exit(1);
    }
}

void check_graph(const Rows& rows, bool wide, std::initializer_list<Strategy> strategies) {
    std::vector<Vertex> neighbors;
    std::vector<uint64_t> offsets{0};
    for (const auto& row : rows) {
        for (const Entry& entry : row) neighbors.push_back(entry.neighbor);
        offsets.push_back(neighbors.size());
    }
    const std::vector<uint32_t> narrow(offsets.begin(), offsets.end());
    Request request;
    request.graph = {Vertex(rows.size()), narrow.data(), wide, neighbors.data()};
    if (wide) request.graph.offsets = offsets.data();
    check_other_kernels(request, expected_counts(rows, Mode::edge));

    for (const Mode mode : {Mode::total, Mode::vertex, Mode::edge}) {
        const std::vector<uint64_t> expected = expected_counts(rows, mode);
        for (const Kernels* path : paths)
            for (const Strategy strategy : strategies)
                for (const unsigned threads : {1u, 2u, 3u})
                    for (unsigned variant = 0; variant < (strategy == Strategy::ranked ? 6 : 1); ++variant) {
                        request.threads = threads;
                        Counting counting{mode, path, request};
                        counting.choose_plan(strategy);
                        if (strategy == Strategy::ranked || strategy == Strategy::flat) {
                            counting.plan.threads = threads;
                            counting.plan.grain = 16;
                        }
                        if (strategy == Strategy::ranked) revise(counting.plan, variant, wide);
                        check(counting, variant, expected);
                    }
    }
}

// These have no SIMD paths, so closed forms for one clique show that they are built rightly.
bool counts_other_cycles_in_a_clique() {
    constexpr Vertex kSize = 12;
    std::vector<uint32_t> offsets{0}, sources, targets;
    for (Vertex u = 0; u < kSize; ++u) {
        for (Vertex v = 0; v < kSize; ++v) {
            if (u != v) sources.push_back(u), targets.push_back(v);
        }
        offsets.push_back(uint32_t(targets.size()));
    }
    Request request;
    request.graph = {kSize, offsets.data(), false, targets.data()};
    request.threads = 3;
    const OrderedCopy copy(request);
    const std::vector<Time> times(sources.begin(), sources.end());
    const Table table{kSize, uint32_t(times.size()), sources.data(), targets.data(), times.data(), kSize};
    bool is_right = find_girth(request, 3) == 3 && count_directed(table, request, {})[0] == 990 * 3 &&
                    count_temporal(table, request, {}) == 16 * 495 * 3 &&
                    count_rings(table, request, 5, {}) == 792;
    for (uint32_t length = 3, paths = kSize * (kSize - 1); length < 9; ++length) {
        paths *= kSize + 1 - length;
        const Multiple found = count_cycles(copy, request, {length, false, Per::graph}, 0, nullptr);
        is_right &= found.multiple == uint64_t(found.times) * (paths / (2 * length));
    }
    return is_right;
}

}  // namespace

// The argument is the number of SIMD paths that this processor should offer.
int main(int count, char** arguments) {
    if (count > 1 && int(paths.size()) != std::atoi(arguments[1])) {
        std::printf("found %zu SIMD path(s), not %s\n", paths.size(), arguments[1]);
        return 1;
    }
    if (!counts_other_cycles_in_a_clique()) {
        std::puts("wrong counts of other lengths or of events");
        return 1;
    }
    const auto all = {Strategy::any, Strategy::flat, Strategy::in_place, Strategy::ranked};
    std::mt19937 random(1);
    for (const bool wide : {false, true}) {
        for (const Vertex n : {9u, 40u, 130u}) check_graph(random_graph(n, 0.4, random), wide, all);
        check_graph(random_graph(1200, 0.06, random), wide, all);
        check_graph(with_twins(random_graph(200, 0.2, random)), wide, all);
        check_graph(complete_bipartite(5, 257), wide, all);
    }
    // Common neighbours past 2^16, and a total past 2^32. The flat strategy would take d^2 steps.
    check_graph(complete_bipartite(3, 70000), false, {Strategy::any, Strategy::in_place, Strategy::ranked});
    std::printf("%u runs gave the right counts, on %zu SIMD path(s)\n", runs, paths.size());
}
