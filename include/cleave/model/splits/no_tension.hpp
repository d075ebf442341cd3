// In the split of Freddi and Royer-Carfagni (2010), broken material is masonry, which opens by any positive
// semi-definite strain η at no cost. Ψ⁻ = min Ψ(ε - η), and Ψ⁺ = Ψ(η).
//
// The minimum is at η = (ε + s I)₊, where 2 μ s = λ tr(ε - η). If the k smallest principal strains stay shut,
// then s = λ Σ / (2 μ + (3 - k) λ), where Σ is their sum.
#pragma once

#include "cleave/model/principal.hpp"
#include "cleave/model/response.hpp"

namespace cleave {
namespace masonry {

// Returns s / Σ.
template <class Number, class Count>
auto coupling(const MaterialOf<Number>& material, const Count& shut) {
  return material.lambda / (2 * material.mu + (3.0 - shut) * material.lambda);
}

// Returns s, from the principal strains in descending order.
template <class Real, class Number>
Real shift_of(const MaterialOf<Number>& material, const std::array<Real, 3>& strains) {
  Real shift = 0;
  Real sum = 0;
  for (int shut = 1; shut <= 3; ++shut) {
    sum += strains[3 - shut];
    shift = select(strains[3 - shut] + shift >= 0, shift, coupling(material, shut) * sum);
  }
  return shift;
}

// Returns the ε_zz at which σ_zz = g (λ tr ε + 2 μ ε_zz) + 2 μ (1 - g) <ε_zz + s>₋ = 0. With λ > 0 the sheet
// is shut along z. With λ <= 0 it is open, and thickens as an intact one does.
template <class Real, class Number>
Real strain_across(const LawOf<Number>& law, const Real& g, const std::array<Real, 2>& in_plane) {
  const MaterialOf<Number>& material = law.material;
  const Real trace = in_plane[0] + in_plane[1];
  const Real degraded = g * (material.lambda / (2 * material.mu));
  const auto solve = [&](int shut, const Real& sum) {
    const Real kept = (1.0 - g) * coupling(material, shut);
    return -(degraded * trace + kept * sum) / (1.0 + degraded + kept);
  };
  const Real one_shut = solve(1, Real(0));
  const Real two_shut = solve(2, in_plane[1]);
  const Real major_opening = in_plane[0] + coupling(material, 2) * (in_plane[1] + two_shut);
  const Real if_shut = select(in_plane[1] + coupling(material, 1) * one_shut >= 0, one_shut,
                              select(major_opening >= 0, two_shut, solve(3, trace)));
  return select(Real(material.lambda) <= 0, (trace_share(law) - 1) * trace, if_shut);
}

// Returns the tangent, from the principal strains of ε + s I. The branch is told from their signs alone, so
// that round-off cannot mix two branches where they meet, as in uniaxial compression.
template <int Dim, class Real, class Number>
Tangent<Real, Dim> tangent_of(const LawOf<Number>& law, const Real& g, const Principal<Real, Dim>& shifted,
                              const Real& shift) {
  const Number lambda = law.material.lambda;
  const Number mu = law.material.mu;
  const Voigt<Real, Dim> shut = shifted.compressed_axes();
  Real shut_zz = 0;
  if constexpr (Dim == 2) {
    shut_zz =
        law.plane_stress ? select(Real(lambda) <= 0, Real(0), Real(1)) : select(shift >= 0, Real(0), Real(1));
  }
  const Real two_mu_lost = 2 * mu * (1.0 - g);
  const Real shut_lambda = two_mu_lost * coupling(law.material, trace_of<Dim>(shut) + shut_zz);
  Tangent<Real, Dim> tangent;
  set_hooke_tangent(g * lambda, Real(mu), tangent);
  shifted.add_derivative(-two_mu_lost, tangent);
  tangent.add_outer(shut_lambda, shut);
  if (Dim == 2 && law.plane_stress) {
    // ε_zz follows the other strains, which takes off ∂σ/∂ε_zz ⊗ ∂σ/∂ε_zz over ∂σ_zz/∂ε_zz.
    Voigt<Real, Dim> by_zz;
    for (int i = 0; i < voigt_size<Dim>; ++i) {
      by_zz[i] = shut_zz * shut_lambda * shut[i] + (i < Dim ? lambda : Number(0)) * g;
    }
    tangent.add_outer(-1.0 / (g * (lambda + 2 * mu) + shut_zz * (shut_lambda + two_mu_lost)), by_zz);
  }
  return tangent;
}

}  // namespace masonry

template <int Dim, Derivative WithTangent, class Real, class Number>
Response<Real, Dim> respond_no_tension(const LawOf<Number>& law, const Real& g,
                                       const Voigt<Real, Dim>& strain) {
  const Number lambda = law.material.lambda;
  const Number mu = law.material.mu;
  Principal<Real, Dim> principal(strain);
  const std::array<Real, Dim> values = principal.descending();
  Real shift;
  Real strain_zz = 0;  // in 2D, as the next
  Real opening_zz = 0;
  if constexpr (Dim == 2) {
    strain_zz = law.plane_stress ? masonry::strain_across(law, g, values) : Real(0);
    shift = masonry::shift_of(law.material, descending(values[0], values[1], strain_zz));
    opening_zz = max(strain_zz + shift, Real(0));
  } else {
    shift = masonry::shift_of(law.material, values);
  }
  principal.shift(shift);
  const Voigt<Real, Dim> opening = principal.tensile_part();
  const Real opening_trace = trace_of<Dim>(opening) + opening_zz;

  // σ = C (ε - (1 - g) η)
  const Real lost = 1.0 - g;
  const Real from_trace = lambda * (trace_of<Dim>(strain) + strain_zz - lost * opening_trace);
  Response<Real, Dim> response;
  response.driving_energy = 0.5 * lambda * opening_trace * opening_trace + mu * opening_zz * opening_zz;
  for (int i = 0; i < voigt_size<Dim>; ++i) {
    response.stress[i] =
        (i < Dim ? from_trace + 2 * mu * strain[i] : mu * strain[i]) - 2 * mu * lost * opening[i];
    response.driving_energy += (i < Dim ? 1.0 : 2.0) * mu * opening[i] * opening[i];
  }
  response.stress_zz = law.plane_stress ? Real(0) : from_trace - 2 * mu * lost * opening_zz;
  response.energy = energy_of<Dim>(response.stress, strain);
  if constexpr (WithTangent == Derivative::yes) {
    response.tangent = masonry::tangent_of(law, g, principal, shift);
  }
  return response;
}

}  // namespace cleave
