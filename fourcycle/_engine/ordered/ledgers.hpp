// The ledgers of a join that take each cycle once.
#pragma once

#include "core/tallies.hpp"
#include "ordered/join.hpp"

namespace fourcycle {

// Where a ledger writes. It has room for the cycles of one more stem when it is full.
struct Words {
    static constexpr size_t kEnough = 1 << 17;

    Buffer<uint32_t> words;
    size_t size = 0;

    Words(size_t most_halves, size_t words_per_cycle)
        : words(kEnough + most_halves * words_per_cycle, Fill::anything) {}

    bool is_full() const { return size >= kEnough; }
};

// A ledger that writes each cycle as `length` vertices in cyclic order, from its top along the streamed half.
struct alignas(kCacheLine) CycleWriter : Words {
    using Words::Words;

    template <class Join>
    FOURCYCLE_INLINE void write(const Join& join, size_t number) {
        const Row half = join.half(number);
        Vertex* next = &words[size];
        for (const Vertex v : join.streamed.path()) *next++ = v;
        for (size_t i = half.size; i-- > 0;) *next++ = half[i];
        size = size_t(next - words.data());
    }

    template <class Join, class State>
    FOURCYCLE_INLINE void meet(Join& join, Vertex far, State) {
        join.for_each_half(far, [&](size_t number, bool is_cycle) {
            if (is_cycle) write(join, number);
        });
    }

    template <class Join>
    size_t leave_stem(const Join&) const {
        return 0;
    }
    template <class Join>
    void leave_batch(const Join&) const {}
};

// A ledger that counts the cycles. No search lives to find 2^64 of them.
struct alignas(kCacheLine) CycleCounter {
    uint64_t cycles = 0;

    template <class Join, class State>
    FOURCYCLE_INLINE void meet(Join& join, Vertex far, State) {
        uint64_t found = 0;
        join.for_each_half(far, [&](size_t, bool is_cycle) FOURCYCLE_LAMBDA { found += is_cycle; });
        cycles += found;
    }

    template <class Join>
    size_t leave_stem(const Join&) const {
        return 0;
    }
    template <class Join>
    void leave_batch(const Join&) const {}
    bool is_full() const { return false; }
};

// A ledger that credits each cycle's steps.
template <class PlaceOf>
class alignas(kCacheLine) CycleCredits {
public:
    CycleCredits(Tally<uint64_t>& tally, size_t most_halves, const PlaceOf& place_of)
        : tally_(tally), place_of_(place_of), of_halves_(most_halves, Fill::zeros) {}

    template <class Join, class State>
    FOURCYCLE_INLINE void meet(Join& join, Vertex far, State) {
        uint64_t found = 0;
        uint64_t* const of_halves = of_halves_.data();
        join.for_each_half(far, [&](size_t number, bool is_cycle) FOURCYCLE_LAMBDA {
            found += is_cycle;
            of_halves[number] += is_cycle;
        });
        if (found) tally_.add(place_of_(join.streamed.path()[join.streamed.length - 1], far), found);
        of_stem_ += found;
    }

    template <class Join>
    FOURCYCLE_INLINE size_t leave_stem(const Join& join) {
        const Row stem = join.streamed.path();
        for (size_t i = 1; of_stem_ && i < stem.size; ++i)
            tally_.add(place_of_(stem[i - 1], stem[i]), of_stem_);
        return of_stem_ = 0;
    }

    template <class Join>
    void leave_batch(const Join& join) {
        for (size_t number = 0; number < join.batch_size(); ++number) {
            const uint64_t cycles = std::exchange(of_halves_[number], 0);
            if (cycles == 0) continue;
            Vertex next = join.top();
            for (const Vertex v : join.half(number)) tally_.add(place_of_(v, std::exchange(next, v)), cycles);
        }
    }

    bool is_full() const { return false; }

private:
    Tally<uint64_t>& tally_;
    const PlaceOf place_of_;
    Buffer<uint64_t> of_halves_;
    uint64_t of_stem_ = 0;
};

}  // namespace fourcycle
