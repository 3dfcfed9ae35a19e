// Writes down the fans of each endpoint.
#pragma once

#include "core/items.hpp"
#include "listing/fans.hpp"
#include "search/walk.hpp"

FOURCYCLE_BEGIN_PATH

// The words that the workers of one round share.
struct FanWords {
    size_t capacity = 0;
    Buffer<Vertex> words;
    std::atomic<uint64_t> used{0};
};

// The fans of one slice.
struct FoundFans {
    const Vertex* first = nullptr;
    uint64_t cycles = 0;
    bool is_complete = false;
};

class alignas(kCacheLine) FanLedger : public Needs {
public:
    using Needed = FanLedger;
    static constexpr bool kRuns = true;
    static constexpr bool kSingleWedges = true;

    FoundFans found;

    FanLedger(const Job& job, const Index& index, const Vertex* vertex_at, FanWords& words)
        : vertex_at_(vertex_at + index.band.first),
          words_(words),
          tops_(counters_for(job, index, index.band.width)),
          places_(counters_for(job, index, index.band.width), Fill::zeros) {}

    void begin(const Slice&) {
        found = {nullptr, 0, true};
        next_ = end_ = nullptr;
    }

    template <class Endpoint>
    void credit(const Endpoint& endpoint) {
        if (endpoint.cycles == 0 || !found.is_complete) return;
        const auto& wedges = endpoint.gatherer.wedges;
        const auto* const counters = endpoint.counters;
        size_t* const places = places_.data();
        size_t size = 0;
        endpoint.for_each_segment([&](const Segment&) {
            Vertex* next = tops_.end();
            size_t middles = 0;
            for (const Vertex top : Row{wedges.tops.data(), wedges.size}) {
                const bool has_fan = counters[top] > 1;
                *next = top;
                next += has_fan & (std::exchange(places[top], has_fan) == 0);
                middles += has_fan;
            }
            tops_.size = size_t(next - tops_.begin());
            size += middles;
        });
        size += kFanHeader * tops_.size;
        if (make_room(size)) write_fans(endpoint, std::exchange(next_, next_ + size));
        for (const Vertex top : tops_) places[top] = 0;
        tops_.size = 0;
    }

private:
    // A worker takes the shared words a stretch at a time, and keeps room in each for a jump to the next.
    bool make_room(size_t size) {
        constexpr size_t kLeastStretch = 256;
        if (size_t(end_ - next_) >= size) return true;
        const size_t stretch = std::max(size, kLeastStretch);
        const uint64_t first = words_.used.fetch_add(stretch + kFanHeader);
        if (first + stretch + kFanHeader > words_.capacity) return found.is_complete = false;
        Vertex* const fresh = &words_.words[first];
        if (next_) write_jump(next_, fresh);
        if (!found.first) found.first = fresh;
        next_ = fresh;
        end_ = fresh + stretch;
        return true;
    }

    template <class Endpoint>
    void write_fans(const Endpoint& endpoint, Vertex* fans) {
        size_t* const places = places_.data();
        size_t place = 0;
        for (const Vertex top : tops_) {
            fans[place + kFanFarCorner] = vertex_at_[endpoint.top_of(top)];
            fans[place + kFanSize] = endpoint.counters[top];
            fans[place + kFanCorner] = endpoint.segment.y;
            places[top] = place + kFanHeader;
            place += kFanHeader + endpoint.counters[top];
        }
        const auto& wedges = endpoint.gatherer.wedges;
        const Vertex* const tops = wedges.tops.data();
        endpoint.for_each_segment([&](const Segment& part) {
            const Vertex* const middles = endpoint.gatherer.graph.row(part.y).first + part.neighbors.begin;
            wedges.for_each_run(part, [&](size_t run, uint32_t begin, uint32_t end) {
                // A wedge with no fan goes to place zero, which is put right afterwards.
                const Vertex middle = middles[run];
                for (const Vertex top : Row{tops + begin, end - begin}) {
                    const size_t next = places[top];
                    fans[next] = middle;
                    places[top] = next + (next > 0);
                }
            });
        });
        fans[kFanCorner] = endpoint.segment.y;
        found.cycles += endpoint.cycles;
    }

    const Vertex* vertex_at_;
    FanWords& words_;
    Items tops_;             // Those to which the endpoint in hand has a fan.
    Buffer<size_t> places_;  // For each of those, where its next middle goes.
    Vertex* next_ = nullptr;
    Vertex* end_ = nullptr;
};

FOURCYCLE_END_PATH
