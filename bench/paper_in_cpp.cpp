// Algorithms 1 and 3 to 8 of Burkhardt and Harris in plain C++11, to compare with the Cython kernels.
// Each does the same steps on the same types, and shares no code with the package.
#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered_map.hpp>
#include <boost/version.hpp>
#include <cstdint>
#include <string>
#include <unordered_map>
#include <vector>

namespace {

using u32 = uint32_t;
using u64 = uint64_t;

struct Pair {
    u32 orig, copy;
};

// Rows in any order: every step tests the degree order.
struct Plain {
    u32 n;
    const u32 *T, *N;

    u32 degree(size_t v) const { return T[v + 1] - T[v]; }
    u64 rank(u32 v) const { return u64(degree(v)) << 32 | v; }
    bool precedes(u32 u, u64 top) const {
        const u32 d = degree(u), top_degree = u32(top >> 32);
        return d < top_degree || (d == top_degree && u < u32(top));
    }

    // Calls visit(i, u) for each neighbour u = N[i] that precedes v.
    template <class Visit>
    void lower(u32 v, Visit visit) const {
        const u64 top = rank(v);
        for (size_t i = T[v], end = T[v + 1]; i < end; ++i)
            if (precedes(N[i], top)) visit(i, N[i]);
    }

    // Calls visit(i, u, j, y) for each path v-u-y in which u = N[i] and y = N[j] precede v.
    template <class Visit>
    void wedges(u32 v, Visit visit) const {
        const u64 top = rank(v);
        lower(v, [&](size_t i, u32 u) {
            for (size_t j = T[u], end = T[u + 1]; j < end; ++j)
                if (precedes(N[j], top)) visit(i, u, j, N[j]);
        });
    }

    void clear(u32 v, u32* L) const {
        lower(v, [&](size_t, u32 u) {
            for (size_t j = T[u], end = T[u + 1]; j < end; ++j) L[N[j]] = 0;
        });
    }

    size_t find(u32 u, u32 v) const {
        size_t j = T[u];
        while (N[j] != v) ++j;
        return j;
    }

    void restore_order(u32*) const {}

    template <class Count>
    void write_edges(int64_t* out, Count count) const {
        for (u32 v = 0; v < n; ++v)
            for (size_t i = T[v], end = T[v + 1]; i < end; ++i)
                if (v < N[i]) *out++ = count(v, i);
    }
};

// Preprocessed rows: a wedge's row is walked up to v, with no test of the order.
struct Sorted : Plain {
    std::vector<u32> S, num_lower;

    explicit Sorted(Plain graph) : Plain(graph), S(T[n]), num_lower(n) {
        std::vector<u64> higher;
        for (u32 v = 0; v < n; ++v) {
            const u64 top = rank(v);
            size_t at = T[v];
            higher.clear();
            for (size_t i = T[v], end = T[v + 1]; i < end; ++i) {
                if (precedes(N[i], top))
                    S[at++] = N[i];
                else
                    higher.push_back(rank(N[i]));
            }
            num_lower[v] = u32(at - T[v]);
            std::sort(higher.begin(), higher.end());
            for (u64 key : higher) S[at++] = u32(key);
        }
    }

    template <class Visit>
    void lower(u32 v, Visit visit) const {
        for (size_t i = T[v], end = i + num_lower[v]; i < end; ++i) visit(i, S[i]);
    }

    template <class Visit>
    void wedges(u32 v, Visit visit) const {
        lower(v, [&](size_t i, u32 u) {
            for (size_t j = T[u]; S[j] != v; ++j) visit(i, u, j, S[j]);
        });
    }

    void clear(u32 v, u32* L) const {
        wedges(v, [&](size_t, u32, size_t, u32 y) { L[y] = 0; });
    }

    size_t find(u32 u, u32 v) const {
        const auto before = [&](u32 y, u64 top) { return precedes(y, top); };
        const u32* row = S.data();
        return std::lower_bound(row + T[u] + num_lower[u], row + T[u + 1], rank(v), before) - row;
    }

    void restore_order(u32* M) const {
        std::vector<u32> by_neighbour(n);
        for (u32 v = 0; v < n; ++v) {
            for (size_t i = T[v], end = T[v + 1]; i < end; ++i) by_neighbour[S[i]] = M[i];
            for (size_t i = T[v], end = T[v + 1]; i < end; ++i) M[i] = by_neighbour[N[i]];
        }
    }
};

// Algorithms 1 and 5.
template <class Graph>
void array_total(const Graph& g, int64_t* out) {
    std::vector<u32> L(g.n);
    u64 cycles = 0;
    for (u32 v = 0; v < g.n; ++v) {
        g.wedges(v, [&](size_t, u32, size_t, u32 y) { cycles += L[y]++; });
        g.clear(v, L.data());
    }
    *out = cycles;
}

// Algorithm 3.
template <class Graph>
void array_vertex(const Graph& g, int64_t* out) {
    std::vector<Pair> L(g.n);
    for (u32 v = 0; v < g.n; ++v) {
        g.wedges(v, [&](size_t, u32, size_t, u32 y) {
            out[v] += L[y].orig;
            out[y] += L[y].orig;
            L[y].copy = L[y].orig++;
        });
        g.wedges(v, [&](size_t, u32 u, size_t, u32 y) {
            out[u] += L[y].copy;
            L[y].orig = 0;
        });
    }
}

// Algorithm 4.
template <class Graph>
void array_edge(const Graph& g, int64_t* out) {
    std::vector<Pair> L(g.n);
    std::vector<u32> M(g.T[g.n]);
    for (u32 v = 0; v < g.n; ++v) {
        g.wedges(v, [&](size_t, u32, size_t, u32 y) { L[y].copy = L[y].orig++; });
        g.wedges(v, [&](size_t i, u32, size_t j, u32 y) {
            const u32 others = L[y].copy;
            M[i] += others;
            M[j] += others;
            L[y].orig = 0;
        });
    }
    for (u32 v = 0; v < g.n; ++v)
        g.lower(v, [&](size_t i, u32 u) {
            const size_t j = g.find(u, v);
            M[i] = M[j] = M[i] + M[j];
        });
    g.restore_order(M.data());
    g.write_edges(out, [&](u32, size_t i) { return M[i]; });
}

// Algorithm 6.
template <template <class...> class Map>
void hash_total(const Plain& g, int64_t* out) {
    u64 cycles = 0;
    for (u32 v = 0; v < g.n; ++v) {
        Map<u32, u32> H;
        g.wedges(v, [&](size_t, u32, size_t, u32 y) { cycles += H[y]++; });
    }
    *out = cycles;
}

// Algorithm 7.
template <template <class...> class Map>
void hash_vertex(const Plain& g, int64_t* out) {
    for (u32 v = 0; v < g.n; ++v) {
        Map<u32, u32> H;
        g.wedges(v, [&](size_t, u32, size_t, u32 y) {
            const u32 earlier = H[y]++;
            out[v] += earlier;
            out[y] += earlier;
        });
        g.wedges(v, [&](size_t, u32 u, size_t, u32 y) { out[u] += H.find(y)->second - 1; });
    }
}

u64 edge_key(u32 a, u32 b) { return u64(std::min(a, b)) << 32 | std::max(a, b); }

// Algorithm 8.
template <template <class...> class Map>
void hash_edge(const Plain& g, int64_t* out) {
    Map<u64, u64> He;
    He.reserve(g.T[g.n] / 2);
    for (u32 v = 0; v < g.n; ++v) {
        Map<u32, u32> Hv;
        g.wedges(v, [&](size_t, u32, size_t, u32 y) { ++Hv[y]; });
        g.wedges(v, [&](size_t, u32 u, size_t, u32 y) {
            const u32 others = Hv.find(y)->second - 1;
            He[edge_key(v, u)] += others;
            He[edge_key(u, y)] += others;
        });
    }
    g.write_edges(out, [&](u32 v, size_t i) -> u64 {
        const auto found = He.find(edge_key(v, g.N[i]));
        return found == He.end() ? 0 : found->second;
    });
}

// Through a pointer, so that each algorithm is optimised as a function of its own.
template <class Graph>
void run_array(const Graph& g, int mode, int64_t* out) {
    void (*const kernels[])(const Graph&, int64_t*) = {array_total<Graph>, array_vertex<Graph>,
                                                       array_edge<Graph>};
    kernels[mode](g, out);
}

template <template <class...> class Map>
void run_hash(const Plain& g, int mode, int64_t* out) {
    void (*const kernels[])(const Plain&, int64_t*) = {hash_total<Map>, hash_vertex<Map>, hash_edge<Map>};
    kernels[mode](g, out);
}

}  // namespace

extern "C" int boost_version() { return BOOST_VERSION; }

// The mode is 0 for the total, 1 for the vertices and 2 for the edges. `out` starts as zeros.
extern "C" void count(const char* name, int mode, u32 n, const u32* T, const u32* N, int64_t* out) {
    const Plain g{n, T, N};
    const std::string method = name;
    if (method == "array") run_array(g, mode, out);
    if (method == "sorted") run_array(Sorted(g), mode, out);
    if (method == "std") run_hash<std::unordered_map>(g, mode, out);
    if (method == "boost") run_hash<boost::unordered_map>(g, mode, out);
    if (method == "boost_flat") run_hash<boost::unordered_flat_map>(g, mode, out);
}
