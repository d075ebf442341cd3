// Ambati's hybrid model: the spectral Ψ⁺ drives the damage, and damage degrades the whole energy Ψ, except
// where Ψ⁺ < Ψ⁻. For the strain of a crack, which has a principal value of zero, that is where tr ε < 0.
//
// With that jump a sliding crack may have no equilibrium: open, its lips overlap, and shut, they pull. So the
// energy climbs from g Ψ to Ψ along a steep contact term,
//   g Ψ + (1 - g) min(Ψ, c <tr ε>₋²/2).
// Each branch is convex and lies above that energy, so Newton's steps go downhill, and no minimum lies on the
// ridge between the two.
#pragma once

#include "cleave/model/signed_moduli.hpp"

namespace cleave {

// c, such that damage has no effect once 3 p, for the mean pressure p, is half of von Mises's stress. That
// is halfway from shear to uniaxial compression, whatever Poisson's ratio is.
inline double contact_modulus(const Material& material) {
  return material.bulk() * (1 + 12 * material.bulk() / material.mu);
}

// A sheet thins as an intact one does. It would otherwise escape the contact across its plane.
template <int Dim, Derivative WithTangent, class Real>
Response<Real, Dim> respond_hybrid(const Law& law, const Real& g, const Voigt<Real, Dim>& strain) {
  const double share = trace_share(law);
  const Real intact_lambda = law.material.lambda * share;
  const Real intact_mu = law.material.mu;
  const Real contact = contact_modulus(law.material) * share * share;

  const Real trace = trace_of<Dim>(strain);
  const Real slides = energy_of<Dim>(hooke_stress<Dim>(intact_lambda, intact_mu, strain), strain) +
                      0.5 * contact * trace * magnitude(trace);
  const Real lambda =
      by_sign(slides, g * intact_lambda + by_sign(trace, Real(0), (1.0 - g) * contact), intact_lambda);
  const Real mu = by_sign(slides, g * intact_mu, intact_mu);

  Response<Real, Dim> response;
  response.stress = hooke_stress<Dim>(lambda, mu, strain);
  response.stress_zz = law.plane_stress ? Real(0) : lambda * trace;
  response.energy = energy_of<Dim>(response.stress, strain);
  response.driving_energy = respond_by_moduli<Dim, Derivative::no>(law, Real(1), strain).driving_energy;
  if constexpr (WithTangent == Derivative::yes) {
    set_hooke_tangent(lambda, mu, response.tangent);
  }
  return response;
}

}  // namespace cleave
