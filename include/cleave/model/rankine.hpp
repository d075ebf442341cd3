// Rankine's driving energy <σ₁>₊² / 2E, where σ₁ is the largest principal stress that the strain would
// cause in the intact material.
#pragma once

#include "cleave/model/principal.hpp"
#include "cleave/model/response.hpp"

namespace cleave {

template <int Dim, class Real, class Number>
Real rankine_energy(const LawOf<Number>& law, const Voigt<Real, Dim>& strain) {
  const MaterialOf<Number>& material = law.material;
  Real largest = Principal<Real, Dim>(strain).descending()[0];
  if (Dim == 2 && !law.plane_stress) {
    largest = max(largest, Real(0));  // ε_zz
  }
  const Real stress =
      max(material.lambda * trace_share(law) * trace_of<Dim>(strain) + 2 * material.mu * largest, Real(0));
  return (0.5 / material.young()) * stress * stress;
}

}  // namespace cleave
