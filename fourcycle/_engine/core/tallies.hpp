// An array of counts that all the workers add to. If there is room, each gets a private copy. Otherwise
// they post their additions to the one array, so that a worker's memory does not grow with it.
#pragma once

#include <optional>
#include <vector>

#include "core/outbox.hpp"
#include "core/team.hpp"

namespace fourcycle {

template <class Count>
struct Addition {
    size_t place;
    Count amount;

    FOURCYCLE_INLINE void prefetch_in(const Count* counts) const { prefetch(counts + place); }
    FOURCYCLE_INLINE void deliver(Count* counts) const { counts[place] += amount; }
};

// One worker's way into the counts.
template <class Count>
class alignas(kCacheLine) Tally {
public:
    Count* const counts;
    std::vector<RegionLock>* const locks;  // Null if the worker has these counts to itself.

    Tally(Count* own, bool is_cached) : counts(own), locks(nullptr) {
        if (!is_cached) waiting_ = Buffer<Addition<Count>>(2 * kWaiting + kAhead, Fill::zeros);
    }
    Tally(Count* shared, std::vector<RegionLock>& regions)
        : counts(shared), locks(&regions), outbox_(std::in_place, shared, regions) {}

    FOURCYCLE_INLINE void add(size_t place, Count amount) {
        if (locks) {
            outbox_->post(place, amount != 0, [=](Addition<Count>& message) { message = {place, amount}; });
        } else {
            counts[place] += amount;
        }
    }

    // Calls use(add), where add(place, amount) has no branch to take.
    template <class Use>
    FOURCYCLE_INLINE void with_adder(const Use& use) {
        if (locks) return use([this](size_t place, Count amount) { add(place, amount); });
        use([own = counts](size_t place, Count amount) { own[place] += amount; });
    }

    // Makes addition_of(i) for each i below `size`. It suits places that lie all over the counts.
    template <class AdditionOf>
    FOURCYCLE_INLINE void add_each(size_t size, const AdditionOf& addition_of) {
        if (waiting_.data()) return add_later(size, addition_of);
        if (locks) {
            for (size_t i = 0; i < size; ++i) {
                const Addition<Count> addition = addition_of(i);
                add(addition.place, addition.amount);
            }
        } else {
            Count* const own = counts;
            for (size_t i = 0; i < size; ++i) addition_of(i).deliver(own);
        }
    }

    void finish() {
        if (locks) outbox_->deliver_all();
        deliver_waiting();
    }

private:
    static constexpr size_t kWaiting = 512;
    static constexpr size_t kAhead = 32;

    // Only the additions that are not zero are kept, and they wait until they can be prefetched.
    template <class AdditionOf>
    FOURCYCLE_INLINE void add_later(size_t size, const AdditionOf& addition_of) {
        for (size_t first = 0; first < size; first += kWaiting) {
            Addition<Count>* next = &waiting_[waiting_size_];
            for (size_t i = first; i < std::min(size, first + kWaiting); ++i) {
                const Addition<Count> addition = addition_of(i);
                *next = addition;
                next += addition.amount != 0;
            }
            waiting_size_ = size_t(next - waiting_.data());
            if (waiting_size_ >= kWaiting) deliver_waiting();
        }
    }

    FOURCYCLE_LOOP void deliver_waiting() {
        const Addition<Count>* const waiting = waiting_.data();
        const size_t size = std::exchange(waiting_size_, 0);
        for (size_t i = 0; i < std::min(size, kAhead); ++i) waiting[i].prefetch_in(counts);
        for (size_t i = 0; i < size; ++i) {
            waiting[i + kAhead].prefetch_in(counts);
            waiting[i].deliver(counts);
        }
    }

    std::optional<Outbox<Count, Addition<Count>>> outbox_;
    Buffer<Addition<Count>> waiting_;
    size_t waiting_size_ = 0;
};

template <class Count>
class Tallies {
public:
    // Worker 0 adds to `counts` itself. The others get copies if all of those fit in `bytes_for_copies`.
    Tallies(Count* counts, size_t size, const Team& team, uint64_t bytes_for_copies)
        : counts_(counts),
          size_(size),
          locks_((team.size() - 1) * size * sizeof(Count) > bytes_for_copies ? regions_for(team.size()) : 0) {
        const bool is_cached = size * sizeof(Count) <= 2 * kCachedBytes;
        tallies_.reserve(team.size());
        for (unsigned worker = 0; worker < team.size(); ++worker) {
            if (!locks_.empty()) {
                tallies_.emplace_back(counts, locks_);
            } else {
                Count* const own = worker == 0 ? counts : copies_.emplace_back(size, Fill::zeros).data();
                tallies_.emplace_back(own, is_cached);
            }
        }
    }

    Tally<Count>& of(unsigned worker) { return tallies_[worker]; }

    // Completes the counts, and frees the copies. Nothing may be added after this.
    void merge(Team& team) {
        team.run(tallies_.size(), [&](unsigned, size_t worker) { tallies_[worker].finish(); });
        if (copies_.empty()) return;
        constexpr size_t kChunk = 1 << 14;
        team.run(divide_up(size_, kChunk), [&](unsigned, size_t chunk) {
            const size_t last = std::min(size_, (chunk + 1) * kChunk);
            for (const Buffer<Count>& copy : copies_) {
                for (size_t i = chunk * kChunk; i < last; ++i) counts_[i] += copy[i];
            }
        });
        copies_.clear();
    }

private:
    Count* counts_;
    size_t size_;
    std::vector<RegionLock> locks_;
    std::vector<Buffer<Count>> copies_;
    std::vector<Tally<Count>> tallies_;
};

// Counts that start at zero, and that all the workers add to. They may wrap around on the way.
template <class Count = uint64_t>
class Credits {
public:
    Credits(size_t size, const Team& team, uint64_t copy_room)
        : counts_(size, Fill::zeros), tallies_(counts_.data(), size, team, copy_room) {}

    Tally<Count>& of(unsigned worker) { return tallies_.of(worker); }
    void merge(Team& team) { tallies_.merge(team); }
    Count& operator[](size_t place) const { return counts_[place]; }

private:
    Buffer<Count> counts_;
    Tallies<Count> tallies_;
};

// One sum for each worker, each on a cache line of its own.
class Totals {
public:
    explicit Totals(const Team& team) : parts_(team.size()) {}

    Total& operator[](unsigned worker) { return parts_[worker]; }

    Total sum() const {
        Total all;
        for (const Total& part : parts_) all += part;
        return all;
    }

private:
    struct alignas(kCacheLine) Part : Total {};

    std::vector<Part> parts_;
};

}  // namespace fourcycle
