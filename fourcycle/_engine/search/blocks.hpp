// The masked runs of a segment, a block at a time. The sum of their masks holds the counters of all 512
// hubs, so the cost follows the number of middles and not of wedges.
#pragma once

#include "search/planes.hpp"
#include "search/wedges.hpp"

FOURCYCLE_BEGIN_PATH

// Each worker has its own.
class Blocks {
public:
    Blocks(const Index& index, size_t most_runs)
        : masks_(index.masks.data()),
          numbers_(most_runs + kMostLanes, Fill::anything),
          runs_(most_runs + kMostLanes, Fill::anything) {}

    // Adds the wedges to the counters, of which those from `used` on are zero. Then `used` covers the blocks
    // too. Returns the cycles that these wedges close.
    template <class Counter>
    FOURCYCLE_LOOP uint64_t count(const Batch& batch, const Segment& segment, Counter* counters,
                                  Vertex& used) {
        const Vertex limit = segment.window.end;
        const Vertex fresh = used;
        uint32_t* numbers = numbers_.data();
        uint32_t* next_numbers = runs_.data();
        Cycles cycles;
        uint64_t with_earlier = 0;
        uint32_t block = 0;
        for (uint32_t size = choose(batch, batch.mask_ranges, segment, 0, numbers); size > 0; ++block) {
            // With the next block chosen this early, a missed branch on its size costs less.
            const uint32_t next_size = choose(batch, batch.mask_ranges, segment, block + 1, next_numbers);
            const Vertex first_hub = block * kHubs;
            with_planes_for(size, [&](auto& planes) FOURCYCLE_LAMBDA {
                planes.add_up(masks_ + block, numbers, size, true);
                // An endpoint that is itself one of the hubs has wedges only to those that outrank it.
                if (limit < first_hub + kHubs) planes.keep(Bits::of(Mask::of_first(limit - first_hub)));
                planes.add_cycles(cycles);
                if (sizeof(Counter) < sizeof(uint32_t) || first_hub >= fresh)
                    return planes.expand(counters + first_hub);
                Counter added[kHubs];
                planes.expand(added);
                with_earlier += add_counters(added, counters + first_hub);
            });
            size = next_size;
            std::swap(numbers, next_numbers);
        }
        used = std::max(fresh, block * kHubs);
        return cycles.total() + with_earlier;
    }

    // Adds to cycles[run] those that hold a masked wedge of that run. The counters are complete.
    template <class Counter>
    FOURCYCLE_LOOP void add_cycles_of_runs(const Batch& batch, const Segment& segment,
                                           const Counter* counters, uint32_t* cycles) {
        uint32_t* const numbers = numbers_.data();
        uint32_t* const runs = runs_.data();
        const uint32_t first_run = segment.first_run;
        for (uint32_t block = 0;; ++block, counters += kHubs) {
            const uint32_t size = choose(batch, batch.mask_ranges, segment, block, numbers);
            if (size == 0) break;
            alignas(kCacheLine) Counter of_wedges[kHubs];
            Counter all = 0;
            for (unsigned hub = 0; hub < kHubs; ++hub)
                all |= of_wedges[hub] = std::max<Counter>(counters[hub], 1) - 1;
            if (all == 0) continue;
            choose(batch, batch.masked_runs, segment, block, runs);
            numbers[size] = Index::kEmptyMask;
            runs[size] = first_run;
            const Mask* const masks = masks_ + block;
            with_planes_for(all, [&](auto& planes) FOURCYCLE_LAMBDA {
                planes.read(of_wedges);
                for (size_t i = 0; i < size; i += 2) {
                    const auto [first, second] =
                        planes.sums_over(Bits::of(masks[MaskRange::first_mask(numbers[i])]),
                                         Bits::of(masks[MaskRange::first_mask(numbers[i + 1])]));
                    cycles[runs[i] - first_run] += first;
                    cycles[runs[i + 1] - first_run] += second;
                }
            });
        }
    }

private:
    // Copies the values of the runs that have a mask for this block, and returns how many.
    FOURCYCLE_INLINE static uint32_t choose(const Batch& batch, const Buffer<uint32_t>& values,
                                            const Segment& segment, uint32_t block, uint32_t* chosen) {
        const Span runs = segment.masked;
        const size_t size = copy_where(&values[runs.begin], &batch.mask_ranges[runs.begin], runs.size(),
                                       MaskRange::reaching(block), chosen);
        return value_if(block * kHubs < segment.window.end, uint32_t(size));
    }

    // Returns the cycles that the new wedges close with the old ones.
    template <class Counter>
    FOURCYCLE_LOOP static uint64_t add_counters(const Counter* added, Counter* counters) {
        uint64_t cycles = 0;
        for (unsigned hub = 0; hub < kHubs; ++hub) {
            cycles += uint64_t(counters[hub]) * added[hub];
            counters[hub] += added[hub];
        }
        return cycles;
    }

    const Mask* masks_;
    Buffer<uint32_t> numbers_;  // Of the first masks of the runs that are chosen.
    Buffer<uint32_t> runs_;
};

FOURCYCLE_END_PATH
