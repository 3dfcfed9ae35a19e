// Additions that wait until there are enough of them to prefetch, or to be worth a lock.
//
// An array that many workers add to is dealt out to *regions*, a stripe at a time, and each region has a
// lock. A worker sorts its additions into a bucket for each region, and delivers a bucket when it is full.
#pragma once

#include <mutex>
#include <vector>

#include "core/memory.hpp"

namespace fourcycle {

struct alignas(kCacheLine) RegionLock : std::mutex {};

// Stripes are short, so that the busy part of an array is spread over all the regions.
constexpr size_t kStripe = 1 << 10;
constexpr size_t kMostRegions = 128;
constexpr size_t kBucket = 64;

inline size_t regions_for(unsigned workers) {
    constexpr unsigned kRegionsPerWorker = 8;
    return std::min(size_t(1) << highest_bit(kRegionsPerWorker * workers), kMostRegions);
}

// Each worker has its own. A `Message` adds to one stripe, and has prefetch_in(counts) and deliver(counts).
template <class Count, class Message>
class Outbox {
public:
    // The number of locks is a power of two.
    Outbox(Count* counts, std::vector<RegionLock>& locks)
        : counts_(counts),
          locks_(locks.data()),
          last_region_(locks.size() - 1),
          messages_(locks.size() * kBucket, Fill::anything) {}

    // Posts what write(message) writes. A message that is not wanted costs no missed branch.
    template <class Write>
    FOURCYCLE_INLINE void post(size_t place, bool is_wanted, const Write& write) {
        const size_t region = place / kStripe & last_region_;
        const size_t size = sizes_[region];
        write(messages_[region * kBucket + size]);
        sizes_[region] = uint32_t(size + is_wanted);
        if (size + is_wanted == kBucket) deliver(region);
    }

    void deliver_all() {
        for (size_t region = 0; region <= last_region_; ++region) deliver(region);
    }

private:
    FOURCYCLE_INLINE void deliver(size_t region) {
        const Message* const messages = &messages_[region * kBucket];
        const size_t size = std::exchange(sizes_[region], 0);
        for (size_t i = 0; i < size; ++i) messages[i].prefetch_in(counts_);
        const std::lock_guard<std::mutex> lock(locks_[region]);
        for (size_t i = 0; i < size; ++i) messages[i].deliver(counts_);
    }

    Count* counts_;
    RegionLock* locks_;
    size_t last_region_;
    Buffer<Message> messages_;
    uint32_t sizes_[kMostRegions] = {};
};

}  // namespace fourcycle
