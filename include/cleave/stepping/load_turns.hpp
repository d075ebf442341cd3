// Finds where the loads reverse, so that a long adaptive step does not pass over a load cycle.
#pragma once

#include "cleave/conditions/conditions.hpp"

namespace cleave {

// Collective. As a TurnFinder; it looks at the multiples of dt.
std::optional<double> find_turn(const LoadSettings& load, const Mesh& mesh, const Conditions& conditions,
                                double from, double to);

}  // namespace cleave
