// What the laws of the fluid have in common.
#pragma once

#include <algorithm>

#include "cleave/model/response_term.hpp"

namespace cleave {

// The fluid in a unit volume of material, and the derivatives of its volume.
template <int Dim>
struct FluidPoint {
  Lanes volume = 0;
  Voigt<Lanes, Dim> by_strain{};
  Lanes by_pressure = 0;
  Lanes capacity = 0;  // the derivative by the pressure if the crack were open
};

// Returns the share of the pressure that acts in material of this degradation. It is 0 far from any crack,
// and 1 in nearly all of a crack's band. A model without a threshold has slight damage everywhere, which must
// stay dry.
template <class Real, class Number>
Real wetness(const LawOf<Number>& law, const Real& g) {
  const double wet_from = law.shape.xi > 0 ? 0.05 : 0.2;  // of 1 - g
  const Real share = -max(-(1.0 - g) * (1 / wet_from), Real(-1));
  return share * share * (3.0 - 2.0 * share);
}

}  // namespace cleave
