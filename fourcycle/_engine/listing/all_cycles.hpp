// Lists every cycle of a graph, in rounds. The workers find the fans of some slices, and then each writes a
// stretch of their cycles. So the order is that of the endpoints, however many workers there are.
#pragma once

#include "listing/finding_fans.hpp"
#include "ranked/graph.hpp"

FOURCYCLE_BEGIN_PATH

class AllCycles : public Listing {
public:
    AllCycles(const Request& request, const Workload& workload, const Plan& plan)
        : job_(request, workload, plan),
          graph_(job_, kept_),
          none_(job_),
          vertex_at_(job_.graph.n, Fill::anything),
          next_slice_(job_.sweep.size()) {
        job_.sweep([&](unsigned, const Slice& slice) {
            for (Vertex v = slice.first; v < slice.last; ++v) vertex_at_[graph_.ranking[v]] = v;
        });
        job_.team.dismiss();
    }

    size_t write(Vertex* out, size_t room) override {
        size_t written = 0;
        while (written < room && (next_cycle_ < first_cycles_.back() || find_fans())) {
            const auto cycles =
                size_t(std::min<uint64_t>(room - written, first_cycles_.back() - next_cycle_));
            write_found(out + 4 * written, cycles);
            written += cycles;
        }
        job_.team.dismiss();  // The caller may fork before it comes back.
        return written;
    }

private:
    // Returns false if there is none.
    bool index_next_band() {
        if (next_rank_ == graph_.ranking.active()) return false;
        walkers_.clear();
        ledgers_.clear();
        index_.reset();
        index_ =
            build_index(job_, graph_.ranking, graph_.bands.next(next_rank_, graph_.ranking.active()), true);
        walkers_ = per_worker<Walker<FanLedger>>(job_.team, job_, *index_, none_);
        ledgers_ = per_worker<FanLedger>(job_.team, job_, *index_, vertex_at_.data(), words_);
        next_rank_ = index_->band.last();
        next_slice_ = 0;
        return true;
    }

    // Does one round. Returns false if no slice is left.
    bool find_fans() {
        constexpr size_t kSlicesForEachWorker = 64;
        constexpr size_t kWordsForEachWorker = 1 << 20;
        if (next_slice_ == job_.sweep.size() && !index_next_band()) return false;
        if (found_.empty()) {  // This is the first round, or not even one slice fitted in the last.
            const size_t at_first =
                std::min<uint64_t>(kWordsForEachWorker, 16 * job_.graph.entries()) * job_.team.size();
            words_.capacity = std::max(2 * words_.capacity, at_first);
            words_.words = Buffer<Vertex>(words_.capacity, Fill::anything);
        }
        words_.used = 0;
        found_.assign(std::min(job_.sweep.size() - next_slice_, kSlicesForEachWorker * job_.team.size()), {});
        job_.team.run(found_.size(), [&](unsigned worker, size_t number) {
            if (number > 0 && words_.used > words_.capacity / 2) return;
            const Slice& slice = job_.sweep[next_slice_ + number];
            ledgers_[worker].begin(slice);
            walkers_[worker].walk(slice.first, slice.last, ledgers_[worker]);
            found_[number] = ledgers_[worker].found;
        });
        const auto is_complete = [](const FoundFans& fans) { return fans.is_complete; };
        found_.erase(std::find_if_not(found_.begin(), found_.end(), is_complete), found_.end());
        next_slice_ += found_.size();
        first_cycles_.assign(1, 0);
        for (const FoundFans& fans : found_) first_cycles_.push_back(first_cycles_.back() + fans.cycles);
        next_cycle_ = 0;
        return true;
    }

    void write_found(Vertex* out, size_t cycles) {
        constexpr size_t kCyclesWorthAThread = 1 << 17;
        const size_t parts = std::clamp<size_t>(cycles / kCyclesWorthAThread, 1, job_.team.size());
        const FanCursor first_cursor = cursor_;
        job_.team.run(parts, [&](unsigned, size_t part) {
            const uint64_t first = next_cycle_ + cycles * part / parts;
            const uint64_t last = next_cycle_ + cycles * (part + 1) / parts;
            for (uint64_t cycle = first; cycle < last;) {
                const auto after = std::upper_bound(first_cycles_.begin(), first_cycles_.end(), cycle);
                // The slice in which the last call stopped need not be skipped through again.
                const bool goes_on = after[-1] < next_cycle_;
                FanCursor cursor =
                    goes_on ? first_cursor : FanCursor(found_[after - 1 - first_cycles_.begin()].first);
                cursor.skip(cycle - std::max(after[-1], next_cycle_));
                const uint64_t end = std::min(*after, last);
                cursor.write(end - cycle, out + 4 * (cycle - next_cycle_));
                if (end == next_cycle_ + cycles) cursor_ = cursor;
                cycle = end;
            }
        });
        next_cycle_ += cycles;
    }

    Job job_;
    Kept kept_;
    RankedGraph graph_;
    const Families none_;
    Buffer<Vertex> vertex_at_;  // For each rank.
    Vertex next_rank_ = 0;

    // Of the band in hand.
    std::unique_ptr<Index> index_;
    std::vector<Walker<FanLedger>> walkers_;
    std::vector<FanLedger> ledgers_;
    size_t next_slice_;

    // Of the round in hand.
    FanWords words_;
    std::vector<FoundFans> found_;
    std::vector<uint64_t> first_cycles_{0};  // For each of its slices, and for the end.
    uint64_t next_cycle_ = 0;
    FanCursor cursor_;
};

FOURCYCLE_END_PATH
