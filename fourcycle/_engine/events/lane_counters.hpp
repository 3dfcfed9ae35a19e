// The wedges of one top in each lane, for a range of ends.
#pragma once

#include "core/graph.hpp"
#include "core/memory.hpp"
#include "events/kinds.hpp"

namespace fourcycle {

// Each worker has its own. A counter's number is its end times the lanes, plus its lane.
template <class Ways, class Counter>
class LaneCounters {
public:
    static constexpr unsigned kLanes = Ways::kLanes;

    explicit LaneCounters(Span ends)
        : ends_(ends),
          counters_(size_t(ends.size()) * kLanes, Fill::zeros),
          touched_(size_t(ends.size()) * kLanes + 1, Fill::anything) {}

    const Counter* of(Vertex end) const { return &counters_[size_t(end - ends_.begin) * kLanes]; }

    // With many wedges, it is quicker to look at all the counters afterwards than to note any.
    void start(Vertex top, size_t most_wedges) {
        below_top_ = std::clamp(top, ends_.begin, ends_.end) - ends_.begin;
        notes_ = (sizeof(Counter) == 1 ? 2 * most_wedges : most_wedges / 4) < below_top_;
    }

    // Counts the entries from `place` on that are in this range and below the top. Returns the next.
    FOURCYCLE_INLINE const uint32_t* add(const uint32_t* place, uint32_t flip) {
        const uint32_t first = sizeof(Counter) == 1 ? 0 : ends_.begin * kLanes;
        const uint32_t limit = below_top_ * kLanes;
        Counter* const counters = counters_.data();
        uint32_t counter;
        if (!notes_) {
            FOURCYCLE_UNROLL
            for (counter = *place - first; counter < limit; counter = *++place - first)
                ++counters[counter ^ flip];
            return place;
        }
        uint32_t* next = &touched_[touched_size_];
        for (; (counter = *place - first) < limit; ++place) {
            *next = counter;
            next += counters[counter ^ flip]++ == 0;
        }
        touched_size_ = size_t(next - touched_.data());
        return place;
    }

    // Adds twice the pairs of wedges to their kinds, and clears the counters.
    FOURCYCLE_LOOP void finish(uint64_t* twice) {
        const size_t size = notes_ ? std::exchange(touched_size_, 0) : below_top_;
        Counter* const counters = counters_.data();
        for (size_t first = 0; first < size; first += kBlock) {
            const size_t ends = std::min(kBlock, size - first);
            if (!notes_) {
                sum_block(counters + first * kLanes, ends, twice);
                std::fill_n(counters + first * kLanes, ends * kLanes, 0);
                continue;
            }
            // An end that was touched in a second lane has only zeros by then.
            Counter gathered[kBlock * kLanes];
            const uint32_t* const touched = &touched_[first];
            for (size_t i = 0; i < ends; ++i) {
                Counter* const lanes = counters + touched[i] / kLanes * kLanes;
                std::memcpy(gathered + i * kLanes, lanes, kLanes * sizeof(Counter));
                std::memset(lanes, 0, kLanes * sizeof(Counter));
            }
            sum_block(gathered, ends, twice);
        }
    }

private:
    static constexpr size_t kBlock = 512;

    FOURCYCLE_INLINE static void sum_block(const Counter* block, size_t ends, uint64_t* twice) {
        if constexpr (sizeof(Counter) > 1) {
            uint64_t sums[Ways::kKinds] = {};
            for (size_t end = 0; end < ends; ++end) add_twice_pairs<Ways>(block + end * kLanes, sums);
            for (unsigned kind = 0; kind < Ways::kKinds; ++kind) twice[kind] += sums[kind];
        } else {
            // In this form, compilers use the instructions that multiply and add 16-bit numbers.
            std::int32_t sums[kLanes][kLanes] = {};
            std::int16_t planes[kLanes][kBlock];
            for (size_t end = 0; end < ends; ++end) {
                for (unsigned lane = 0; lane < kLanes; ++lane) planes[lane][end] = block[end * kLanes + lane];
            }
            for (size_t end = 0; end < ends; ++end) {
                FOURCYCLE_UNROLL
                for (unsigned lane = 0; lane < kLanes; ++lane) {
                    FOURCYCLE_UNROLL
                    for (unsigned other = 0; other <= lane; ++other)
                        sums[lane][other] +=
                            planes[lane][end] * std::int16_t(planes[other][end] - (lane == other));
                }
            }
            for (unsigned lane = 0; lane < kLanes; ++lane) {
                for (unsigned other = 0; other <= lane; ++other)
                    twice[Ways::kind_of(lane, other)] +=
                        uint64_t(sums[lane][other]) * (lane == other ? 1 : 2);
            }
        }
    }

    const Span ends_;
    Buffer<Counter> counters_;
    Buffer<uint32_t> touched_;
    size_t touched_size_ = 0;
    Vertex below_top_ = 0;
    bool notes_ = false;
};

}  // namespace fourcycle
