// Counts the cycles of one light endpoint after another, with no clearing in between. Each counter counts
// from a base, and anything up to the base means zero. None can rise by more than the endpoint's degree,
// so the next endpoint takes a base that much higher.

class RisingCounters {
public:
    explicit RisingCounters(Vertex width) : counters_(width, Fill::zeros), width_(width) {}

    FOURCYCLE_LOOP uint64_t count_cycles(const Row tops, Vertex degree) {
        uint16_t* const counters = counters_.data();
        if (base_ + degree > UINT16_MAX) {
            std::fill_n(counters, width_, 0);
            base_ = 0;
        }
        const uint32_t base = std::exchange(base_, base_ + degree);
        uint64_t sum = 0;
        for_each_unrolled<4>(tops.size, [&](size_t i) FOURCYCLE_LAMBDA {
            const uint32_t stored = counters[tops[i]];
            const uint32_t counter = stored > base ? stored : base;  // GCC makes a branch of std::max.
            sum += counter;
            counters[tops[i]] = uint16_t(counter + 1);
        });
        return sum - uint64_t(base) * tops.size;
    }

private:
    Buffer<uint16_t> counters_;
    Vertex width_;
    uint32_t base_ = 0;
};
