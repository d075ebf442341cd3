// What the user selects by a formula or as a crack need not fit the start mesh.
#pragma once

#include <vector>

#include "cleave/mesh/mesh.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {

// Both are collective, and give a value for each local cell.

// The size that is needed to resolve initial cracks, the ends of conditions and the borders of regions.
// Infinite where there is none of them, and where `is_new` is false: those cells have been judged before.
std::vector<double> sizes_for_selections(const Problem& problem, const Mesh& mesh,
                                         const std::vector<bool>& is_new);

// The cells that an initial crack touches or passes through.
std::vector<bool> cells_in_initial_cracks(const Problem& problem, const Mesh& mesh);

}  // namespace cleave
