// Finds all the wedges of a band. Its leading tops go in hub blocks for as long as that pays, and the
// rest are walked.
//
// What is done with the wedges is up to a *ledger*, of which each worker has its own. The files in
// counts/ are examples. A ledger has:
//   kNeeds                   what it needs to know about the wedges;
//   credit_walk(endpoint)    called with a WalkedEndpoint, once for each endpoint in the walk;
//   credit_block(endpoint)   called with a HubEndpoint, once for each endpoint in each hub block;
// and whichever of these defaults it does not replace. If the search is given families, then the ledger
// counts for the `twins` of each segment.
struct LedgerDefaults {
    // An endpoint may be skipped unless it has this many wedges to one top.
    static constexpr uint32_t kLeastWedges = 2;
    // If this is set, the walk may call credit_cycles(segment, cycles) in place of credit_walk.
    static constexpr bool kNeedsOnlyCycles = false;

    void end_walked_slice() {}
    void end_block_slice(const Masks&) {}
};

template <class Ledger>
class WedgeSearch {
public:
    WedgeSearch(RankedGraph& graph, const IndexedBand& band, const Families& families,
                std::vector<Ledger>& ledgers)
        : graph_(graph),
          job_(graph.job),
          index_(band.index),
          families_(families.any() ? &families : nullptr),
          ledgers_(ledgers),
          mask_bytes_(band.spare_bytes),
          fraction_left_(band.fraction) {
        const uint64_t forced_bytes = job_.request.overrides.mask_bytes;
        if (forced_bytes) mask_bytes_ = Masks::least_bytes(job_.graph) + forced_bytes;
    }

    void run() {
        count_hub_blocks();
        if (next_top_ < index_.band.width) walk();
        if (kRewinds && blocks_ > 0) job_.sweep([&](unsigned, const Slice& slice) { index_.rewind(slice); });
        job_.outcome.hub_blocks += blocks_;
    }

private:
    // An algorithm that keeps values in the slots will need the whole index again, to read them.
    static constexpr bool kRewinds = Ledger::kNeeds == Needs::edges;

    // A graph that repays this many blocks has long lists. Its greatest endpoints, with this fraction of the
    // entries, need only the start of each. So they are walked last, once the lists have been trimmed.
    static constexpr unsigned kBlocksOfLongLists = 2;
    static constexpr double kEntriesOfGreatest = 0.3;

    void count_hub_blocks() {
        Vertex hubs = kHubs;
        if (mask_bytes_ < Masks::least_bytes(job_.graph) || !wants_block(hubs)) return;
        Masks block(job_.graph, index_, mask_bytes_);
        auto counters = per_worker<HubCounter<Ledger>>(job_.team, job_.graph, index_, block);
        while (next_top_ < index_.band.width && wants_block(hubs)) {
            const Vertex last = std::min(next_top_ + hubs, index_.band.width);
            if (!block.build(job_, index_, next_top_, last, kRewinds)) {
                hubs = (last - next_top_) / 2;  // Fewer hubs need fewer masks.
                continue;
            }
            job_.team.expect(take_fraction(last));
            job_.sweep([&](unsigned worker, const Slice& slice) {
                counters[worker].count(slice, ledgers_[worker], families_);
            });
            job_.outcome.hub_block_size.add(
                graph_.bands.block_size(index_.band.first + next_top_, wedges_up_to(last)));
            next_top_ = last;
            hubs = std::min(2 * hubs, kHubs);
            ++blocks_;
        }
    }

    bool wants_block(Vertex hubs) const {
        const int forced = job_.request.overrides.hub_blocks;
        if (forced >= 0) return blocks_ < unsigned(forced);
        return graph_.bands.block_pays(index_.band.first + next_top_, wedges_up_to(next_top_ + hubs));
    }

    double wedges_up_to(Vertex last) const { return index_.wedges.between(next_top_, last); }

    // For the progress report. The first blocks hold most of the wedges, but take no longer than the
    // later ones, so no block is reported as more than a small part of what is left.
    double take_fraction(Vertex last) {
        constexpr double kMostOfWhatIsLeft = 1.0 / 16;
        const double of_wedges = wedges_up_to(last) / std::max(wedges_up_to(index_.band.width), 1.0);
        const double fraction = fraction_left_ * std::min(of_wedges, kMostOfWhatIsLeft);
        fraction_left_ -= fraction;
        return fraction;
    }

    void walk() {
        if (blocks_ > 0) {
            job_.sweep(
                [&](unsigned, const Slice& slice) { index_.skip_tops_below(next_top_, slice, kRewinds); });
            const bool memory_is_short = job_.plan.streamed || index_.band.width < graph_.ranking.active();
            if (memory_is_short) return_freed_memory();  // That of the masks.
        }
        job_.outcome.size.steps += wedges_up_to(index_.band.width);
        auto walkers = per_worker<Walker<Ledger>>(job_.team, job_.graph, index_);
        const auto sweep = [&](Vertex least_limit, Vertex greatest_limit, double fraction) {
            const Wanted wanted{1, least_limit, kEndOfList, greatest_limit, families_};
            job_.team.expect(fraction * fraction_left_);
            job_.sweep([&](unsigned worker, const Slice& slice) {
                walkers[worker].walk(slice, ledgers_[worker], wanted);
                ledgers_[worker].end_walked_slice();
            });
        };
        const Vertex cut = end_of_greatest_endpoints();
        if (blocks_ < kBlocksOfLongLists || cut >= index_.band.width) return sweep(next_top_, kEndOfList, 1);
        sweep(cut, kEndOfList, 1 - kEntriesOfGreatest);
        job_.sweep([&](unsigned, const Slice& slice) { index_.trim_tops_from(cut, slice); });
        sweep(next_top_, cut, kEntriesOfGreatest);
    }

    Vertex end_of_greatest_endpoints() const {
        const auto entries_from = [&](Vertex top) {
            return graph_.ranking.entries_from(index_.band.first + top);
        };
        const double of_others = (1 - kEntriesOfGreatest) * entries_from(next_top_);
        return first_passing(next_top_, index_.band.width,
                             [&](Vertex top) { return entries_from(top) <= of_others; });
    }

    RankedGraph& graph_;
    Job& job_;
    Index& index_;
    const Families* families_;
    std::vector<Ledger>& ledgers_;
    uint64_t mask_bytes_;
    double fraction_left_;
    Vertex next_top_ = 0;  // The tops before this one are done.
    unsigned blocks_ = 0;
};

template <class Ledger>
void search_wedges(RankedGraph& graph, const IndexedBand& band, const Families& families,
                   std::vector<Ledger>& ledgers) {
    WedgeSearch<Ledger>(graph, band, families, ledgers).run();
}
