// What each count of another length than four is given.
#pragma once

#include "core/tallies.hpp"
#include "ordered/copy.hpp"
#include "ordered/wedges.hpp"

namespace fourcycle {

struct LengthJob {
    const OrderedCopy& graph;
    Team team;
    uint64_t copy_room;  // The bytes that the workers' copies of one array of tallies may take.
    uint64_t* out;       // Zeros, one for each of the caller's vertices or edges.
};

}  // namespace fourcycle
