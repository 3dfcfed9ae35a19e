// What the planner learns about a graph before it chooses: a sample of the entries, and all the degrees.
#pragma once

#include "core/request.hpp"
#include "core/sweep.hpp"
#include "core/twins.hpp"
#include "plan/costs.hpp"

namespace fourcycle {

// An edge between two vertices of at least this degree takes so many steps that a few such edges can
// outweigh all the others. The sample of entries could miss them.
constexpr Vertex kLeastHubDegree = 64;

// A row that lies this far away is in no cache, not even the one that the cores share.
constexpr uint64_t kVeryFarBytes = 8 << 20;

// Means over a few entries, spread evenly through the graph.
struct EntrySample {
    double lesser_degree = 0;               // The steps for each edge in degree order.
    double lesser_degree_without_hubs = 0;  // The same, as if the edges between hubs took none.
    double uneven = 0;
    double far = 0;
    double very_far = 0;
    double twins = 0;  // The entry is in the row of a younger twin.
};

inline Vertex row_of(const Csr& graph, uint64_t entry) {
    return first_passing(0, graph.n, [&](Vertex row) { return graph.offset(size_t(row) + 1) > entry; });
}

// The degrees at the two ends of an entry.
struct EntryDegrees {
    Vertex own;
    Vertex neighbor;

    EntryDegrees(const Csr& graph, Vertex row, uint64_t entry)
        : own(graph.degree(row)), neighbor(graph.degree(graph.neighbors[entry])) {}

    Vertex lesser() const { return std::min(own, neighbor); }
    Vertex ordered_steps() const { return neighbor <= own ? neighbor : 0; }
};

// How many bytes lie between the row that an entry leads to and the nearest row that was lately read.
// Those are the entry's own row, and the rows that the entries just before it lead to.
inline uint64_t bytes_from_recent_rows(const Csr& graph, uint64_t entry) {
    constexpr uint64_t kEntriesBefore = 2;
    const uint64_t target = graph.offset(graph.neighbors[entry]);
    const auto distance_to = [&](uint64_t other) {
        return std::max(target, other) - std::min(target, other);
    };
    uint64_t distance = distance_to(entry);
    for (uint64_t before = left_after(entry, kEntriesBefore); before < entry; ++before) {
        distance = std::min(distance, distance_to(graph.offset(graph.neighbors[before])));
    }
    return distance * sizeof(Vertex);
}

inline EntrySample sample_entries(const Csr& graph, const Streams& streams) {
    constexpr uint64_t kEntriesPerSample = 1024;
    constexpr uint64_t kFewestSamples = 4;
    constexpr uint64_t kMostSamples = 512;
    constexpr size_t kComparedEntries = 64;
    if (!graph.entries()) return {};
    const uint64_t samples = std::clamp(graph.entries() / kEntriesPerSample, kFewestSamples, kMostSamples);
    const double stride = double(graph.entries()) / double(samples);
    const auto whole_stride = uint32_t(std::min(stride, double(UINT32_MAX)));
    const double weight = 1 / double(samples);

    EntrySample sample;
    for (uint32_t i = 0; i < samples; ++i) {
        const uint64_t entry = uint64_t(stride * i) + scramble_below(i + 1, whole_stride);
        const uint64_t entry_before = left_after<uint64_t>(entry, 1);
        const Vertex row = row_of(graph, entry);
        const Vertex row_before = entry_before < graph.offset(row) ? row_of(graph, entry_before) : row;
        const EntryDegrees degrees(graph, row, entry);
        const EntryDegrees degrees_before(graph, row_before, entry_before);
        const uint64_t distance = bytes_from_recent_rows(graph, entry);
        sample.lesser_degree += weight * degrees.lesser();
        if (degrees.lesser() < kLeastHubDegree)
            sample.lesser_degree_without_hubs += weight * degrees.lesser();
        sample.uneven += weight * (degrees.ordered_steps() != degrees_before.ordered_steps());
        sample.far += weight * (distance > kCachedBytes);
        sample.very_far += weight * (distance > kVeryFarBytes);
        sample.twins += weight * is_younger_twin(graph, row, kComparedEntries);
        streams.drop_all();
    }
    return sample;
}

struct alignas(kCacheLine) Degrees {
    double sum_of_squares = 0;
    Vertex greatest = 0;
    Vertex active = 0;            // How many vertices have two neighbours or more.
    double steps_among_hubs = 0;  // In degree order. It is an estimate, and is made only on request.

    void add(const Degrees& other) {
        sum_of_squares += other.sum_of_squares;
        greatest = std::max(greatest, other.greatest);
        active += other.active;
        steps_among_hubs += other.steps_among_hubs;
    }
};

template <class Offset>
Degrees read_slice(const Offset* offsets, const Slice slice) {
    uint64_t squares = 0;  // Only the final row of a slice can be longer than the grain, so this fits.
    Vertex greatest = 0;
    Vertex active = 0;
    for (size_t v = slice.first; v < slice.last; ++v) {
        const auto degree = Vertex(offsets[v + 1] - offsets[v]);
        squares += uint64_t(degree) * degree;
        greatest = std::max(greatest, degree);
        active += degree >= 2;
    }
    return {double(squares), greatest, active};
}

// Looks at one in every few entries of each hub, so it can miss only a handful of edges between hubs.
inline double estimate_steps_among_hubs(const Csr& graph, const Slice slice) {
    constexpr uint32_t kStride = 16;
    uint64_t steps_at_both_ends = 0;
    for (Vertex v = slice.first; v < slice.last; ++v) {
        const Row row = graph.row(v);
        if (row.size < kLeastHubDegree) continue;
        for (size_t i = scramble_below(v, kStride); i < row.size; i += kStride) {
            const uint64_t lesser = std::min<uint64_t>(row.size, graph.degree(row[i]));
            steps_at_both_ends += value_if(lesser >= kLeastHubDegree, lesser);
        }
    }
    return double(steps_at_both_ends) * kStride / 2;
}

inline Degrees read_degrees(const Request& request, const Streams& streams, bool with_steps_among_hubs) {
    constexpr uint64_t kRowsWorthAThread = 1 << 19;
    const Csr& graph = request.graph;
    Team team(unsigned(std::min<uint64_t>(request.threads, graph.n / kRowsWorthAThread + 1)),
              request.monitor);
    auto parts = per_worker<Degrees>(team);
    const Sweep sweep(graph, streams, team, Sweep::kLargestGrain);
    sweep([&](unsigned worker, const Slice& slice) {
        Degrees found = graph.wide_offsets ? read_slice(static_cast<const uint64_t*>(graph.offsets), slice)
                                           : read_slice(static_cast<const uint32_t*>(graph.offsets), slice);
        if (with_steps_among_hubs && found.greatest >= kLeastHubDegree) {
            found.steps_among_hubs = estimate_steps_among_hubs(graph, slice);
        }
        parts[worker].add(found);
    });
    Degrees all;
    for (const Degrees& part : parts) all.add(part);
    return all;
}

// The graph, as the model of time sees it.
struct Profile {
    Shape shape;
    Size flat;
    Size ordered;
    Size ranked;
    bool has_very_far_entries = false;  // Some lead to a row that no cache is likely to hold.
    double twins = 0;                   // The fraction of the entries that are in the rows of younger twins.
    Vertex greatest_degree = 0;
    double steps_per_edge = 0;
};

inline Profile profile_graph(const Request& request, const Streams& streams) {
    // With more steps for each edge than this, ranking wins however many the sample has missed.
    constexpr double kSurelyRanked = 16;
    // Of the steps that do not lead straight back, about this fraction end below their top.
    constexpr double kWedgesPerStep = 2.0 / 3;
    const Csr& graph = request.graph;
    const EntrySample sample = sample_entries(graph, streams);
    const bool looks_at_hubs = sample.lesser_degree < kSurelyRanked;
    const Degrees degrees = read_degrees(request, streams, looks_at_hubs);

    Profile profile;
    profile.shape.uneven_entries = sample.uneven;
    profile.shape.far = sample.far;
    profile.has_very_far_entries = sample.very_far > 0;
    profile.twins = sample.twins;
    profile.greatest_degree = degrees.greatest;
    profile.steps_per_edge = sample.lesser_degree;

    const auto edges = double(graph.edges());
    const auto with_steps = [&](double steps) { return Size{double(degrees.active), 2 * edges, steps}; };
    profile.flat = with_steps(degrees.sum_of_squares);
    profile.ordered =
        with_steps(looks_at_hubs ? edges * sample.lesser_degree_without_hubs + degrees.steps_among_hubs
                                 : edges * sample.lesser_degree);
    // The steps among hubs that the sample missed mostly end at leaves, which ranking leaves out.
    profile.ranked = with_steps(kWedgesPerStep * edges * std::max(sample.lesser_degree - 1, 0.0));
    return profile;
}

}  // namespace fourcycle
