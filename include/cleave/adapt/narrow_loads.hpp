// The solver evaluates a formula only at nodes or at quadrature points. A load that lies between them causes
// no stress, so no estimate of the error can find it. The formula is therefore sampled more densely here.
#pragma once

#include <vector>

#include "cleave/mesh/mesh.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {

// Both are collective, and return the size that each local cell needs, which is infinite if it is small
// enough. They look at the values of the conditions, the body force and the formulas of the couplings.

// This one searches closely, at the start, in the first step and in the last.
std::vector<double> sizes_for_loads(const Problem& problem, const Mesh& mesh);

// This one is cheap enough for every step. It looks only at formulas in both the position and t.
std::vector<double> sizes_for_moving_loads(const Problem& problem, const Mesh& mesh, double t);

}  // namespace cleave
