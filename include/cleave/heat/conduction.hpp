// The matrices of heat conduction.
#pragma once

#include <array>
#include <vector>

#include "cleave/fem/discretisation.hpp"

namespace cleave {

// The heat that flows into a node is the sum, over its neighbours, of the conductance times the difference in
// temperature.
struct Conduction {
  std::vector<double> capacities;                   // lumped, at the owned nodes
  std::array<std::vector<double>, 2> conductances;  // in the order of LinkValues
};

Conduction assemble_conduction(const Discretisation& fem);

}  // namespace cleave
