// The solution as plain arrays.
#pragma once

#include "cleave/record/field_set.hpp"

namespace cleave {

// The names of the two unknowns, which every state has.
inline constexpr const char* displacement_name = "displacement";
inline constexpr const char* phase_field_name = "phase_field";

// It holds all that later load steps depend on. The solver, the law, the couplings and the schedule each add
// their own fields.
struct State {
  double t = 0;
  FieldSet fields;

  [[nodiscard]] const std::vector<double>& displacement() const { return fields[displacement_name]; }
  [[nodiscard]] const std::vector<double>& phase_field() const { return fields[phase_field_name]; }
};

// It holds all that a solver needs to continue the work of another one, in the middle of a load step.
struct Handover {
  State accepted;
  FieldSet iterate;  // the unknowns of the step that is being solved
};

// Means over each local cell, which follow from the state. They come on top of the solver's memory, so the
// stress has the single precision in which it is written.
struct CellFields {
  std::vector<float> stress;           // xx, yy, zz, xy, yz, xz
  std::vector<double> driving_energy;  // the largest so far

  // The energy per volume, with the potential of any load on the material. It is empty where it equals σ : ∇u
  // / 2.
  std::vector<double> energy{};
};

// The mean of a field at points over each local cell.
struct CellMeans {
  std::string name;
  int width;
  std::vector<float> values;
};

}  // namespace cleave
