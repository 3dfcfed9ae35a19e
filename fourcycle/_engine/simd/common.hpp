// All that the kernels include. Each path includes this before it turns on its own instructions, so no
// function that the paths have in common can contain an instruction that some processor lacks.
#pragma once

#include <bitset>
#include <functional>
#include <numeric>

#include "core/tallies.hpp"
#include "counts/entry_credits.hpp"
#include "counts/inner_cycles.hpp"
#include "counts/modes.hpp"
#include "ranked/bands.hpp"

namespace fourcycle {

// This many pieces are noted for each list, whether it has them or not, since that costs less than a branch.
constexpr unsigned kPiecesAtOnce = 8;
constexpr uint32_t kPieceDistances[kPiecesAtOnce] = {0,          kPiece,     2 * kPiece, 3 * kPiece,
                                                     4 * kPiece, 5 * kPiece, 6 * kPiece, 7 * kPiece};

// For each hub of a block, the cycles of one endpoint that hold a wedge to that hub.
template <class Counter>
struct HubTable {
    const Counter* cycles;  // A word may be read from any of them on.
    Vertex first_hub;       // Whose come first.
    Vertex limit;           // The hubs from this one on are left out.
    uint32_t times;         // How often each is credited.
    bool is_contended;      // Other workers may be adding to the credits of the next list.
};

}  // namespace fourcycle
