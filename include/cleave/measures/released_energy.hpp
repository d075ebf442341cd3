// The energy that a virtual advance of a crack sets free, by Eshelby's tensor.
#pragma once

#include "cleave/conditions/neumann.hpp"
#include "cleave/fem/cell_laws.hpp"
#include "cleave/record/state.hpp"

namespace cleave {

// The nodal fields hold the ghosts too.
struct StrainedBody {
  std::span<const double> displacement;
  std::span<const double> temperature;  // if there is one
  const CellFields& cell_fields;
};

double energy_density(const Problem& problem, const Mesh& mesh, std::size_t cell, const StrainedBody& body);

// Collective. ∫ (σ : ∇u⊗e - Ψ e) · ∇q over the body, depth included. A thermal strain, a graded stiffness and
// a ring's growth each add a term in q, so that the result stays independent of the domain.
double released_energy(const Problem& problem, const Mesh& mesh, const CellLaws& laws, const Advance& advance,
                       const StrainedBody& body);

}  // namespace cleave
