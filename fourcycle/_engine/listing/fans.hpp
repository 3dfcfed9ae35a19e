// The wedges between two opposite corners form a *fan*, and each two of its middles make a cycle.
#pragma once

#include <cstring>
#include <vector>

#include "core/graph.hpp"
#include "core/numbers.hpp"

namespace fourcycle {

// Fans lie end to end in an array of words. Each is this header, and then two middles or more. A header of
// size zero is a jump, whose corners hold the address of the next fan.
enum FanWord { kFanCorner, kFanFarCorner, kFanSize, kFanHeader };

inline void write_jump(Vertex* header, const Vertex* next) {
    std::memcpy(header, &next, sizeof(void*));
    header[kFanSize] = 0;
}

// A place among the cycles of some fans. The caller knows how many are left.
class FanCursor {
public:
    explicit FanCursor(const Vertex* first_fan = nullptr) : fan_(first_fan) {}

    void skip(uint64_t cycles) {
        advance<true>(cycles, [](const Vertex*, uint32_t, uint32_t, uint32_t) {});
    }

    // Writes four vertices for each.
    FOURCYCLE_LOOP void write(uint64_t cycles, Vertex* out) {
        advance<false>(cycles, [&](const Vertex* fan, uint32_t first, uint32_t second, uint32_t count) {
            const Vertex open_cycle[4] = {fan[kFanCorner], fan[kFanHeader + first], fan[kFanFarCorner], 0};
            for (const Vertex last_corner : Row{fan + kFanHeader + second, count}) {
                std::memcpy(out, open_cycle, sizeof open_cycle);
                out[3] = last_corner;
                out += 4;
            }
        });
    }

private:
    // Calls visit(fan, first, second, count) for the cycles of one middle with `count` others, from `second`
    // on.
    template <bool skips_fans, class Visit>
    FOURCYCLE_INLINE void advance(uint64_t cycles, const Visit& visit) {
        FanCursor at = *this;
        while (cycles > 0) {
            if (at.fan_[kFanSize] == 0) std::memcpy(&at.fan_, at.fan_, sizeof(void*));
            const uint32_t size = at.fan_[kFanSize];
            if (skips_fans && at.second_ == 1 && cycles >= pairs_among(size)) {
                cycles -= pairs_among(size);
                at.fan_ += kFanHeader + size;
                continue;
            }
            const auto count = uint32_t(std::min<uint64_t>(size - at.second_, cycles));
            visit(at.fan_, at.first_, at.second_, count);
            cycles -= count;
            if ((at.second_ += count) < size) break;
            at.second_ = ++at.first_ + 1;
            if (at.second_ == size) at = FanCursor(at.fan_ + kFanHeader + size);
        }
        *this = at;
    }

    const Vertex* fan_;
    uint32_t first_ = 0;  // The two middles of the next cycle.
    uint32_t second_ = 1;
};

// Something that lists cycles.
struct Listing {
    virtual ~Listing() = default;

    // Writes up to `room` more cycles of four vertices, and returns how many. Fewer means that none is left.
    virtual size_t write(Vertex* out, size_t room) = 0;
};

class CyclesAround : public Listing {
public:
    // From sorted wedges. Each has its far corner in its high 32 bits, and its middle in the low ones.
    CyclesAround(Vertex corner, const uint64_t* wedges, size_t size) {
        const auto far_corner = [&](size_t i) { return Vertex(wedges[i] >> 32); };
        for (size_t begin = 0, end = 0; begin < size; begin = end) {
            while (end < size && far_corner(end) == far_corner(begin)) ++end;
            if (end - begin < 2) continue;
            words_.insert(words_.end(), {corner, far_corner(begin), uint32_t(end - begin)});
            for (size_t i = begin; i < end; ++i) words_.push_back(Vertex(wedges[i]));
            left_ += pairs_among(end - begin);
        }
        cursor_ = FanCursor(words_.data());
    }

    size_t write(Vertex* out, size_t room) override {
        const auto cycles = size_t(std::min<uint64_t>(room, left_));
        cursor_.write(cycles, out);
        left_ -= cycles;
        return cycles;
    }

private:
    std::vector<Vertex> words_;
    FanCursor cursor_;
    uint64_t left_ = 0;
};

}  // namespace fourcycle
