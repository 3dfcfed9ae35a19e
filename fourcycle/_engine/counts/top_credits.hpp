// What one worker credits to the tops of a band. Each credit is doubled, since a wedge earns its top half of
// its cycles. There is one beside each counter, in 32 bits, and it is handed over to the tally before it
// could overflow, or the counter goes to another top.
#pragma once

#include "core/tallies.hpp"
#include "search/walk.hpp"

FOURCYCLE_BEGIN_PATH

class TopCredits {
public:
    TopCredits(const Job& job, const Index& index, Tally<uint64_t>& tally)
        : tally_(tally),
          near_tops_(std::min(index.band.width, job.plan.near_tops)),
          own_(counters_for(job, index, index.band.width), Fill::zeros) {}

    // Calls credit(credits), which adds up to `most` to the credit beside each of the endpoint's counters.
    template <class Endpoint, class Credit>
    FOURCYCLE_INLINE void add(const Endpoint& endpoint, uint64_t most, const Credit& credit) {
        constexpr uint64_t kMostOfLight = UINT32_MAX / 64;
        const Span window = endpoint.segment.window;
        if (window.begin > 0 || most > kMostOfLight) {
            return credit(
                [&](Vertex counter, uint64_t amount) { tally_.add(endpoint.top_of(counter), amount); });
        }
        if (most > room_) hand_over();
        room_ -= most;
        uint32_t* const own = own_.data();
        credit([own](size_t counter, uint64_t amount) { own[counter] += uint32_t(amount); });
        if (window.end <= near_tops_) return;
        const Row far = endpoint.gatherer.far_tops.tops();
        uint32_t* const of_far = own + near_tops_;
        tally_.add_each(far.size,
                        [=](size_t i) { return Addition<uint64_t>{far[i], std::exchange(of_far[i], 0)}; });
    }

    FOURCYCLE_LOOP void hand_over() {
        tally_.add_each(near_tops_,
                        [&](size_t top) { return Addition<uint64_t>{top, std::exchange(own_[top], 0)}; });
        room_ = UINT32_MAX;
    }

private:
    Tally<uint64_t>& tally_;
    const Vertex near_tops_;
    Buffer<uint32_t> own_;
    uint64_t room_ = UINT32_MAX;
};

FOURCYCLE_END_PATH
