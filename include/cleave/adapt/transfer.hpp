// Carries named fields to another mesh. Both functions are collective.
#pragma once

#include "cleave/adapt/bisection.hpp"
#include "cleave/record/state.hpp"

namespace cleave {

// Each field follows its own rule of transfer. An interpolated or inherited field stays the same function of
// the position, so no crack heals.
Handover transfer(Handover handover, const Mesh& coarse, const Refinement& refinement);

// `to` is the same mesh as `from`, shared out among the ranks in another way.
Handover migrate(Handover handover, const Mesh& from, const Mesh& to);

}  // namespace cleave
