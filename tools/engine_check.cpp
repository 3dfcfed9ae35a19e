// Checks the engine without Python, so that it can be cross-compiled and run under an emulator.
// Every strategy, SIMD path and mode is compared with counts from the definition.
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <random>
#include <vector>

#include "engine.hpp"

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
const unsigned paths = kPathCount;
#else
const unsigned paths = best_path() + 1;
#endif

unsigned runs = 0;

void check(Mode mode, const SimdPath& path, const Request& request, const std::vector<uint64_t>& expected) {
    std::vector<uint64_t> found(expected.size());
    const Outcome outcome = run(mode, path, request, choose_plan(mode, path, request), found.data(), nullptr);
    if (mode == Mode::total) found[0] = outcome.total.low;
    ++runs;
    if (found == expected) return;
    std::printf("wrong counts: n %u, mode %d, path %s, strategy %d, %u threads, %d hub blocks\n",
                request.graph.n, int(mode), path.name, int(request.strategy), request.threads,
                request.overrides.hub_blocks);
    std::exit(1);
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
    request.graph.force_wide_counts = wide;

    for (const Mode mode : {Mode::total, Mode::vertex, Mode::edge}) {
        const std::vector<uint64_t> expected = expected_counts(rows, mode);
        for (unsigned path = 0; path < paths; ++path)
            for (const Strategy strategy : strategies)
                for (const unsigned threads : {1u, 2u, 3u})
                    for (const int hub_blocks : {-1, 0, 1, 3}) {
                        if (hub_blocks >= 0 && strategy != Strategy::ranked) continue;
                        request.strategy = strategy;
                        request.threads = threads;
                        request.overrides.tiny_slices = strategy != Strategy::any;
                        request.overrides.hub_blocks = hub_blocks;
                        request.overrides.no_copies = threads == 3;
                        request.overrides.scattered = wide;
                        request.overrides.unpacked = wide;
                        check(mode, kPaths[path], request, expected);
                    }
    }
}

}  // namespace

// The argument is the number of SIMD paths that this processor should offer.
int main(int count, char** arguments) {
    if (count > 1 && int(paths) != std::atoi(arguments[1])) {
        std::printf("found %u SIMD path(s), not %s\n", paths, arguments[1]);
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
    std::printf("%u runs gave the right counts, on %u SIMD path(s)\n", runs, paths);
}
