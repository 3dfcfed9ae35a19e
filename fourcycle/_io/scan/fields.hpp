// Splits lines of text into fields.
// Every block of text ends in a line feed, which bounds the scans that look for no other end.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

namespace fourcycle {

constexpr size_t kMaxLineBytes = size_t(1) << 20;

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_space(char c) { return c == ' ' || c == '\t'; }

inline const char* skip_spaces(const char* at) {
    while (is_space(*at)) ++at;
    return at;
}

inline const char* line_end(const char* at, const char* end) {
    return static_cast<const char*>(std::memchr(at, '\n', size_t(end - at)));
}

// Turns CRLF, CR CRLF and a lone CR into LF, and returns the new size.
inline size_t unify_line_ends(const char* text, size_t size, char* out) {
    size_t kept = 0;
    for (size_t i = 0; i < size; ++i) {
        const bool is_return = text[i] == '\r', before_feed = i + 1 < size && text[i + 1] == '\n';
        out[kept] = text[i];
        if (is_return & !before_feed) {
            out[kept] = '\n';
            kept += std::string_view(text + i, size - i).substr(0, 3) != "\r\r\n";
        }
        kept += !is_return;
    }
    return kept;
}

inline size_t count_line_ends(const char* text, size_t size) {
    size_t count = 0;
    for (size_t start = 0; start < size; start += 240) {
        uint8_t some = 0;  // A byte-wide sum is what compilers vectorise well.
        for (size_t i = start; i < std::min(start + 240, size); ++i) some = uint8_t(some + (text[i] == '\n'));
        count += some;
    }
    return count;
}

struct Field {
    std::string_view text;  // Without its quotes and the blanks around it.
    bool quoted = false;
    bool backslashes = false;  // A backslash escapes a quote.
};

struct Syntax {
    std::string delimiter;  // Empty for runs of spaces and tabs.
    std::string comments;   // The characters that start a comment line.
    std::string mark;       // What ends the first field, as in "1: 2, 3", if that is not the delimiter.
    char quote = '"';
    size_t last_needed =
        SIZE_MAX;  // Past this field, "{", "#" or "%" starts a remark, if there is no delimiter.
};

class Splitter {
public:
    bool unclosed = false;  // A quoted field had no proper end.
    bool ran_off = false;   // A quoted field may end in the next block.
    bool multiline = false;

    Splitter(const Syntax& syntax, const char* end)
        : syntax_(syntax), end_(end), delimiter_(syntax.delimiter.empty() ? '\0' : syntax.delimiter[0]) {}

    const char* skip_blanks(const char* at) const {
        while (is_blank(*at)) ++at;
        return at;
    }

    bool is_comment(char first) const {
        return std::any_of(syntax_.comments.begin(), syntax_.comments.end(),
                           [=](char c) { return c == first; });
    }

    // Calls visit(index, field) for each field of the record at `at`, and returns the next record.
    template <class Visit>
    const char* split(const char* at, Visit visit) {
        unclosed = ran_off = multiline = false;
        size_t index = 0;
        if (!syntax_.mark.empty()) visit(index++, take_marked_field(at));
        for (;; ++index) {
            at = skip_blanks(at);
            if (!delimiter_ && (*at == '\n' || starts_remark(at, index))) return line_end(at, end_) + 1;
            visit(index, take_field(at));
            if (*at == '\n') return at + 1;
            at += syntax_.delimiter.size();
        }
    }

    // Appends the field's text, with each escaped quote made single.
    char* unescape(const Field& field, char* out) const {
        const std::string_view text = field.text;
        if (!field.quoted) return std::copy(text.begin(), text.end(), out);
        for (size_t i = 0; i < text.size(); ++i) {
            const bool escape = text[i] == syntax_.quote || (field.backslashes && text[i] == '\\');
            i += escape && i + 1 < text.size() && text[i + 1] == syntax_.quote;
            *out++ = text[i];
        }
        return out;
    }

private:
    bool is_blank(char c) const { return is_space(c) && c != delimiter_; }

    bool ends_field(const char* at) const {
        if (!delimiter_) return is_space(*at) || *at == '\n';
        if (*at != delimiter_) return *at == '\n';
        const std::string& delimiter = syntax_.delimiter;
        return delimiter.size() == 1 ||
               std::string_view(at, size_t(end_ - at)).substr(0, delimiter.size()) == delimiter;
    }

    const char* field_end(const char* at) const {
        for (const char delimiter = delimiter_;; ++at) {
            while (uint8_t(*at) > ' ' && *at != delimiter) ++at;
            if (ends_field(at)) return at;
        }
    }

    bool closes(const char* quote) const {
        return ends_field(delimiter_ ? skip_blanks(quote + 1) : quote + 1);
    }

    bool starts_remark(const char* at, size_t index) const {
        const bool marker = *at == '#' || *at == '%';
        return index > syntax_.last_needed ? marker || *at == '{' : index && marker && is_space(at[1]);
    }

    Field take_marked_field(const char*& at) const {
        const std::string_view line(at, size_t(line_end(at, end_) - at));
        std::string_view text = line.substr(0, line.find(syntax_.mark));
        at += std::min(text.size() + syntax_.mark.size(), line.size());
        while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
        while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
        const bool quoted = text.size() > 1 && text.front() == '"' && text.back() == '"';
        return {quoted ? text.substr(1, text.size() - 2) : text, quoted};
    }

    Field take_field(const char*& at) {
        const char* const begin = at;
        if (*at == syntax_.quote) {
            const char* const quote = find_closing(at);
            if (quote && closes(quote)) {
                at = delimiter_ ? skip_blanks(quote + 1) : quote + 1;
                return {{begin + 1, size_t(quote - begin - 1)}, true, backslashes_};
            }
            if (quote) at = quote;  // As in "Weird Al" Yankovic, the quotes are part of the text.
        }
        const char* stop = at = field_end(at);
        while (stop > begin && is_space(stop[-1])) --stop;
        return {{begin, size_t(stop - begin)}, false};
    }

    // Tells whether a quoted field ends properly when only doubling escapes a quote.
    bool is_standard_csv(const char* opening) {
        const char* at = opening + 1;
        for (; at < end_ && size_t(at - opening) <= kMaxLineBytes; ++at) {
            if (*at != syntax_.quote) continue;
            if (at[1] != syntax_.quote) return closes(at);
            ++at;
        }
        ran_off |= at == end_;
        return false;
    }

    // Returns the quote that pairs with this one. On a later line, it must also end the field.
    const char* find_closing(const char* opening) {
        bool crossed = false, standard = false;
        backslashes_ = false;
        const char* at = opening + 1;
        for (; at < end_ && size_t(at - opening) <= kMaxLineBytes; ++at) {
            if (*at == '\n') {
                if (!delimiter_) break;
                crossed = true;
            } else if (*at == '\\' && at[1] == syntax_.quote && !standard) {
                // Some writers escape a quote with a backslash, which in standard CSV is plain text.
                if (!backslashes_) standard = delimiter_ && is_standard_csv(opening);
                backslashes_ = !standard;
                if (backslashes_ && !(delimiter_ && closes(at + 1))) ++at;
            } else if (*at == syntax_.quote) {
                if (at[1] == syntax_.quote) {
                    ++at;
                    continue;
                }
                if (crossed && !closes(at)) break;
                multiline |= crossed;
                return at;
            }
        }
        ran_off |= at == end_;
        // Files split at tabs or spaces seldom quote, so there a lone quote is an ordinary character.
        unclosed |= delimiter_ && delimiter_ != '\t';
        return nullptr;
    }

    const Syntax& syntax_;
    const char* const end_;
    const char delimiter_;
    bool backslashes_ = false;
};

// Collects the fields of the first record, up to a limit, and returns its size.
inline size_t split_record(const Syntax& syntax, const char* text, size_t size, size_t limit,
                           std::vector<std::string>& fields) {
    Splitter splitter(syntax, text + size);
    const char* const next = splitter.split(text, [&](size_t index, const Field& field) {
        if (index >= limit) return;
        std::string& out = fields.emplace_back(field.text);
        out.resize(size_t(splitter.unescape(field, out.data()) - out.data()));
    });
    return size_t(next - text);
}

// Returns the size of the records that do not depend on the text after this block.
inline size_t whole_records(const Syntax& syntax, const char* text, size_t size) {
    Splitter splitter(syntax, text + size);
    for (const char* at = text; at < text + size;) {
        if (splitter.is_comment(*splitter.skip_blanks(at))) {
            at = line_end(at, text + size) + 1;
            continue;
        }
        const char* const next = splitter.split(at, [](size_t, const Field&) {});
        if (splitter.ran_off) return size_t(at - text);
        at = next;
    }
    return size;
}

constexpr int64_t kCommentLine = -1, kUnclosedLine = -2;

// Copies every field: field i to out[bounds[i]:bounds[i + 1]]. Stores how many each line has, and returns
// how many there are.
inline size_t scan_fields(const Syntax& syntax, const char* text, size_t size, char* out, uint32_t* bounds,
                          int64_t* widths) {
    size_t count = bounds[0] = 0;
    for (const char *at = text, *stop; at < text + size; at = stop + 1, ++widths) {
        stop = line_end(at, text + size);
        Splitter splitter(syntax, stop + 1);
        *widths = kCommentLine;
        if (splitter.is_comment(*skip_spaces(at))) continue;
        const size_t before = count;
        splitter.split(at, [&](size_t, const Field& field) {
            bounds[count + 1] = uint32_t(splitter.unescape(field, out + bounds[count]) - out);
            ++count;
        });
        *widths = splitter.unclosed ? kUnclosedLine : int64_t(count - before);
    }
    return count;
}

}  // namespace fourcycle
