// The parts of the crack fluid that run over all cells.
#pragma once

#include <memory>
#include <vector>

#include "cleave/fem/discretisation.hpp"

namespace cleave {

struct FluidSetting {
  bool is_plane;      // whether the model is in plane strain or plane stress
  bool is_only_load;  // this chooses between PressureLaw and EffectiveStressLaw
};

// This rank's share of the fluid's volume, and of its derivatives.
struct FluidVolume {
  double value = 0;
  double by_pressure = 0;
  std::vector<double> by_displacement;  // of the owned nodes

  // The derivative by the pressure that the volume would have if all cracks were open and their lips were
  // held.
  double capacity = 0;
};

// It measures the discretisation's current fields.
FluidVolume measure_fluid_volume(const Discretisation& fem, FluidSetting setting);

// Returns the term by which a fluid acts on the material. It reads the pressure at that address whenever it
// is used.
std::unique_ptr<ResponseTerm> make_pressure_term(const double* pressure, FluidSetting setting);

}  // namespace cleave
