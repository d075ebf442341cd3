// What a law gives at one point, and Hooke's law, from which the laws are built.
#pragma once

#include "cleave/model/law.hpp"
#include "cleave/model/voigt.hpp"

namespace cleave {

template <class Real, int Dim>
struct Response {
  Voigt<Real, Dim> stress;
  Real stress_zz;       // in 2D
  Real energy;          // g Ψ⁺ + Ψ⁻
  Real driving_energy;  // Ψ⁺, unless the law has another driving force
  Real load_potential;  // per volume, of a load that a ResponseTerm puts on the material; it is no part of
                        // `energy`
  Tangent<Real, Dim> tangent;
};

enum class Derivative : bool { no, yes };

template <class Real, int Dim>
Voigt<Real, 3> full_stress(const Response<Real, Dim>& response) {
  const auto& s = response.stress;
  if constexpr (Dim == 2) {
    return {s[0], s[1], response.stress_zz, s[2], 0, 0};
  } else {
    return s;
  }
}

// Returns the trace of the components that a Voigt vector holds.
template <int Dim, class Real>
Real trace_of(const Voigt<Real, Dim>& tensor) {
  Real trace = tensor[0];
  for (int i = 1; i < Dim; ++i) {
    trace += tensor[i];
  }
  return trace;
}

// Returns σ : ε / 2.
template <int Dim, class Real>
Real energy_of(const Voigt<Real, Dim>& stress, const Voigt<Real, Dim>& strain) {
  Real energy = 0;
  for (int i = 0; i < voigt_size<Dim>; ++i) {
    energy += 0.5 * stress[i] * strain[i];
  }
  return energy;
}

template <int Dim, class Real>
Voigt<Real, Dim> hooke_stress(const Real& lambda, const Real& mu, const Voigt<Real, Dim>& strain) {
  const Real trace = trace_of<Dim>(strain);
  Voigt<Real, Dim> stress;
  for (int i = 0; i < voigt_size<Dim>; ++i) {
    stress[i] = i < Dim ? lambda * trace + 2.0 * mu * strain[i] : mu * strain[i];
  }
  return stress;
}

template <int Dim, class Real>
void set_hooke_tangent(const Real& lambda, const Real& mu, Tangent<Real, Dim>& tangent) {
  tangent = {};
  for (int i = 0; i < voigt_size<Dim>; ++i) {
    for (int j = 0; j <= i && i < Dim; ++j) {
      tangent(i, j) = lambda;
    }
    tangent(i, i) += (i < Dim ? 2.0 : 1.0) * mu;
  }
}

// Returns tr ε of the intact material over the trace in the plane. It is less than 1 where a sheet is free to
// thin.
template <class Number>
Number trace_share(const LawOf<Number>& law) {
  return law.plane_stress ? 2 * law.material.mu / (law.material.lambda + 2 * law.material.mu) : Number(1);
}

}  // namespace cleave
