// The parts of the crack fluid that run over all cells.
#pragma once

#include <memory>
#include <vector>

#include "cleave/fem/discretisation.hpp"

namespace cleave {

struct FluidVolume {
  double value;
  std::vector<double> gradient;  // by the displacements of the owned nodes
};

// Collective. Returns the volume of the fluid in the discretisation's current fields.
FluidVolume measure_fluid_volume(const Discretisation& fem);

// Returns the term by which a fluid acts on the material. It reads the pressure at that address whenever it
// is used.
std::unique_ptr<ResponseTerm> make_pressure_term(const double* pressure);

}  // namespace cleave
