// The weights with which the nodes of a condition make its mean displacement.
//
// The mean is an integral over what the nodes span, so it does not depend on where the mesh is fine. That is
// a volume, or else an area, or else a length. In a ring it includes the circumference, so that a uniform
// traction does its work on this mean. Separate points count equally.
#pragma once

#include "cleave/conditions/meshed_problem.hpp"
#include "cleave/measures/location.hpp"

namespace cleave {

// Collective. Returns owned nodes with their weights, whose sum over all ranks is 1.
Location weights_of_mean(const MeshedProblem& part, const Condition& condition);

}  // namespace cleave
