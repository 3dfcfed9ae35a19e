// Reads numbers: plain integers eight digits at a time, decimals, and whole lines of either.
#pragma once

#include <cctype>
#include <cfloat>
#include <cmath>

#include "fields.hpp"

#ifdef _MSC_VER
#include <intrin.h>
#endif

namespace fourcycle {

inline bool parse_digits(std::string_view text, uint64_t& value) {
    if (text.empty() || text.size() > 20 || (text.size() == 20 && text > "18446744073709551615"))
        return false;
    value = 0;
    for (const char c : text) {
        if (!is_digit(c)) return false;
        value = value * 10 + uint64_t(c - '0');
    }
    return true;
}

inline unsigned trailing_zeros(uint64_t bits) {
#ifdef _MSC_VER
    unsigned long index;
    _BitScanForward64(&index, bits);
    return index;
#else
    return unsigned(__builtin_ctzll(bits));
#endif
}

// Reads up to eight digits at once, and returns how many there were.
inline size_t take_digits(const char* at, uint64_t& value) {
    uint64_t word;
    std::memcpy(&word, at, 8);
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    word ^= 0x3030303030303030;
    const uint64_t others = ((word + 0x7676767676767676) | word) & 0x8080808080808080;
    const size_t length = others ? trailing_zeros(others) / 8 : 8;
    word = length ? word << (64 - 8 * length) : 0;
    word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FF;
    word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFF;
    value = (word * 10000 + (word >> 32)) & 0xFFFFFFFF;
    return length;
}

// Reads a number below 2^63 that has no leading zero, and returns its end, or null. It may look at 24 bytes.
inline const char* take_plain_integer(const char* at, uint64_t& value) {
    static constexpr uint32_t kPowers[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};
    size_t length = take_digits(at, value);
    if (length == 0 || (length > 1 && *at == '0')) return nullptr;
    for (size_t whole = 8; length == whole && whole < 24; whole += 8) {
        uint64_t more;
        const size_t added = take_digits(at + length, more);
        value = value * kPowers[added] + more;
        length += added;
        if (length > 19 || value >> 63) return nullptr;
    }
    return at + length;
}

// Returns 10 to this power, which is exact up to 22.
inline double power_of_ten(int64_t exponent) {
    static constexpr double kExact[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                        1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                        1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    return exponent <= 22 ? kExact[exponent] : std::pow(10.0, double(exponent));
}

inline bool take_sign(const char*& at) {
    const bool negative = *at == '-';
    at += negative || *at == '+';
    return negative;
}

// Reads a decimal number and returns its end, or null. Every spelling of a number gives one value, so that it
// cancels its negative, and only zero gives zero. Beyond 15 digits the last bit may be off.
inline const char* take_decimal(const char* at, const char* end, double& value) {
    constexpr uint64_t kFullMantissa = 1000000000000000000;
    const bool negative = take_sign(at);
    uint64_t mantissa = 0;
    int64_t exponent = 0;
    const char* const begin = at;
    for (; is_digit(*at); ++at) {
        if (mantissa < kFullMantissa) {
            mantissa = mantissa * 10 + uint64_t(*at - '0');
        } else {
            ++exponent;
        }
    }
    const bool has_point = *at == '.' || (*at == ',' && at < end);
    for (at += has_point; is_digit(*at); ++at) {
        if (mantissa >= kFullMantissa) continue;
        mantissa = mantissa * 10 + uint64_t(*at - '0');
        --exponent;
    }
    if (at == begin + has_point) return nullptr;
    if (*at == 'e' || *at == 'E' || *at == 'd' || *at == 'D') {  // Fortran writes D.
        const bool falls = take_sign(++at);
        if (!is_digit(*at)) return nullptr;
        int64_t stated = 0;
        for (; is_digit(*at); ++at) stated = std::min<int64_t>(stated * 10 + (*at - '0'), INT32_MAX);
        exponent += falls ? -stated : stated;
    }
    value = 0;
    if (mantissa == 0) return at;
    for (; mantissa % 10 == 0; mantissa /= 10) ++exponent;
    const double scale = power_of_ten(exponent < 0 ? -exponent : exponent);
    value = std::max(exponent < 0 ? double(mantissa) / scale : double(mantissa) * scale, DBL_MIN);
    if (negative) value = -value;
    return at;
}

// Returns NaN for a field that is no number, and infinity for one that spells either. A comma may stand for
// the point.
inline double parse_number(std::string_view text) {
    double value;
    const char* const end = text.data() + text.size();
    if (!text.empty() && take_decimal(text.data(), end, value) == end) return value;
    if (text == "TRUE" || text == "True" || text == "true") return 1;
    if (text == "FALSE" || text == "False" || text == "false") return 0;
    text.remove_prefix(!text.empty() && (text[0] == '+' || text[0] == '-'));
    for (const char* word : {"inf", "Inf", "INF", "Infinity", "nan", "NaN", "NAN"}) {
        if (text == word) return INFINITY;
    }
    return NAN;
}

// Tells whether a double holds this integer, and would spell it in the same way.
inline bool is_plain(std::string_view text) {
    uint64_t whole;
    return parse_digits(text, whole) && whole >> 53 == 0 && (text[0] != '0' || text.size() == 1);
}

// Reads a line of numbers with one gap between them, as most are. Returns the next line, or null.
inline const char* take_even_line(const char* at, const char* end, char delimiter, double*& out,
                                  bool& plain) {
    const char gap = delimiter ? delimiter : ' ', other_gap = delimiter ? delimiter : '\t';
    const auto ends_number = [=](const char* stop) {
        return stop && (*stop == gap || *stop == other_gap || *stop == '\n');
    };
    for (double* next = out;; ++next) {
        // Most entries of a matrix are one digit.
        for (; is_digit(at[0]) && at[1] == gap && at[2] != '\n'; at += 2) *next++ = at[0] - '0';
        uint64_t whole;
        const char* stop = end - at > 24 ? take_plain_integer(at, whole) : nullptr;
        if (ends_number(stop) && whole >> 53 == 0) {
            *next = double(int64_t(whole));
        } else {
            if (!ends_number(stop = take_decimal(at, at, *next))) return nullptr;
            plain = plain && is_plain({at, size_t(stop - at)});
        }
        at = stop + 1;
        if (*stop == '\n' || (!delimiter && *at == '\n')) {
            out = next + 1;
            return at + (*stop != '\n');
        }
    }
}

// Reads an even line whose first field is a name, as in a labelled matrix.
inline const char* take_named_line(const char* at, const char* end, const Syntax& syntax, double*& out,
                                   bool& plain) {
    const char gap = syntax.delimiter.empty() ? ' ' : syntax.delimiter[0];
    const bool quoted = *at == syntax.quote;
    const char* stop = at + quoted;
    if (!std::isalpha(static_cast<unsigned char>(*stop)) || syntax.comments.find(*at) != std::string::npos)
        return nullptr;
    while (*stop != syntax.quote && *stop != '\n' && *stop != '\t' && *stop != '\\' &&
           (quoted || *stop != gap))
        ++stop;
    if ((quoted && *stop != syntax.quote) || stop[quoted] != gap) return nullptr;
    double* rest = out + 1;
    bool ignored = false;
    const char* const next = take_even_line(stop + quoted + 1, end, syntax.delimiter[0], rest, ignored);
    if (!next) return nullptr;
    *out = parse_number({at + quoted, size_t(stop - at - quoted)});
    if (!std::isnan(*out)) return nullptr;
    out = rest;
    plain = false;
    return next;
}

// Stores every field as a number, an empty one as minus zero, and how many each line has. Returns how many
// there are, and clears `plain` unless all were plain integers.
inline size_t scan_numbers(const Syntax& syntax, const char* text, size_t size, double* values,
                           int64_t* widths, bool& plain) {
    const bool may_be_even = syntax.delimiter.size() < 2 && syntax.mark.empty();
    double* out = values;
    for (const char *at = text, *next; at < text + size; at = next, ++widths) {
        const double* const first = out;
        next = may_be_even ? take_even_line(at, text + size, syntax.delimiter[0], out, plain) : nullptr;
        if (may_be_even && !next) next = take_named_line(at, text + size, syntax, out, plain);
        if (!next) {
            Splitter splitter(syntax, next = line_end(at, text + size) + 1);
            if (splitter.is_comment(*skip_spaces(at))) {
                *widths = kCommentLine;
                continue;
            }
            splitter.split(at, [&](size_t, const Field& field) {
                plain = plain && (field.text.empty() || is_plain(field.text));
                *out++ = field.text.empty() ? -0.0 : parse_number(field.text);
            });
        }
        *widths = out - first;
    }
    return size_t(out - values);
}

}  // namespace fourcycle
