// The caller's table. Each of its rows is an *event*: an arc, and perhaps a sign or a time.
#pragma once

#include "core/request.hpp"
#include "core/tallies.hpp"

namespace fourcycle {

using Time = uint64_t;

struct Table {
    Vertex n;
    uint32_t rows;
    const Vertex* sources;
    const Vertex* targets;
    const Time* times;  // Null if there are none.
    Time window;
};

// Where the counts of the rows go. Each is right but for a multiple of 2^64.
struct RowCounts {
    uint64_t* counts;  // For each kind of cycle in turn, a zero for each row. Null if they are not wanted.
    bool is_once;      // Of the rows that repeat each other and count as one, only the first gets the count.
    uint64_t copy_room;  // The bytes that the workers' copies of tallies may take.
};

// Some rising times.
struct Times {
    const Time* first;
    const Time* last;

    const Time* begin() const { return first; }
    const Time* end() const { return last; }
    size_t size() const { return size_t(last - first); }
    bool empty() const { return first == last; }
    Time front() const { return *first; }
    Time back() const { return last[-1]; }

    FOURCYCLE_INLINE Times after(Time time) const { return {std::upper_bound(first, last, time), last}; }
    FOURCYCLE_INLINE Times before(Time time) const { return {first, std::lower_bound(first, last, time)}; }
    FOURCYCLE_INLINE Times between(Time earliest, Time latest) const {
        const Time* const from = std::lower_bound(first, last, earliest);
        return {from, std::upper_bound(from, last, latest)};
    }
};

// The longest span of a cycle. No time wraps around when it is moved by this.
struct Window {
    Time length;

    FOURCYCLE_INLINE Time before(Time time) const { return left_after(time, length); }
    FOURCYCLE_INLINE Time after(Time time) const { return time + std::min(length, ~time); }
    FOURCYCLE_INLINE bool spans(Time early, Time late) const { return left_after(late, early) <= length; }
};

}  // namespace fourcycle
