// The links from each open edge to its wedges. They are the blooms, transposed.
#pragma once

#include "core/team.hpp"
#include "groups/blooms.hpp"

namespace fourcycle {

class Links {
public:
    // `counts` has the number of links of each open edge.
    Links(Team& team, const Blooms& blooms, Buffer<uint32_t> counts, uint32_t open)
        : ends_(std::move(counts)) {
        // Each count becomes a start, which filling then moves to the end.
        uint32_t total = 0;
        for (uint32_t edge = 0; edge < open; ++edge) total += std::exchange(ends_[edge], total);
        links_ = Buffer<Link>(total, Fill::anything);

        // Each worker reads all the blooms, and writes the links of its own edges. More would gain little.
        constexpr unsigned kMostWorkers = 8;
        const unsigned parts = std::min(team.size(), kMostWorkers);
        std::vector<uint32_t> cuts(parts + 1, open);
        for (unsigned part = 0; part < parts; ++part) {
            const uint64_t share = uint64_t(total) * part / parts;
            cuts[part] = first_passing(0, open, [&](uint32_t edge) { return ends_[edge] >= share; });
        }
        const auto batches = per_worker<Buffer<Pending>>(team, kPending + 2 + kAhead, Fill::zeros);
        team.run(parts, [&](unsigned worker, size_t part) {
            fill(team, blooms, cuts[part], cuts[part + 1], batches[worker].data());
        });
    }

    const Link* begin(uint32_t edge) const { return links_.data() + (edge > 0 ? ends_[edge - 1] : 0); }
    const Link* end(uint32_t edge) const { return links_.data() + ends_[edge]; }

private:
    // Links are gathered before any is written, so that their places can be prefetched.
    static constexpr size_t kPending = 2048;
    static constexpr size_t kAhead = 32;

    struct Pending {
        uint32_t place;  // At first the edge, and then where its link goes.
        Link link;
    };

    void fill(Team& team, const Blooms& blooms, uint32_t first_edge, uint32_t last_edge, Pending* pending) {
        const uint32_t* const words = blooms.words.data();
        const uint64_t used_words = blooms.used_words;
        const uint32_t width = last_edge - first_edge;
        size_t size = 0;
        for (uint32_t bloom = 0, end = 0; bloom < used_words; bloom = end) {
            end = bloom + kBloomHeader + 2 * words[bloom + kBloomListed];
            for (uint32_t place = bloom + kBloomHeader; place < end; place += 2) {
                const uint32_t first = words[place];
                const uint32_t second = words[place + 1];
                pending[size] = {first, {bloom, second}};
                size += first - first_edge < width;
                pending[size] = {second, {bloom, first}};
                size += second - first_edge < width;
                if (size < kPending) continue;
                write(pending, std::exchange(size, 0));
                if (team.stopping()) return;
            }
        }
        write(pending, size);
    }

    FOURCYCLE_LOOP void write(Pending* pending, size_t size) {
        uint32_t* const cursors = ends_.data();
        Link* const links = links_.data();
        for (size_t i = 0; i < size; ++i) pending[i].place = cursors[pending[i].place]++;
        for (size_t i = 0; i < size; ++i) {
            prefetch(links + pending[i + kAhead].place);
            links[pending[i].place] = pending[i].link;
        }
    }

    Buffer<uint32_t> ends_;
    Buffer<Link> links_;
};

}  // namespace fourcycle
