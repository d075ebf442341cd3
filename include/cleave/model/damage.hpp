// The degradation g(φ) and the crack function w(φ) of a DamageShape, with their derivatives.
#pragma once

#include "cleave/base/lanes.hpp"
#include "cleave/model/catalogue.hpp"

namespace cleave {

template <class Real>
struct Derivatives {
  Real value;
  Real first;
  Real second;
};

template <class Real>
Derivatives<Real> degradation(const Law& law, const Real& phi) {
  const double slope = law.shape.slope;
  const double range = 1 - law.kappa;
  const Real rest = 1.0 - phi;
  const Real square = rest * rest;
  if (slope == 2) {
    return {range * square + law.kappa, -2 * range * rest, 2 * range};
  }
  const Real inverse = 1.0 / (square + 0.5 * slope * (1.0 - square));
  const Real common = range * slope * inverse * inverse;
  return {range * square * inverse + law.kappa, -common * rest,
          common * (1.0 + 2 * (slope - 2) * square * inverse)};
}

template <class Real>
Derivatives<Real> crack_function(const Law& law, const Real& phi) {
  const double xi = law.shape.xi;
  return {(xi + (1 - xi) * phi) * phi, xi + 2 * (1 - xi) * phi, 2 * (1 - xi)};
}

}  // namespace cleave
