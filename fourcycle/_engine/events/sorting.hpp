// Sorts events by their two ends or by their times, in linear time.
#pragma once

#include <numeric>

#include "core/pulse.hpp"
#include "events/table.hpp"
#include "ordered/numbering.hpp"

namespace fourcycle {

// Calls visit(i) for each i below `size`, in any order.
template <class Visit>
void for_each_index(Team& team, size_t size, const Visit& visit) {
    constexpr size_t kChunk = 1 << 14;
    team.run(divide_up(size, kChunk), [&](unsigned, size_t chunk) {
        for (size_t i = chunk * kChunk, last = std::min(size, i + kChunk); i < last; ++i) visit(i);
    });
}

// Calls visit(items, their keys) in order, for batches of the items whose key is wanted, after ahead(key).
template <class KeyOf, class Ahead, class Visit>
FOURCYCLE_INLINE void for_each_keyed(Team& team, size_t size, Span keys, const KeyOf& key_of,
                                     const Ahead& ahead, const Visit& visit) {
    constexpr size_t kBatch = 256;
    Watch watch(team);
    for (size_t first = 0; first < size && !watch.stops_after(kBatch); first += kBatch) {
        uint32_t items[kBatch], own_keys[kBatch];
        size_t found = 0;
        for (size_t i = first; i < std::min(size, first + kBatch); ++i) {
            items[found] = uint32_t(i);
            found += keys.has(own_keys[found] = key_of(i));
        }
        for (size_t i = 0; i < found; ++i) ahead(own_keys[i]);
        visit(Row{items, found}, own_keys);
    }
}

// A counting sort by keys below `n`, which leaves out the other items. Each worker reads all the items, and
// takes those in its own range of keys.
class CountingSort {
public:
    CountingSort(Team& team, Vertex n) : team_(team), n_(n), lanes_(std::min(team.size(), kMostWorkers)) {}

    // Adds to size_of(key), which is a reference, for each item.
    template <class KeyOf, class SizeOf>
    void count(size_t size, const KeyOf& key_of, const SizeOf& size_of) const {
        team_.run(lanes_, [&](unsigned, size_t lane) {
            const Span keys{uint32_t(n_ * lane / lanes_), uint32_t(n_ * (lane + 1) / lanes_)};
            const auto ahead = [&](Vertex key) { prefetch(&size_of(key)); };
            for_each_keyed(team_, size, keys, key_of, ahead, [&](Row items, const Vertex* own_keys) {
                for (size_t i = 0; i < items.size; ++i) ++size_of(own_keys[i]);
            });
        });
    }

    // Calls write(item, place) after ahead(place), with the next place of each item's key.
    template <class KeyOf, class CursorOf, class Ahead, class Write>
    void place(size_t size, const KeyOf& key_of, const CursorOf& cursor_of, const Ahead& ahead,
               const Write& write) const {
        std::vector<Vertex> cuts(lanes_ + 1, Vertex(n_));
        for (size_t lane = 0; lane < lanes_ && n_ > 0; ++lane) {
            const uint64_t first_place = cursor_of(Vertex(n_ - 1)) * lane / lanes_;
            cuts[lane] =
                first_passing(0, Vertex(n_), [&](Vertex key) { return cursor_of(key) >= first_place; });
        }
        team_.run(lanes_, [&](unsigned, size_t lane) {
            const auto ahead_of_key = [&](Vertex key) { prefetch(&cursor_of(key)); };
            for_each_keyed(team_, size, {cuts[lane], cuts[lane + 1]}, key_of, ahead_of_key,
                           [&](Row items, Vertex* places) {
                               for (size_t i = 0; i < items.size; ++i)
                                   ahead(places[i] = cursor_of(places[i])++);
                               for (size_t i = 0; i < items.size; ++i) write(items[i], places[i]);
                           });
        });
    }

    // Returns how many items it wrote to `sorted`.
    template <class Item, class KeyOf>
    uint32_t sort(const Item* items, size_t size, const KeyOf& key_of, Item* sorted) const {
        const Buffer<uint32_t> cursors(n_ + 1, Fill::zeros);
        const auto key_at = [&](size_t i) { return key_of(items[i]); };
        count(size, key_at, [&](Vertex key) -> auto& { return cursors[key + 1]; });
        std::partial_sum(&cursors[0], &cursors[n_] + 1, &cursors[0]);
        place(
            size, key_at, [&](Vertex key) -> auto& { return cursors[key]; },
            [&](uint32_t at) { prefetch(sorted + at); },
            [&](size_t i, uint32_t at) { sorted[at] = items[i]; });
        return cursors[n_];
    }

private:
    static constexpr unsigned kMostWorkers = 8;

    Team& team_;
    const size_t n_;
    const size_t lanes_;
};

// An event's time and number, and one more word that depends on its use.
struct Timed {
    Time time;
    uint32_t number;
    uint32_t tag;
};

// Each worker has its own.
class TimedEvents {
public:
    uint32_t size = 0;

    explicit TimedEvents(uint32_t most)
        : events_(size_t(most) + 1, Fill::anything), spare_(size_t(most) + 1, Fill::anything) {}

    Timed& operator[](size_t place) const { return events_[place]; }

    // Those of one time keep the order of their numbers, if they came in it.
    void sort() {
        Time low = UINT64_MAX, high = 0;
        for (size_t i = 0; i < size; ++i)
            low = std::min(low, events_[i].time), high = std::max(high, events_[i].time);
        unsigned bits = 0;
        while (bits < 64 && (high - low) >> bits) bits += kDigitBits;
        if (size < 2 * bits) {
            return std::sort(&events_[0], &events_[size], [](const Timed& a, const Timed& b) {
                return a.time < b.time || (a.time == b.time && a.number < b.number);
            });
        }
        for (unsigned shift = 0; shift < bits; shift += kDigitBits) {
            const auto digit_of = [=](const Timed& event) {
                return (event.time - low) >> shift & (kDigits - 1);
            };
            const Timed* const from = events_.data();
            uint32_t places[kDigits] = {};
            for (size_t i = 0; i < size; ++i) ++places[digit_of(from[i])];
            for (uint32_t digit = 0, place = 0; digit < kDigits; ++digit)
                place += std::exchange(places[digit], place);
            for (size_t i = 0, last = size; i < last; ++i) spare_[places[digit_of(from[i])]++] = from[i];
            std::swap(events_, spare_);
        }
    }

private:
    static constexpr unsigned kDigitBits = 7;
    static constexpr unsigned kDigits = 1 << kDigitBits;

    Buffer<Timed> events_;
    Buffer<Timed> spare_;
};

// By the number of events at each vertex.
inline Numbering number_by_events(const Table& table, Team& team) {
    const Buffer<uint32_t> offsets(size_t(table.n) + 1, Fill::zeros);
    const auto size_of = [&](Vertex v) -> auto& { return offsets[v + 1]; };
    for (const Vertex* ends : {table.sources, table.targets}) {
        CountingSort(team, table.n).count(table.rows, [=](size_t row) { return ends[row]; }, size_of);
    }
    // The ranking has no bin for a degree above the number of vertices.
    for (Vertex v = 0; v < table.n; ++v) offsets[v + 1] = offsets[v] + std::min(offsets[v + 1], table.n);
    return Numbering(table.n, offsets.data(), team);
}

// An event, as it is filed in the row of the vertex `from`.
struct Filed {
    Vertex from;
    Vertex to;
    uint32_t row;

    bool repeats(const Filed& other) const { return from == other.from && to == other.to; }
};

enum class Filing { by_source, by_target, by_lower_end };

// Sorted by `from`, by `to` and by row. It leaves out loops, and the events of a vertex that has only one.
struct FiledEvents {
    Buffer<Filed> events;
    uint32_t size;

    FiledEvents(const Table& table, const Numbering& numbers, Filing filing, Team& team)
        : events(table.rows, Fill::anything) {
        for_each_index(team, table.rows, [&](size_t row) {
            const Vertex u = numbers[table.sources[row]], v = numbers[table.targets[row]];
            const bool is_turned = filing == Filing::by_lower_end ? v < u : filing == Filing::by_target;
            const bool is_kept = (u != v) & (std::max(u, v) < numbers.size());
            events[row] = {select(is_turned, v, u), select(is_kept, select(is_turned, u, v), UINT32_MAX),
                           uint32_t(row)};
        });
        const CountingSort sorter(team, numbers.size());
        const Buffer<Filed> by_end(table.rows, Fill::anything);
        size = sorter.sort(
            events.data(), table.rows, [](const Filed& event) { return event.to; }, by_end.data());
        sorter.sort(by_end.data(), size, [](const Filed& event) { return event.from; }, events.data());
    }

    bool starts_pair(size_t i) const { return i == 0 || !events[i].repeats(events[i - 1]); }
};

}  // namespace fourcycle
