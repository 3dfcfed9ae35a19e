// All that the kernels include. Each path includes this before it turns on its own instructions, so no
// function that the paths have in common can contain an instruction that some processor lacks.
#pragma once

#include <bitset>
#include <functional>
#include <numeric>

#include "core/tallies.hpp"
#include "counts/entry_credits.hpp"
#include "counts/modes.hpp"
#include "ranked/bands.hpp"

namespace fourcycle {

// This many pieces are noted for each list, whether it has them or not, since that costs less than a branch.
constexpr unsigned kPiecesAtOnce = 8;
constexpr uint32_t kPieceDistances[kPiecesAtOnce] = {0,          kPiece,     2 * kPiece, 3 * kPiece,
                                                     4 * kPiece, 5 * kPiece, 6 * kPiece, 7 * kPiece};

// One byte of the counter of each hub in a block.
struct HubBytes {
    const uint8_t* bytes;
    unsigned shift;    // The bit of the counters at which these bytes start.
    Vertex first_hub;  // Whose byte comes first.
    Vertex limit;      // The hubs from this one on are left out.
};

}  // namespace fourcycle
