// The ranks of a graph and its whole index, which several jobs on that graph can share.
#pragma once

#include <memory>
#include <optional>

#include "ranked/index.hpp"

namespace fourcycle {

struct Kept {
    bool is_shared = false;  // Another job may follow, so the index must serve any algorithm.
    std::optional<Ranking> ranking;
    std::unique_ptr<Index> index;

    const Ranking& ranking_for(Job& job, Sides sides) {
        if (ranking && ranking->is_apart() && sides == Sides::together) {
            index.reset();
            ranking.reset();
        }
        if (!ranking) ranking.emplace(job.graph, job.sweep, job.team, sides);
        return *ranking;
    }

    void done_with_index() {
        if (!is_shared) index.reset();
    }
};

}  // namespace fourcycle
