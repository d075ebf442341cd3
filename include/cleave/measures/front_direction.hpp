// The direction of the crack's front at a contour.
#pragma once

#include "cleave/conditions/meshed_problem.hpp"

namespace cleave {

// Collective. Returns a unit vector, which is the z axis in 2D. Throws InputError if no front is to be seen.
Point front_direction(const MeshedProblem& part, const Contour& contour);

}  // namespace cleave
