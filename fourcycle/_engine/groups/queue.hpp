// Hands out the items of a peeling in batches, by rising level. An item's *support* is the number of cycles
// that it is still in. It is taken once that is no more than the level, and that level is its answer.
//
// Supports fall far too often for a heap. So the queue watches only the items up to a *horizon*, and any
// other support falls for the price of one comparison. The horizon moves on when none of those is left.
#pragma once

#include <limits>
#include <vector>

#include "core/graph.hpp"
#include "core/items.hpp"

namespace fourcycle {

template <class Support>
class Queue {
public:
    // A taken item's support is set to the greatest value. It can go on falling, but stays above kMost.
    static constexpr Support kTaken = std::numeric_limits<Support>::max();
    static constexpr Support kMost = kTaken / 2;

    // The items are the numbers below `size`. `supports` may go on past them, and those are never taken.
    Queue(Support* supports, uint32_t size, Support level)
        : supports_(supports), size_(size), extent_(size), level_(level), near_(size), order_(size) {}

    uint32_t left() const { return size_ - uint32_t(taken_); }
    Support horizon() const { return horizon_; }

    FOURCYCLE_INLINE void lower(uint32_t item, Support loss) {
        const Support after = supports_[item] -= loss;
        if (after <= horizon_) notice(item, after + loss, after);
    }

    // The caller has lowered a support itself, to the horizon or below.
    FOURCYCLE_INLINE void notice(uint32_t item, Support before, Support after) {
        if (item >= size_ || before <= level_) return;
        if (after <= level_) return order_.push(item);
        if (before > horizon_) near_.push(item);
        least_ = std::min(least_, after);
    }

    // No item is left below this level, which is kTaken if none is left at all. There may be none at it.
    Support next_level() const {
        if (left() == 0) return kTaken;
        return order_.size > taken_ ? level_ : std::max(least_, level_);
    }

    // Takes the items at this level, which is no more than `next_level`.
    Row take(Support level) {
        level_ = level;
        const size_t first = taken_;
        for (; taken_ < order_.size; ++taken_) supports_[order_[taken_]] = kTaken;
        while (left() > 0 && least_ <= level) {
            take_near();
            if (left() > 0 && (near_.size == 0 || searched_ > 2 * cost_of_move())) move_horizon();
        }
        return {order_.begin() + first, taken_ - first};
    }

private:
    static constexpr size_t kChunk = 16;
    static constexpr size_t kSamplesWithin = 16;

    size_t cost_of_move() const { return extent_ / 4; }

    void take_near() {
        const Support level = level_;
        Support least = kTaken;
        searched_ += near_.size;
        near_.keep_if([&](uint32_t item) {
            if (supports_[item] <= level) {
                supports_[item] = kTaken;
                order_.push(item);
            }
            least = std::min(least, supports_[item]);
            return supports_[item] <= kMost;
        });
        least_ = least;
        taken_ = order_.size;
    }

    // Each level searches the near items, and each move of the horizon searches all the supports. The number
    // of near items is doubled or halved to keep those two costs alike.
    FOURCYCLE_LOOP void move_horizon() {
        if (searched_ > 2 * cost_of_move()) wanted_ = std::max(wanted_ / 2, kSamplesWithin);
        if (searched_ < cost_of_move() / 2) wanted_ = std::min(2 * wanted_, left() / 8 + kSamplesWithin);
        searched_ = 0;
        while (supports_[extent_ - 1] > kMost) --extent_;

        Items& sample = near_;
        sample.size = 0;
        for (size_t item = extent_; item > 0; item = left_after(item, wanted_ / kSamplesWithin)) {
            if (supports_[item - 1] <= kMost) sample.push(uint32_t(item - 1));
        }
        uint32_t* const last_within = sample.begin() + std::min(kSamplesWithin, sample.size) - 1;
        std::nth_element(sample.begin(), last_within, sample.end(),
                         [this](uint32_t a, uint32_t b) { return supports_[a] < supports_[b]; });
        horizon_ = std::max(supports_[*last_within], level_);
        find_near();
        // A crowd of ties at the horizon would be searched again at each level below it.
        if (near_.size > 4 * wanted_ && std::max(least_, level_) < horizon_) {
            near_.keep_if([this](uint32_t item) { return supports_[item] < horizon_; });
            --horizon_;
        }
    }

    // Most chunks have no near item, which vectors are quick to tell.
    void find_near() {
        const Support* const supports = supports_;
        const Support horizon = horizon_;
        near_.size = 0;
        least_ = kTaken;
        for (size_t first = 0; first < extent_; first += kChunk) {
            Support has_near = extent_ - first < kChunk;
            for (size_t i = 0; extent_ - first >= kChunk && i < kChunk; ++i)
                has_near |= supports[first + i] <= horizon;
            for (size_t item = first; has_near && item < std::min(first + kChunk, extent_); ++item) {
                *near_.end() = uint32_t(item);
                near_.size += supports[item] <= horizon;
                least_ = std::min(least_, supports[item]);
            }
        }
    }

    Support* supports_;
    const uint32_t size_;
    size_t extent_;  // The items from this one on have all been taken.
    Support level_;
    Support horizon_ = 0;
    Support least_ = 0;  // No near item has less, unless it has fallen to the level.
    Items near_;         // The items within the horizon, and some that have been taken.
    Items order_;        // The taken items, and then those that have fallen to the level since.
    size_t taken_ = 0;
    size_t wanted_ = size_ / 128 + kSamplesWithin;  // About so many items are to be within the horizon.
    size_t searched_ = 0;                           // Near items, since the horizon last moved.
};

// Numbers some things by falling support, to within 3%, so that those whose supports fall most often lie
// together in the cache. Calls assign(thing, number) for each of the `size` things, and returns how
// many have any support.
template <class SupportOf, class Assign>
uint32_t number_by_support(size_t size, const SupportOf& support_of, const Assign& assign) {
    const auto bin_for = [&](size_t thing) {
        return bin_of(uint32_t(std::min<uint64_t>(support_of(thing), UINT32_MAX)));
    };
    std::vector<uint32_t> next(bin_of(UINT32_MAX) + 1);
    for (size_t thing = 0; thing < size; ++thing) ++next[bin_for(thing)];
    uint32_t numbered = 0;
    for (size_t bin = next.size(); --bin > 0;) numbered += std::exchange(next[bin], numbered);
    next[0] = numbered;
    for (size_t thing = 0; thing < size; ++thing) assign(thing, next[bin_for(thing)]++);
    return numbered;
}

}  // namespace fourcycle
