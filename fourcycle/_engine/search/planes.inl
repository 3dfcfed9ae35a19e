// A counter for each of a block's 512 hubs, stored as bit planes: plane k holds bit k of every counter.
// One operation on a plane then works on all the hubs at once.

class Planes {
public:
    // The planes from this one on are all zero.
    unsigned depth() const { return depth_; }

    FOURCYCLE_INLINE void clear() {
        for (unsigned k = 0; k < kPlanesInRegisters; ++k) planes_[k] = Bits{};
        depth_ = kPlanesInRegisters;
        added_ = 0;
    }

    // Adds the masks with these numbers, eight at a step. `numbers` must be padded to a multiple of eight.
    //
    // A carry-save adder takes two more bits into a plane, and gives one carry for the next. So eight
    // masks take four such additions into the ones, two into the twos and one into the fours. Only the
    // carry of that last one ripples through the higher planes.
    FOURCYCLE_INLINE void add(const Bits* masks, const uint32_t* numbers, uint32_t size) {
        added_ += size;
        unsigned depth = depth_;
        for (; depth <= highest_bit(added_ | 1); ++depth) planes_[depth] = Bits{};

        Bits ones = planes_[0];
        Bits twos = planes_[1];
        Bits fours = planes_[2];
        const auto add_four = [&](const uint32_t* four) FOURCYCLE_LAMBDA {
            const Bits first_carry = carry_save(ones, masks[four[0]], masks[four[1]]);
            const Bits second_carry = carry_save(ones, masks[four[2]], masks[four[3]]);
            return carry_save(twos, first_carry, second_carry);
        };
        const auto add_eight = [&](const uint32_t* eight) FOURCYCLE_LAMBDA {
            const Bits first_carry = add_four(eight);
            const Bits second_carry = add_four(eight + 4);
            Bits carry = carry_save(fours, first_carry, second_carry);
            for (unsigned k = kPlanesInRegisters; k < depth; ++k) {
                const Bits plane = planes_[k];
                planes_[k] = plane ^ carry;
                carry = plane & carry;
            }
        };
        while (size > 8) {
            add_eight(numbers);
            numbers += 8;
            size -= 8;
        }
        uint32_t rest[8];
        for (uint32_t i = 0; i < 8; ++i) rest[i] = select(i < size, numbers[i], Masks::kEmptyMask);
        add_eight(rest);

        planes_[0] = ones;
        planes_[1] = twos;
        planes_[2] = fours;
        depth_ = depth;
    }

    // Lowers the depth past the planes that are all zero.
    FOURCYCLE_INLINE void trim() {
        while (depth_ > 0 && !planes_[depth_ - 1].any()) --depth_;
    }

    // Clears the counters of all but the first hubs, who must be fewer than 512.
    void keep_first(unsigned hubs) {
        Bits kept{};
        auto* const bytes = reinterpret_cast<uint8_t*>(&kept);
        std::fill_n(bytes, hubs / 8, UINT8_MAX);
        bytes[hubs / 8] = uint8_t((1u << hubs % 8) - 1);
        for (unsigned k = 0; k < depth_; ++k) planes_[k] = planes_[k] & kept;
    }

    // The sum of C(c, 2) over the counters. Think of c as groups of 2^a wedges, one for each of its bits
    // a. A group has C(2^a, 2) = 2^(2a - 1) - 2^(a - 1) pairs inside it, and 2^(a + b) with another group.
    FOURCYCLE_INLINE uint64_t cycles() const {
        Sums gained{};
        Sums lost{};
        for (unsigned a = 1; a < depth_; ++a) {
            const Sums groups = planes_[a].popcount();
            gained.add(groups, 2 * a - 1);
            lost.add(groups, a - 1);
            for (unsigned b = 0; b < a; ++b) gained.add((planes_[a] & planes_[b]).popcount(), a + b);
        }
        return gained.total() - lost.total();
    }

    // Subtracts one from each counter that is not zero, which gives the cycles of each wedge to that hub.
    FOURCYCLE_INLINE void decrement() {
        Bits borrow{};
        for (unsigned k = 0; k < depth_; ++k) borrow = borrow | planes_[k];
        for (unsigned k = 0; k < depth_; ++k) {
            planes_[k] = planes_[k] ^ borrow;
            borrow = borrow & planes_[k];
        }
        trim();
    }

    // For each of two masks, the sum of the counters of its hubs. That is less than the number of slots in
    // the band. So the two sums can share a word, whose lanes are then added up only once.
    FOURCYCLE_INLINE std::pair<uint32_t, uint32_t> sums_over(const Bits& first, const Bits& second) const {
        Sums sums{};
        for (unsigned k = 0; k < depth_; ++k) {
            Sums both = (planes_[k] & first).popcount();
            both.add((planes_[k] & second).popcount(), 32);
            sums.add(both, k);
        }
        const uint64_t word = sums.total();
        return {uint32_t(word), uint32_t(word >> 32)};
    }

    // Writes one byte of each counter: the one that starts at bit `shift`.
    FOURCYCLE_INLINE void expand(uint8_t* bytes, unsigned shift = 0) const {
        planes_to_bytes(planes_ + shift, std::min(depth_ - shift, 8u), bytes);
    }

    // Writes each counter whole.
    void expand(uint32_t* counters) const {
        std::fill_n(counters, kHubs, 0);
        for (unsigned shift = 0; shift < depth_; shift += 8) {
            uint8_t bytes[kHubs];
            expand(bytes, shift);
            for (unsigned hub = 0; hub < kHubs; ++hub) counters[hub] |= uint32_t(bytes[hub]) << shift;
        }
    }

private:
    static constexpr unsigned kPlanesInRegisters = 3;

    Bits planes_[32] = {};
    unsigned depth_ = 0;
    uint32_t added_ = 0;  // No counter can exceed the number of masks that were added.
};
