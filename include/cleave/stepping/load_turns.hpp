// Finds where the loads reverse, so that a long adaptive step does not pass over a load cycle.
#pragma once

#include "cleave/conditions/conditions.hpp"
#include "cleave/stepping/schedule.hpp"

namespace cleave {

// Looks at the multiples of dt. The arguments must outlive the finder, which is collective.
TurnFinder turn_finder(const LoadSettings& load, const Mesh& mesh, const Conditions& conditions);

}  // namespace cleave
