// The path for AVX2. portable.hpp describes its operations.
#pragma once

#include "simd/portable.hpp"
#include "simd/x86.hpp"

namespace fourcycle::avx2 {

inline bool is_usable() {
    constexpr unsigned kPopcnt = 1u << 23;
    constexpr unsigned kAvx = 1u << 28;
    constexpr unsigned kBmi = 1u << 3;
    constexpr unsigned kAvx2 = 1u << 5;
    constexpr unsigned kBmi2 = 1u << 8;
    constexpr unsigned kYmmRegisters = 0x06;
    return x86::has_all(x86::Cpuid(1).ecx, kPopcnt | kAvx) && x86::system_saves(kYmmRegisters) &&
           x86::has_extended_features(kBmi | kAvx2 | kBmi2, 0);
}

}  // namespace fourcycle::avx2

FOURCYCLE_BEGIN_TARGET("avx2,bmi,bmi2,popcnt")
namespace fourcycle::avx2 {

constexpr unsigned kLanes = 16;  // In two registers.
constexpr unsigned kCheapPlanes = 3;

FOURCYCLE_INLINE __m256i load_vector(const void* from) {
    return _mm256_loadu_si256(static_cast<const __m256i*>(from));
}
FOURCYCLE_INLINE void store_vector(void* to, __m256i value) {
    _mm256_storeu_si256(static_cast<__m256i*>(to), value);
}

FOURCYCLE_INLINE unsigned trailing_ones(uint32_t bits) { return _tzcnt_u32(~bits); }

// All the bits of the first `count` lanes are set.
FOURCYCLE_INLINE __m256i first_lanes(int count) {
    return _mm256_cmpgt_epi32(_mm256_set1_epi32(count), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
}

FOURCYCLE_INLINE unsigned lanes_below(__m256i values, Vertex limit) {
    const __m256i answers = _mm256_cmpgt_epi32(_mm256_set1_epi32(int(limit)), values);
    return unsigned(_mm256_movemask_ps(_mm256_castsi256_ps(answers)));
}

struct Lanes {
    __m256i low;
    __m256i high;

    FOURCYCLE_INLINE explicit Lanes(const Vertex* from)
        : low(load_vector(from)), high(load_vector(from + 8)) {}
    FOURCYCLE_INLINE Lanes(const Vertex* from, unsigned size, Vertex padding) : Lanes(from) {
        const __m256i paddings = _mm256_set1_epi32(int(padding));
        low = _mm256_blendv_epi8(paddings, low, first_lanes(int(size)));
        high = _mm256_blendv_epi8(paddings, high, first_lanes(int(size) - 8));
    }
    FOURCYCLE_INLINE unsigned below(Vertex limit) const {
        return lanes_below(low, limit) | lanes_below(high, limit) << 8;
    }
    FOURCYCLE_INLINE unsigned count_below(Vertex limit) const { return _mm_popcnt_u32(below(limit)); }
};

FOURCYCLE_INLINE unsigned copy_piece(const Vertex* from, Vertex* to, Vertex limit) {
    const __m256i tops = load_vector(from);
    store_vector(to, tops);
    return trailing_ones(lanes_below(tops, limit));
}

FOURCYCLE_INLINE void write_piece_slots(uint32_t first, uint32_t* slots) {
    store_vector(slots, _mm256_add_epi32(_mm256_set1_epi32(int(first)), load_vector(kPieceDistances)));
}

struct Sums {
    __m256i lanes;

    FOURCYCLE_INLINE void add(Sums other, unsigned shift) {
        lanes = _mm256_add_epi64(lanes, _mm256_sll_epi64(other.lanes, _mm_cvtsi32_si128(int(shift))));
    }
    FOURCYCLE_INLINE uint64_t total() const {
        const __m128i two = _mm_add_epi64(_mm256_castsi256_si128(lanes), _mm256_extracti128_si256(lanes, 1));
        return uint64_t(_mm_cvtsi128_si64(_mm_add_epi64(two, _mm_unpackhi_epi64(two, two))));
    }
};

// The sum of eight lanes, which must be less than 2^32.
FOURCYCLE_INLINE uint32_t add_lanes(__m256i lanes) {
    const uint64_t two_sums = Sums{lanes}.total();
    return uint32_t(two_sums) + uint32_t(two_sums >> 32);
}

// Lane i of the result is lane (i + by) % 8.
FOURCYCLE_INLINE __m256i rotated(__m256i lanes, int by) {
    const __m256i places = _mm256_add_epi32(_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7), _mm256_set1_epi32(by));
    return _mm256_permutevar8x32_epi32(lanes, places);
}

FOURCYCLE_INLINE unsigned count_equal_pairs(const Vertex* values, unsigned size) {
    // Each lane that is left over gets a value that no other lane has.
    const __m256i low = _mm256_blendv_epi8(_mm256_setr_epi32(-1, -2, -3, -4, -5, -6, -7, -8),
                                           load_vector(values), first_lanes(int(size)));
    const __m256i high = _mm256_blendv_epi8(_mm256_setr_epi32(-9, -10, -11, -12, -13, -14, -15, -16),
                                            load_vector(values + 8), first_lanes(int(size) - 8));
    __m256i pairs = _mm256_setzero_si256();
    const auto compare = [&](__m256i a, __m256i b)
                             FOURCYCLE_LAMBDA { pairs = _mm256_sub_epi32(pairs, _mm256_cmpeq_epi32(a, b)); };
    for (int by = 0; by < 8; ++by) compare(low, rotated(high, by));
    for (int by = 1; by < 4; ++by) {
        compare(low, rotated(low, by));
        compare(high, rotated(high, by));
    }
    // A rotation by four would meet each pair twice. So the first half of each register meets its second.
    compare(_mm256_permute2x128_si256(low, high, 0x20), _mm256_permute2x128_si256(low, high, 0x31));
    return add_lanes(pairs);
}

// The popcount of each byte, from a table for its two nibbles.
FOURCYCLE_INLINE __m256i count_bits_in_bytes(__m256i bytes) {
    const __m256i table =
        _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
    const __m256i low_nibble = _mm256_set1_epi8(0x0F);
    const __m256i low = _mm256_and_si256(bytes, low_nibble);
    const __m256i high = _mm256_and_si256(_mm256_srli_epi16(bytes, 4), low_nibble);
    return _mm256_add_epi8(_mm256_shuffle_epi8(table, low), _mm256_shuffle_epi8(table, high));
}

struct alignas(kCacheLine) Bits {
    __m256i low;
    __m256i high;

    FOURCYCLE_INLINE Bits operator&(const Bits& other) const {
        return {_mm256_and_si256(low, other.low), _mm256_and_si256(high, other.high)};
    }
    FOURCYCLE_INLINE Bits operator|(const Bits& other) const {
        return {_mm256_or_si256(low, other.low), _mm256_or_si256(high, other.high)};
    }
    FOURCYCLE_INLINE Bits operator^(const Bits& other) const {
        return {_mm256_xor_si256(low, other.low), _mm256_xor_si256(high, other.high)};
    }
    FOURCYCLE_INLINE bool any() const {
        const __m256i all = _mm256_or_si256(low, high);
        return !_mm256_testz_si256(all, all);
    }
    FOURCYCLE_INLINE Sums popcount() const {
        const __m256i counts = _mm256_add_epi8(count_bits_in_bytes(low), count_bits_in_bytes(high));
        return {_mm256_sad_epu8(counts, _mm256_setzero_si256())};
    }
};

FOURCYCLE_INLINE Bits carry_save(Bits& sum, const Bits& a, const Bits& b) {
    const Bits odd = a ^ b;
    const Bits carry = (a & b) | (odd & sum);
    sum = sum ^ odd;
    return carry;
}

// Byte i of the result is -1 if bit i of these four bytes is set, and otherwise 0.
FOURCYCLE_INLINE __m256i spread_bits(const uint8_t* four_bytes) {
    const __m256i own_byte =
        _mm256_setr_epi64x(0, 0x0101010101010101, 0x0202020202020202, 0x0303030303030303);
    const __m256i own_bit = _mm256_set1_epi64x(static_cast<long long>(0x8040201008040201));
    int word;
    std::memcpy(&word, four_bytes, sizeof word);
    const __m256i bits = _mm256_and_si256(_mm256_shuffle_epi8(_mm256_set1_epi32(word), own_byte), own_bit);
    return _mm256_cmpeq_epi8(bits, own_bit);
}

FOURCYCLE_INLINE void planes_to_bytes(const Bits* planes, unsigned depth, uint8_t* bytes) {
    constexpr unsigned kHubsInVector = 32;
    constexpr unsigned kVectors = 8;  // More sums than this would not stay in registers.
    for (unsigned first_hub = 0; first_hub < kHubs; first_hub += kVectors * kHubsInVector) {
        __m256i sums[kVectors] = {};
        for (unsigned k = depth; k-- > 0;) {
            const auto* const plane = reinterpret_cast<const uint8_t*>(planes + k) + first_hub / 8;
            for (unsigned i = 0; i < kVectors; ++i) {
                const __m256i doubled = _mm256_add_epi8(sums[i], sums[i]);
                sums[i] = _mm256_sub_epi8(doubled, spread_bits(plane + i * kHubsInVector / 8));
            }
        }
        for (unsigned i = 0; i < kVectors; ++i) store_vector(bytes + first_hub + i * kHubsInVector, sums[i]);
    }
}

// Masked stores are slower than this plain loop.
using portable::credit_from_sums;

// 64-bit credits are rare enough to do without vectors.
using portable::credit_from_table;
using portable::credit_piece;

// Looks up a piece of hubs. Any other top in it finds some hub's cycles. Blends are quicker than a gather.
template <class Counter>
FOURCYCLE_INLINE __m256i look_up_piece(const HubTable<Counter> table, const Vertex* hubs) {
    const auto one = [&](int i) FOURCYCLE_LAMBDA {
        int word;
        std::memcpy(&word, table.cycles + (hubs[i] - table.first_hub) % kHubs, sizeof word);
        return _mm256_set1_epi32(word);
    };
    const auto two = [&](int i)
                         FOURCYCLE_LAMBDA { return _mm256_blend_epi32(one(i), one(i + 1), 0b10101010); };
    const auto four = [&](int i)
                          FOURCYCLE_LAMBDA { return _mm256_blend_epi32(two(i), two(i + 2), 0b11001100); };
    const __m256i words = _mm256_blend_epi32(four(0), four(4), 0b11110000);
    return _mm256_and_si256(words, _mm256_set1_epi32(int(Counter(~0u))));
}

template <class Counter>
FOURCYCLE_INLINE uint32_t credit_from_table(uint32_t* credits, const Vertex* list,
                                            const HubTable<Counter> table, std::ptrdiff_t coming) {
    // The last piece is rewritten whole.
    if (table.is_contended) return portable::credit_from_table(credits, list, table, coming);
    __m256i sums = _mm256_setzero_si256();
    for (unsigned found = kPiece; found == kPiece; list += kPiece, credits += kPiece) {
        prefetch(list + coming + kLanes);
        prefetch(credits + coming + kLanes);
        found = trailing_ones(lanes_below(load_vector(list), table.limit));
        const __m256i cycles = _mm256_and_si256(look_up_piece(table, list), first_lanes(int(found)));
        sums = _mm256_add_epi32(sums, cycles);
        const __m256i amounts = _mm256_mullo_epi32(cycles, _mm256_set1_epi32(int(table.times)));
        store_vector(credits, _mm256_add_epi32(load_vector(credits), amounts));
    }
    return add_lanes(sums);
}

FOURCYCLE_INLINE void credit_piece(uint32_t* credits, const uint32_t* sums, unsigned size, uint32_t times) {
    const __m256i counters = _mm256_sub_epi32(load_vector(sums + 1), load_vector(sums));
    const __m256i cycles = _mm256_sub_epi32(counters, _mm256_set1_epi32(1));
    const __m256i amounts = _mm256_mullo_epi32(cycles, _mm256_set1_epi32(int(times)));
    store_vector(credits,
                 _mm256_add_epi32(load_vector(credits), _mm256_and_si256(amounts, first_lanes(int(size)))));
}

#include "simd/kernels.inl"

}  // namespace fourcycle::avx2
FOURCYCLE_END_TARGET
