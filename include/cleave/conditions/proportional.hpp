// Checks that t can serve as a factor on all the loads, as path following needs.
#pragma once

#include <span>

#include "cleave/mesh/mesh.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {

// Collective. Throws InputError, with the name of the value, unless every load is 0 or proportional to t.
// `nodes` has the owned nodes of each condition.
void require_proportional_loads(const Problem& problem, const Mesh& mesh,
                                std::span<const std::vector<int>> nodes);

// Collective. Returns whether the loads pass that check, and whether contact, a prescribed phase field and
// the couplings leave the displacement proportional to them.
bool responds_in_proportion(const Problem& problem, const Mesh& mesh,
                            std::span<const std::vector<int>> nodes);

}  // namespace cleave
