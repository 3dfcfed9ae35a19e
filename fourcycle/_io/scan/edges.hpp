// Reads the two ids of each row in a block of text. One loop serves edge lists, MatrixMarket and
// DIMACS; a sink decides what an id is, and refuses those that it cannot hold.
#pragma once

#include <charconv>

#include "numbers.hpp"

namespace fourcycle {

struct Layout : Syntax {
    size_t columns[2] = {0, 1};
    size_t value_column = SIZE_MAX;  // That of a sign or a time, if one is wanted.
    std::string tags;                // If any, the letters that start a row.
    std::string header;              // A line to skip, where files were joined.
    size_t width = 2;                // A comment with this many fields may be a row...
    bool marked_rows = false;        // ...and this says that it is.
    bool vertex_rows = false;        // A row that has neither id describes a vertex.
};

enum Fault {
    kNoFault,
    kRefusedId,
    kShortRow,
    kMissingId,
    kUnclosedQuote,
    kLongLine,
    kBadTag,
    kJoinedRows,
    kMissingValue,
    kLongValue
};

// Each row's value is copied to this many bytes, which start as zeros.
constexpr size_t kValueBytes = 48;

// A number of fields, and where in the block the first row with that many is.
struct Width {
    size_t count = 0, place = 0;
};

struct Findings {
    Fault fault = kNoFault;
    size_t fault_place = 0, fault_end = 0, rows = 0;
    Width narrowest{SIZE_MAX, 0}, widest;
    size_t marked_lines = 0, repeated_headers = 0, vertex_rows = 0, total_rows = 0;
    size_t longest_value = 0;
    size_t quoted_texts = 0;  // Ids between quotes that are not plain integers.
};

// Ids from 1 to a limit, however they are padded, stored from 0.
struct IndexSink {
    static constexpr bool kNumeric = true;
    uint32_t* ends[2];
    uint64_t limits[2];

    bool put_number(size_t end, size_t row, uint64_t id) {
        ends[end][row] = uint32_t(id - 1);
        return id - 1 < limits[end];
    }
    bool put(size_t end, size_t row, const Field& field, const Splitter&) {
        const double id = parse_number(field.text);
        return id >= 1 && id <= UINT32_MAX && id == std::floor(id) && put_number(end, row, uint64_t(id));
    }
};

// Integers in their one plain spelling, so that they can be spelled again if the ids prove to be text.
template <class Id>
struct IntegerSink {
    static constexpr bool kNumeric = true;
    Id* ends[2];
    bool negative = false, beyond_signed = false;

    bool put_number(size_t end, size_t row, uint64_t id) {
        ends[end][row] = Id(id);
        return Id(id) == id;
    }
    bool put(size_t end, size_t row, const Field& field, const Splitter&) {
        std::string_view text = field.text;
        if (const size_t remark = text.find('#');
            !field.quoted && remark != text.npos && remark && is_space(text[remark - 1])) {
            text = text.substr(0, text.find_last_not_of(" \t", remark - 1) + 1);
        }
        const bool minus = !text.empty() && text[0] == '-';
        text.remove_prefix(minus);
        uint64_t id;
        if (!parse_digits(text, id) || (text[0] == '0' && (minus || text.size() > 1))) return false;
        if (minus && id > uint64_t(1) << 63) return false;
        negative |= minus;
        beyond_signed |= !minus && id >> 63;
        return put_number(end, row, minus ? 0 - id : id) && !(negative && beyond_signed);
    }
};

// The ids' bytes, one after another.
struct TextSink {
    static constexpr bool kNumeric = false;
    char* text;
    uint32_t* bounds;

    bool put(size_t end, size_t row, const Field& field, const Splitter& splitter) {
        uint32_t* const bound = bounds + 2 * row + end;
        bound[1] = uint32_t(splitter.unescape(field, text + bound[0]) - text);
        return true;
    }
};

template <class Id>
void spell_integers(const Id* sources, const Id* targets, size_t rows, char* text, uint32_t* bounds) {
    for (size_t i = 0; i < 2 * rows; ++i) {
        char* const at = text + bounds[i];
        const Id* const column = i % 2 ? targets : sources;
        bounds[i + 1] = uint32_t(std::to_chars(at, at + 20, column[i / 2]).ptr - text);
    }
}

// Digits, and the minus, point and slash that come just before them in ASCII.
inline bool is_numeral(char c) { return c >= '-' && c <= '9'; }

inline bool is_integer(std::string_view text) {
    uint64_t value;
    return parse_digits(text.substr(text[0] == '-'), value);
}

template <class Sink>
class EdgeScanner {
public:
    EdgeScanner(const Layout& layout, const char* text, size_t size, Sink& sink, char* values)
        : layout_(layout),
          begin_(text),
          end_(text + size),
          splitter_(layout, end_),
          sink_(sink),
          values_(values) {}

    Findings scan() {
        const bool plain = layout_.columns[0] == 0 && layout_.columns[1] == 1 && layout_.tags.empty() &&
                           !values_ && layout_.delimiter.size() <= 1 && !is_numeral(layout_.delimiter[0]);
        for (const char* at = begin_; at < end_ && !found_.fault;) {
            if constexpr (Sink::kNumeric) {
                if (plain && (at = take_plain_rows(at)) == end_) break;
            }
            found_.fault_place = size_t(at - begin_);
            const char* const next = take_record(at);
            if (size_t(next - at) > kMaxLineBytes) found_.fault = kLongLine;
            at = next;
        }
        return found_;
    }

private:
    // Takes the lines that are two plain integers and perhaps more numbers: in most files, all of them.
    const char* take_plain_rows(const char* at) {
        const bool spaced = layout_.delimiter.empty();
        const char gap = spaced ? ' ' : layout_.delimiter[0], other_gap = spaced ? '\t' : gap;
        const auto is_gap = [=](char c) { return c == gap || c == other_gap; };
        Sink sink = sink_;
        size_t row = found_.rows;
        for (const char* const end = end_; end - at > 48; ++row) {
            uint64_t source, target;
            const char* stop = take_plain_integer(at, source);
            if (!stop || !is_gap(*stop) || !(stop = take_plain_integer(stop + 1, target))) break;
            size_t width = 2;
            for (; is_gap(*stop) && is_numeral(stop[1]); ++width) {
                for (++stop; is_numeral(*stop);) ++stop;
            }
            stop += spaced && is_gap(*stop);
            if (*stop != '\n' || size_t(stop - at) >= kMaxLineBytes) break;
            if (!sink.put_number(0, row, source) || !sink.put_number(1, row, target)) break;
            note_width(width, width, size_t(at - begin_));
            at = stop + 1;
        }
        found_.rows = row;
        return at;
    }

    struct Record {
        Field ids[2], tag, value;
        size_t width = 0, filled = 0;
    };

    const char* split(Splitter& splitter, const char* at, Record& record) const {
        return splitter.split(at, [&](size_t index, const Field& field) {
            if (index == 0) record.tag = field;
            if (index == layout_.columns[0]) record.ids[0] = field;
            if (index == layout_.columns[1]) record.ids[1] = field;
            if (index == layout_.value_column) record.value = field;
            record.width = index + 1;
            if (!field.text.empty()) record.filled = index + 1;
        });
    }

    const char* take_record(const char* at) {
        const size_t place = size_t(at - begin_);
        if (starts_with(at, "\xEF\xBB\xBF")) at += 3;
        if (!layout_.header.empty() && starts_with(at, layout_.header)) {
            ++found_.repeated_headers;
            return at + layout_.header.size();
        }
        const char* const first = splitter_.skip_blanks(at);
        if (starts_with(first, "// ") || counts_rows(first)) return line_end(at, end_) + 1;
        if (splitter_.is_comment(*first) && !is_marked_row(first)) return line_end(at, end_) + 1;

        Record record;
        const char* const next = split(splitter_, at, record);
        if (record.width == 1 && layout_.delimiter == "\t") split_at_spaces(at, record);
        if (splitter_.unclosed) {
            found_.fault = kUnclosedQuote;
        } else if (splitter_.multiline && layout_.delimiter == "\t" &&
                   joins_rows({at, size_t(next - 1 - at)}, record.width)) {
            found_.fault = kJoinedRows;
        } else if (record.filled && layout_.vertex_rows && record.ids[0].text.empty() &&
                   record.ids[1].text.empty()) {
            ++found_.vertex_rows;
        } else if (is_total(record.ids[0].text, record.ids[1].text) ||
                   is_total(record.ids[1].text, record.ids[0].text)) {
            ++found_.total_rows;
        } else if (record.filled) {
            found_.fault = store(record);
            note_width(record.width, record.filled, place);
        }
        return next;
    }

    // A database's shell ends a table with a line such as "(4 rows)".
    bool counts_rows(const char* at) const {
        const auto is_digit = [](char letter) { return letter >= '0' && letter <= '9'; };
        return *at == '(' && is_digit(at[1]) && starts_with(std::find_if_not(at + 1, end_, is_digit), " row");
    }

    // A spreadsheet's row of totals has that word in place of one end, and nothing in place of the other.
    bool is_total(std::string_view id, std::string_view other) const {
        const auto is = [=](std::string_view word) {
            return std::equal(id.begin(), id.end(), word.begin(), word.end(),
                              [](char letter, char lower) { return (letter | ' ') == lower; });
        };
        return other.empty() && !layout_.delimiter.empty() &&
               (is("total") || is("totals") || is("grand total"));
    }

    // Files split at tabs seldom escape quotes, so two stray ones may enclose whole rows.
    static bool joins_rows(std::string_view record, size_t width) {
        const auto is_row = [=](std::string_view line) {
            return size_t(std::count(line.begin(), line.end(), '\t')) + 1 == width;
        };
        return is_row(record.substr(0, record.find('\n'))) && is_row(record.substr(record.rfind('\n')));
    }

    Fault store(const Record& record) {
        const std::string_view tag = record.tag.text;
        if (!layout_.tags.empty() && (tag.size() != 1 || layout_.tags.find(tag[0]) == tag.npos))
            return kBadTag;
        if (record.width <= std::max(layout_.columns[0], layout_.columns[1])) return kShortRow;
        for (size_t end = 0; end < 2; ++end) {
            found_.fault_end = end;
            if (record.ids[end].text.empty()) return kMissingId;
            if (!sink_.put(end, found_.rows, record.ids[end], splitter_)) return kRefusedId;
            found_.quoted_texts += record.ids[end].quoted && !is_integer(record.ids[end].text);
        }
        if (const std::string_view value = record.value.text; values_) {
            if (value.empty() || value.size() > kValueBytes)
                return value.empty() ? kMissingValue : kLongValue;
            value.copy(values_ + found_.rows * kValueBytes, kValueBytes);
            found_.longest_value = std::max(found_.longest_value, value.size());
        }
        ++found_.rows;
        return kNoFault;
    }

    // In a file of tabs, a line that was typed with spaces is clear enough if its ids are numbers.
    void split_at_spaces(const char* at, Record& record) const {
        const Syntax spaces;
        Splitter splitter(spaces, end_);
        Record words;
        uint64_t id;
        split(splitter, at, words);
        if (parse_digits(words.ids[0].text, id) && parse_digits(words.ids[1].text, id)) record = words;
    }

    // Tells "#python,#numpy" from a comment, and from a row of numbers that was commented out.
    bool is_marked_row(const char* marker) {
        if (!layout_.tags.empty() || is_space(marker[1]) || marker[1] == '\n' || marker[1] == *marker)
            return false;
        Splitter splitter(layout_, line_end(marker, end_) + 1);
        Record record;
        uint64_t id;
        split(splitter, marker + 1, record);
        if (record.width != layout_.width || record.ids[1].text.empty()) return false;
        const bool numbers = parse_digits(record.tag.text, id) && parse_digits(record.ids[1].text, id);
        if (splitter.unclosed || (numbers && !layout_.marked_rows)) return false;
        ++found_.marked_lines;
        return layout_.marked_rows;
    }

    bool starts_with(const char* at, std::string_view prefix) const {
        return *at == prefix[0] && std::string_view(at, size_t(end_ - at)).substr(0, prefix.size()) == prefix;
    }

    void note_width(size_t width, size_t filled, size_t place) {
        if (width < found_.narrowest.count) found_.narrowest = {width, place};
        if (filled > found_.widest.count) found_.widest = {filled, place};
    }

    const Layout& layout_;
    const char *const begin_, *const end_;
    Splitter splitter_;
    Sink& sink_;
    char* const values_;
    Findings found_;
};

template <class Sink>
Findings scan_edges(const Layout& layout, const char* text, size_t size, Sink& sink, char* values) {
    return EdgeScanner<Sink>(layout, text, size, sink, values).scan();
}

}  // namespace fourcycle
