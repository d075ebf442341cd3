// Carries a solver's work to another mesh. Both functions are collective.
#pragma once

#include "cleave/adapt/bisection.hpp"
#include "cleave/record/state.hpp"

namespace cleave {

// The fields stay the same functions of place: a new node takes the mean of its edge's ends, and a cell its
// parent's history. So no crack heals.
Handover transfer(Handover handover, const Mesh& coarse, const Refinement& refinement);

// To the same mesh, shared out in another way.
Handover migrate(Handover handover, const Mesh& from, const Mesh& to);

}  // namespace cleave
