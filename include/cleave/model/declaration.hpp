// What a law declares of itself: its parameters, its state and its traits. The options, the checkpoints, the
// output, the transfer to a refined mesh and the solver's shortcuts all follow from this.
#pragma once

#include <span>
#include <vector>

#include "cleave/model/response_term.hpp"

namespace cleave {

// A variable that is kept at each quadrature point. It starts at 0, and changes only when a load step is
// accepted. The output shows its mean over each cell, and the parts of a refined cell inherit it.
struct StateVariable {
  const char* name;
  int width;  // the number of its components

  // Updates the components at the end of a load step. This must not change the stress of that step.
  void (*commit)(const LaneLaw& law, const Lanes& driving_energy, std::span<Lanes> components);
};

// Each trait that holds allows the solver a shortcut.
struct Traits {
  // Undamaged material has the tangent of its elastic constants, so undamaged cells are assembled only once.
  bool is_linear_when_intact = true;

  // The stress is proportional to the strain, along any ray from zero. So the elastic energy is half the work
  // of the forces, and a solution can be scaled to another load, as the predictor and path following do.
  bool is_homogeneous = true;

  // The equations of both fields minimise one energy, so relaxation needs no guard against cycles.
  bool is_variational = true;
};

// A split, a damage model and a driving force each make one. The law that they form has their sum.
struct LawDeclaration {
  std::vector<const Parameter*> parameters{};
  std::vector<StateVariable> state{};
  Traits traits{};
  std::vector<PlacedTerm> terms{};  // added to the response of the split, in every region
};

}  // namespace cleave
