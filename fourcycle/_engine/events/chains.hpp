// The timed rings on one ring of arcs. Each is a *chain*: an event from every arc in turn, from some origin,
// each later than the one before and all within the window.
#pragma once

#include <cmath>

#include "events/graphs.hpp"

namespace fourcycle {

// Each worker has its own.
class Chains {
public:
    std::vector<Times> arcs;  // The events to choose from, to be filled in before each call.
    double most_counted = 0;  // A bound on all the counts so far, which shows whether they may have wrapped.
    size_t steps = 0;

    Chains(const Runs& runs, Window window, uint32_t length)
        : arcs(length),
          runs_(runs),
          window_(window),
          length_(length),
          layers_(length),
          chosen_(length),
          products_(size_t(length) * length),
          weights_(size_t(length) * length),
          events_(runs.events(), Fill::anything) {}

    Total count(Tally<uint64_t>* credits) {
        Total chains;
        for (uint32_t origin = 0; origin < length_; ++origin) {
            if (!start_at(origin)) continue;
            merge_layers();
            const Total found = slide();
            if (credits && !(found == 0)) slide_back(*credits);
            chains += found;
        }
        return chains;
    }

    // Calls take(events) for each chain, until that returns false.
    template <class Take>
    bool list(const Take& take) {
        std::vector<Times> open(length_);
        for (uint32_t origin = 0; origin < length_; ++origin) {
            if (!start_at(origin)) continue;
            for (const Time& first : layers_[0]) {
                open = layers_;
                open[0] = {&first, &first + 1};
                open.back() = open.back().between(first, window_.after(first));
                if (trim_ends(open) && !extend(open, 0, take)) return false;
            }
        }
        return true;
    }

private:
    // The arcs become *layers*, with only the events that are in some chain but for the window.
    FOURCYCLE_INLINE bool start_at(uint32_t origin) {
        layers_[0] = arcs[origin];
        for (uint32_t layer = 1, arc = origin; layer < length_; ++layer) {
            arc = arc + 1 == length_ ? 0 : arc + 1;
            layers_[layer] = arcs[arc].after(layers_[layer - 1].front());
            ++steps;
            if (layers_[layer].empty()) return false;
        }
        return trim_ends(layers_);
    }

    // Drops the events that are too late for the next layer. Returns whether any chain is left.
    FOURCYCLE_INLINE bool trim_ends(std::vector<Times>& layers) const {
        for (uint32_t layer = length_ - 1; layer > 0 && !layers[layer].empty(); --layer) {
            layers[layer - 1] = layers[layer - 1].before(layers[layer].back());
            if (layer == 1) return !layers[0].empty();
        }
        return false;
    }

    // Every event of `open` leads on to the last layer, so there is no dead end.
    template <class Take>
    bool extend(const std::vector<Times>& open, uint32_t layer, const Take& take) {
        if (layer == length_) return take(Row{chosen_.data(), length_});
        for (const Time& time : layer ? open[layer].after(runs_.times[chosen_[layer - 1]]) : open[0]) {
            chosen_[layer] = runs_.event_at(&time);
            if (!extend(open, layer + 1, take)) return false;
        }
        return true;
    }

    // Of equal times the later layer comes first, so that no chain has two of them.
    FOURCYCLE_INLINE void merge_layers() {
        choices_ = 1;
        for (const Times& layer : layers_) choices_ *= double(layer.size());
        for (size_ = 0; !layers_.back().empty(); ++size_) {
            uint32_t next = length_ - 1;
            for (uint32_t layer = next; layer-- > 0;) {
                if (!layers_[layer].empty() && layers_[layer].front() < layers_[next].front()) next = layer;
            }
            events_[size_] = {layers_[next].front(), runs_.event_at(layers_[next].first++), next};
        }
        steps += (size_ + length_) * length_;
    }

    // The partial chains in the window that take the layers from `first` up to `last`. An event that enters
    // or leaves multiplies this triangular matrix by an elementary one, from the right or from the left.
    Total& product(size_t first, size_t last) { return products_[first * length_ + last]; }
    uint64_t& weight(size_t first, size_t last) { return weights_[first * length_ + last]; }

    FOURCYCLE_INLINE Total slide() {
        std::fill(products_.begin(), products_.end(), 0);
        for (uint32_t layer = 0; layer < length_; ++layer) product(layer, layer) = 1;
        Total chains;
        size_t most_held = 0;
        oldest_ = 0;
        for (size_t i = 0; i < size_; ++i) {
            for (; events_[i].time - events_[oldest_].time > window_.length; ++oldest_) {
                const uint32_t gone = events_[oldest_].tag;
                for (uint32_t last = gone + 1; last < length_; ++last)
                    product(gone, last) -= product(gone + 1, last);
            }
            most_held = std::max(most_held, i - oldest_);
            const uint32_t layer = events_[i].tag;
            if (layer + 1 == length_) {
                chains += product(0, layer);
            } else {
                for (uint32_t first = 0; first <= layer; ++first)
                    product(first, layer + 1) += product(first, layer);
            }
        }
        if (choices_ > 0x1p60)
            most_counted += std::min(choices_, double(size_) * std::pow(double(most_held), length_ - 1));
        return chains;
    }

    // Undoes the slide. An event's credit is the derivative of the count by a weight on that event, and
    // `weights_` has the derivative by each product.
    void slide_back(Tally<uint64_t>& credits) {
        std::fill(weights_.begin(), weights_.end(), 0);
        for (size_t i = size_; i-- > 0;) {
            const uint32_t layer = events_[i].tag;
            uint64_t credit = 0;
            if (layer + 1 == length_) {
                credit = product(0, layer).low;
                ++weight(0, layer);
            } else {
                for (uint32_t first = 0; first <= layer; ++first) {
                    product(first, layer + 1) -= product(first, layer);
                    credit += weight(first, layer + 1) * product(first, layer).low;
                    weight(first, layer) += weight(first, layer + 1);
                }
            }
            credits.add(events_[i].number, credit);
            while (oldest_ > 0 && window_.spans(events_[oldest_ - 1].time, events_[i - 1].time)) {
                const Timed& back = events_[--oldest_];
                credit = 0;
                for (uint32_t last = back.tag + 1; last < length_; ++last) {
                    product(back.tag, last) += product(back.tag + 1, last);
                    credit -= weight(back.tag, last) * product(back.tag + 1, last).low;
                    weight(back.tag + 1, last) -= weight(back.tag, last);
                }
                credits.add(back.number, credit);
            }
        }
    }

    const Runs& runs_;
    const Window window_;
    const uint32_t length_;
    std::vector<Times> layers_;
    std::vector<uint32_t> chosen_;
    std::vector<Total> products_;
    std::vector<uint64_t> weights_;
    Buffer<Timed> events_;  // Each tag is a layer.
    size_t size_ = 0;
    size_t oldest_ = 0;
    double choices_ = 0;
};

}  // namespace fourcycle
