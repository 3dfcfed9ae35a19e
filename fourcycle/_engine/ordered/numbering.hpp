// Numbers the vertices from the lowest rank up.
#pragma once

#include "ranked/ranking.hpp"

namespace fourcycle {

// The number of each of the caller's vertices. One that can be on no cycle has `size()` or more.
class Numbering {
public:
    // `offsets` are those that the vertices would have with the degrees that they are to be ranked by.
    Numbering(Vertex n, const uint32_t* offsets, Team& team) : ranking_(rank({n, offsets}, team)) {}

    Vertex size() const { return size_; }
    Vertex operator[](Vertex v) const { return size_ - 1 - ranking_[v]; }
    void prefetch_for(Vertex v) const { prefetch(ranking_.ranks() + v); }

private:
    static Ranking rank(const Csr& degrees, Team& team) {
        const Streams none;
        return Ranking(degrees, Sweep(degrees, none, team, Sweep::kLargestGrain), team);
    }

    const Ranking ranking_;
    const Vertex size_ = ranking_.active();
};

}  // namespace fourcycle
