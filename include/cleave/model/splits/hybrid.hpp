// In the hybrid model of Ambati, Gerasimov and De Lorenzis (2015), the spectral Ψ⁺ drives the damage, and
// damage degrades the whole stress, except at points that are shut (see closure.hpp).
#pragma once

#include "cleave/model/signed_moduli.hpp"

namespace cleave {

// Give g = 1 at a point that is shut.
template <int Dim, Derivative WithTangent, class Real, class Number>
Response<Real, Dim> respond_hybrid(const LawOf<Number>& law, const Real& g, const Voigt<Real, Dim>& strain) {
  const Real lambda = g * (law.material.lambda * trace_share(law));
  const Real mu = g * law.material.mu;
  Response<Real, Dim> response;
  response.stress = hooke_stress<Dim>(lambda, mu, strain);
  response.stress_zz = law.plane_stress ? Real(0) : lambda * trace_of<Dim>(strain);
  response.energy = energy_of<Dim>(response.stress, strain);
  response.driving_energy = respond_by_moduli<Dim, Derivative::no>(law, Real(1), strain).driving_energy;
  if constexpr (WithTangent == Derivative::yes) {
    set_hooke_tangent(lambda, mu, response.tangent);
  }
  return response;
}

}  // namespace cleave
