// Whether t can serve as a factor on all the loads, as path following needs.
#pragma once

#include <span>

#include "cleave/mesh/mesh.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {

// Collective. Throws InputError, naming the value, unless each is 0 or proportional to t. `nodes` has each
// condition's.
void require_proportional_loads(const Problem& problem, const Mesh& mesh,
                                std::span<const std::vector<int>> nodes);

}  // namespace cleave
