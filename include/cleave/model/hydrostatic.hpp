// Under some splits, broken material can carry only a hydrostatic stress: it resists pressure in full, and
// has no stiffness in shear.
#pragma once

#include "cleave/base/lanes.hpp"
#include "cleave/model/law.hpp"
#include "cleave/model/voigt.hpp"

namespace cleave {

// Returns whether this is such a law. In plane stress it is not, since the sheet thickens instead.
template <class Number>
bool turns_hydrostatic(const LawOf<Number>& law) {
  const SignedModuliOf<Number>& part = law.degraded;
  return law.form == SplitForm::moduli && !law.plane_stress &&
         !differ(part.mu_compression, law.material.mu) &&
         any_positive(part.lambda_tension - part.lambda_compression);
}

// Such a crack rests on the kink at tr ε = 0, where the bulk modulus jumps by 1/κ. Newton's method would
// overshoot it from the open side time and again. So the tangent, but not the stress, feels the closing
// coming, as in an interior point method: it gets the jump times (δ|ε| / (δ|ε| + tr ε))².
template <int Dim, class Real, class Number>
void add_closing_barrier(const LawOf<Number>& law, const Real& degradation, const Voigt<Real, Dim>& strain,
                         Tangent<Real, Dim>& tangent) {
  constexpr double delta = 1e-5;
  Real trace = 0;
  Real square = 0;
  for (int i = 0; i < voigt_size<Dim>; ++i) {
    trace += i < Dim ? strain[i] : 0;
    square += strain[i] * strain[i];
  }
  const Real reach = delta * sqrt(square);
  const Real nearness = select(trace >= 0, reach / (reach + magnitude(trace) + 1e-300), Real(0));
  const Real bulk = (1.0 - degradation) * (law.degraded.lambda_tension - law.degraded.lambda_compression) *
                    nearness * nearness;
  for (int i = 0; i < Dim; ++i) {
    for (int j = 0; j <= i; ++j) {
      tangent(i, j) += bulk;
    }
  }
}

}  // namespace cleave
