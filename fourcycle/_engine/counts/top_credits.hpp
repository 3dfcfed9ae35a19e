// What one worker credits to the tops of a band. Each credit is doubled, since a triangle's top is met twice.
// A near top has one of 32 bits, which is handed over to the tally before it could overflow.
#pragma once

#include "core/tallies.hpp"
#include "search/walk.hpp"

FOURCYCLE_BEGIN_PATH

class TopCredits {
public:
    // The tally has a count for each place.
    TopCredits(const Job& job, const Index& index, Tally<uint64_t>& tally)
        : tally_(tally),
          ranking_(index.ranking),
          width_(index.band.width),
          near_tops_(std::min(width_, job.plan.near_tops)),
          own_(near_tops_ + kHubs, Fill::zeros) {}

    // Calls credit(add), where add(counter, amount) is for a near top. No top gets more than `most`.
    template <class Endpoint, class Credit>
    FOURCYCLE_INLINE void add_to_near(const Endpoint& endpoint, uint64_t most, const Credit& credit) {
        constexpr uint64_t kMostOfLight = UINT32_MAX / 64;
        const Vertex side = ranking_.first_place_beside(endpoint.segment.y);
        if (const Vertex first = endpoint.segment.window.begin; first > 0 || most > kMostOfLight) {
            return credit(
                [&](Vertex counter, uint64_t amount) { tally_.add(side + first + counter, amount); });
        }
        if ((most > room_) | (side != side_)) hand_over();
        side_ = side;
        room_ -= most;
        credit([own = own_.data()](size_t counter, uint64_t amount) { own[counter] += uint32_t(amount); });
    }

    template <class Endpoint, class AmountOf>
    FOURCYCLE_INLINE void add_to_far(const Endpoint& endpoint, Row counters, const AmountOf& amount_of) {
        const Vertex first = ranking_.first_place_beside(endpoint.segment.y) + endpoint.segment.window.begin;
        const Vertex* const far = endpoint.gatherer.far_tops.tops().first;
        const Vertex near_tops = near_tops_;
        tally_.add_each(counters.size, [=](size_t i) {
            return Addition<uint64_t>{first + far[counters[i] - near_tops], amount_of(counters[i])};
        });
    }

    FOURCYCLE_LOOP void hand_over() {
        tally_.add_each(std::min(near_tops_, width_ - side_), [&](size_t top) {
            return Addition<uint64_t>{side_ + top, std::exchange(own_[top], 0)};
        });
        room_ = UINT32_MAX;
    }

private:
    Tally<uint64_t>& tally_;
    const Ranking& ranking_;
    const Vertex width_;
    const Vertex near_tops_;
    Buffer<uint32_t> own_;
    Vertex side_ = 0;  // The first place of the side that those are for.
    uint64_t room_ = UINT32_MAX;
};

FOURCYCLE_END_PATH
