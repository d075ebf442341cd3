// Finds where the loads reverse, so that a long adaptive step does not pass over a load cycle.
#pragma once

#include "cleave/conditions/meshed_problem.hpp"

namespace cleave {

// Collective. It serves as a TurnFinder, and looks at the multiples of dt.
std::optional<double> find_turn(const MeshedProblem& part, double from, double to);

}  // namespace cleave
