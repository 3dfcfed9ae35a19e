// Lists every cycle of a graph, from the fans of each endpoint in turn. Writing the cycles takes most of
// the time, so this uses one thread and the portable path.
#pragma once

#include "counts/fans.hpp"
#include "simd/portable.hpp"

namespace fourcycle {

class Listing {
public:
    // `plan` is for a ranked total.
    Listing(const Request& request, const Plan& plan)
        : job_(request, plan),
          graph_(job_),
          vertex_at_(job_.graph.n, Fill::anything),
          endpoint_(job_.graph.n) {
        job_.sweep([&](unsigned, const Slice& slice) {
            for (Vertex v = slice.first; v < slice.last; ++v) vertex_at_[graph_.ranking[v]] = v;
        });
    }

    // Writes up to `room` more cycles, and returns how many. Fewer means that none is left.
    size_t write(Vertex* out, size_t room) {
        size_t written = fans_.write(out, room);
        while (written < room && (endpoint_ < job_.graph.n || index_next_band())) {
            find_fans(endpoint_++);
            stop_if_interrupted();
            written += fans_.write(out + 4 * written, room - written);
        }
        return written;
    }

private:
    using Wedges = portable::Wedges<portable::Needs::middles>;
    using Segment = portable::Segment;

    // While the middles are put in their fans, the counter of a top with a fan holds the place of its next
    // middle, plus this. That tells it from the counter of a top with one wedge.
    static constexpr uint32_t kFirstPlace = 2;

    // A row that Ctrl-C cut short has done more than a batch of work, so its fans are never written.
    void stop_if_interrupted() {
        if (work_since_poll_ <= kBatch) return;
        work_since_poll_ = 0;
        if (job_.team.stopping()) throw Interrupted();
    }

    // Returns false if there is none.
    bool index_next_band() {
        if (next_rank_ == graph_.ranking.active()) return false;
        wedges_.reset();
        index_.reset();
        // The fans of one endpoint can be as large as the index, so they get half of the room.
        const Band band = graph_.bands.next(next_rank_, graph_.ranking.active(), job_.plan.room / 2);
        index_.emplace(job_, graph_.ranking, band);
        wedges_.emplace(job_.graph, *index_);
        counters_ = Buffer<uint32_t>(band.width, Fill::zeros);
        fan_tops_ = Buffer<Vertex>(size_t(band.width) + 1, Fill::anything);
        next_rank_ = band.last();
        endpoint_ = 0;
        return true;
    }

    void find_fans(Vertex y) {
        uint32_t* const counters = counters_.data();
        Vertex* const fan_tops = fan_tops_.data();
        size_t fans = 0;
        Segment last{};
        wedges_->for_each(y, y + 1, portable::Wanted{1}, [&](const Segment& segment) {
            for (const Vertex top : Row{wedges_->tops.data(), wedges_->size}) {
                fan_tops[fans] = top;
                fans += ++counters[top] == 2;
            }
            work_since_poll_ += segment.size() + wedges_->size;
            last = segment;
        });
        work_since_poll_ += job_.graph.degree(y) + 1;
        if (!last.is_last) return;

        fans_.restart(y);
        for (const Vertex top : Row{fan_tops, fans}) {
            const size_t place = fans_.add(vertex_at_[index_->band.first + top], counters[top]);
            counters[top] = kFirstPlace + uint32_t(place);
        }
        wedges_->revisit(last, portable::Wanted{0}, *wedges_,
                         [&](const Wedges& batch, const Segment& segment) { place_middles(batch, segment); });
        for (const Vertex top : Row{fan_tops, fans}) counters[top] = 0;
    }

    // It also clears the counters of the tops that have no fan.
    void place_middles(const Wedges& batch, const Segment segment) {
        uint32_t* const counters = counters_.data();
        Vertex* const middles = fans_.middles();
        batch.for_each_run(segment, [&](const portable::Run* run, uint32_t begin, uint32_t end) {
            for (const Vertex top : Row{&batch.tops[begin], end - begin}) {
                if (counters[top] < kFirstPlace) {
                    counters[top] = 0;
                } else {
                    middles[counters[top]++ - kFirstPlace] = run->middle;
                }
            }
        });
    }

    Job job_;
    portable::RankedGraph graph_;
    Buffer<Vertex> vertex_at_;  // For each rank.
    std::optional<portable::Index> index_;
    std::optional<Wedges> wedges_;
    Buffer<uint32_t> counters_;
    Buffer<Vertex> fan_tops_;  // The tops to which the endpoint has two wedges or more.
    Fans fans_;
    Vertex next_rank_ = 0;
    Vertex endpoint_;
    uint64_t work_since_poll_ = 0;
};

}  // namespace fourcycle
