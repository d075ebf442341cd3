// The energy that a virtual advance of a crack sets free, by Eshelby's tensor.
#pragma once

#include "cleave/conditions/meshed_problem.hpp"
#include "cleave/fem/eigenstrain.hpp"
#include "cleave/record/state.hpp"

namespace cleave {

struct StrainedBody {
  std::span<const double> displacement;  // with the ghosts
  const CellFields& cell_fields;
  const Eigenstrain* eigenstrain;  // null if there is none
};

double energy_density(const Problem& problem, const Mesh& mesh, std::size_t cell, const StrainedBody& body);

// Collective. Returns ∫ (σ : ∇u⊗e - Ψ e) · ∇q over the body, for the whole depth. An eigenstrain, a graded
// stiffness and a ring's growth each add a term in q, so that the result stays independent of the domain.
double released_energy(const MeshedProblem& part, const Advance& advance, const StrainedBody& body);

}  // namespace cleave
