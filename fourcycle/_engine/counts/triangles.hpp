// The triangles at each vertex, which square clustering needs. A wedge whose top is adjacent to its
// endpoint closes one. So each triangle is found from both of its lower corners, and its top is met twice.
#pragma once

#include "counts/top_credits.hpp"
#include "search/walk.hpp"

FOURCYCLE_BEGIN_PATH

class alignas(kCacheLine) TriangleLedger : public Needs {
public:
    using Needed = TriangleLedger;
    static constexpr bool kOwnList = true;

    TopCredits tops;

    TriangleLedger(const Job& job, const Index& index, Tally<uint64_t>& vertices, Tally<uint64_t>& by_top)
        : tops(job, index, by_top), index_(index), vertices_(vertices) {}

    template <class Endpoint>
    FOURCYCLE_INLINE void credit(const Endpoint& endpoint) {
        if (endpoint.cycles == 0) return;
        const Span window = endpoint.segment.window;
        const Vertex* list = index_.list(endpoint.segment.y);
        list += count_below(list, window.begin);
        const uint32_t size = count_below(list, window.end);
        const Vertex near_tops = endpoint.gatherer.near_tops;
        const uint32_t near = count_below(list, window.begin + std::min(window.size(), near_tops));
        // The far tops of its own list are the first that were gathered.
        const auto is_far = [=](Vertex counter) { return counter >= near_tops; };
        const Vertex* const far =
            near < size ? std::find_if(endpoint.scattered.begin(), endpoint.scattered.end(), is_far) : list;
        uint64_t triangles = 0;
        const auto closed_at = [&](Vertex counter) {
            const uint32_t closed = endpoint.counters[counter] - 1;
            triangles += closed;
            return closed;
        };
        tops.add_to_near(endpoint, endpoint.gatherer.graph.degree(endpoint.segment.y), [&](const auto add) {
            for (const Vertex top : Row{list, near}) add(top - window.begin, closed_at(top - window.begin));
        });
        tops.add_to_far(endpoint, Row{far, size - near}, closed_at);
        vertices_.add(endpoint.segment.y, triangles);
    }

private:
    const Index& index_;
    Tally<uint64_t>& vertices_;
};

FOURCYCLE_END_PATH
