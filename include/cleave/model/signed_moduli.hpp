// The response of g Ψ⁺ + Ψ⁻ for a split that gives Ψ⁺ as SignedModuli.
#pragma once

#include "cleave/model/principal.hpp"
#include "cleave/model/response.hpp"

namespace cleave {

template <int Dim, Derivative WithTangent, class Real, class Number>
Response<Real, Dim> respond_by_moduli(const LawOf<Number>& law, const Real& degradation,
                                      const Voigt<Real, Dim>& strain) {
  const SignedModuliOf<Number>& part = law.degraded;
  const auto damaged = [&](const Number& whole, const Number& degraded) {
    return (whole - degraded) + degradation * degraded;
  };
  const Real mu_tension = damaged(law.material.mu, part.mu_tension);
  const Real mu_compression = damaged(law.material.mu, part.mu_compression);

  const Real trace = trace_of<Dim>(strain);
  Real lambda = select(trace >= 0, damaged(law.material.lambda, part.lambda_tension),
                       damaged(law.material.lambda, part.lambda_compression));
  const Real driving_lambda = select(trace >= 0, Real(part.lambda_tension), Real(part.lambda_compression));

  Response<Real, Dim> response;
  if (Dim == 2 && law.plane_stress) {
    // σ_zz = λ tr ε + 2 μ ε_zz = 0. The trace keeps its sign, and ε_zz has the sign of -λ tr ε.
    const Real thins = select(trace >= 0, lambda, -lambda);
    const Real two_mu = 2.0 * select(thins >= 0, mu_compression, mu_tension);
    const Real share = two_mu / (lambda + two_mu);
    const Real full_trace = share * trace;
    const Real strain_zz = full_trace - trace;
    response.driving_energy =
        0.5 * driving_lambda * full_trace * full_trace +
        select(thins >= 0, Real(part.mu_compression), Real(part.mu_tension)) * strain_zz * strain_zz;
    response.stress_zz = 0;
    lambda *= share;
  } else {
    response.driving_energy = 0.5 * driving_lambda * trace * trace;
    response.stress_zz = lambda * trace;
  }

  if constexpr (WithTangent == Derivative::yes) {
    set_hooke_tangent(lambda, mu_compression, response.tangent);
  }
  for (int i = 0; i < voigt_size<Dim>; ++i) {
    response.stress[i] =
        i < Dim ? lambda * trace + 2.0 * mu_compression * strain[i] : mu_compression * strain[i];
    response.driving_energy += (i < Dim ? 1.0 : 0.5) * part.mu_compression * strain[i] * strain[i];
  }

  if (differ(part.mu_tension, part.mu_compression)) {
    const Principal<Real, Dim> principal(strain);
    const Voigt<Real, Dim> tensile = principal.tensile_part();
    const Number driving_mu = part.mu_tension - part.mu_compression;
    const Real two_mu = 2.0 * (mu_tension - mu_compression);
    for (int i = 0; i < voigt_size<Dim>; ++i) {
      response.stress[i] += two_mu * tensile[i];
      response.driving_energy += (i < Dim ? 1.0 : 2.0) * driving_mu * tensile[i] * tensile[i];
    }
    if constexpr (WithTangent == Derivative::yes) {
      principal.add_derivative(two_mu, response.tangent);
    }
  }

  response.energy = energy_of<Dim>(response.stress, strain);
  return response;
}

}  // namespace cleave
