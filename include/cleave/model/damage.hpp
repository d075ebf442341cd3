// The degradation g(φ) and the crack function w(φ) of a DamageShape, with their derivatives.
#pragma once

#include "cleave/base/lanes.hpp"
#include "cleave/model/law.hpp"

namespace cleave {

template <class Real>
struct Derivatives {
  Real value;
  Real first;
  Real second;
};

// g = N / (N + Q), with N = (1 - φ)^p and Q = slope φ (1 + a₂ φ + a₃ φ²).
template <class Real, class Number>
Derivatives<Real> general_degradation(const LawOf<Number>& law, const Real& phi) {
  const auto [p, a2, a3] = law.shape.softening;
  const Number slope = law.shape.slope;
  const double range = 1 - law.kappa;
  const Real rest = max(1.0 - phi, Real(0));  // an interpolated φ may pass 1 by round-off
  const Real extra = p == 2 ? Real(1) : sqrt(rest);
  const Derivatives<Real> n{extra * rest * rest, -p * extra * rest, p * (p - 1) * extra};
  const Derivatives<Real> q{slope * phi * (1.0 + phi * (a2 + a3 * phi)),
                            slope * (1.0 + phi * (2 * a2 + 3 * a3 * phi)), slope * (2 * a2 + 6 * a3 * phi)};
  const Real inverse = 1.0 / (n.value + q.value);
  const Real common = range * inverse * inverse;
  const Real first = common * (n.first * q.value - n.value * q.first);
  return {range * n.value * inverse + law.kappa, first,
          common * (n.second * q.value - n.value * q.second) - 2.0 * first * (n.first + q.first) * inverse};
}

template <class Real, class Number>
Derivatives<Real> degradation(const LawOf<Number>& law, const Real& phi) {
  if (law.shape.softening != Softening{}) [[unlikely]] {
    return general_degradation(law, phi);
  }
  const Number slope = law.shape.slope;
  const double range = 1 - law.kappa;
  const Real rest = 1.0 - phi;
  const Real square = rest * rest;
  if (!differ(slope, 2)) {
    return {range * square + law.kappa, -2 * range * rest, 2 * range};
  }
  const Real inverse = 1.0 / (square + 0.5 * slope * (1.0 - square));
  const Real common = range * slope * inverse * inverse;
  return {range * square * inverse + law.kappa, -common * rest,
          common * (1.0 + 2 * (slope - 2) * square * inverse)};
}

template <class Real, class Number>
Derivatives<Real> crack_function(const LawOf<Number>& law, const Real& phi) {
  const double xi = law.shape.xi;
  return {(xi + (1 - xi) * phi) * phi, xi + 2 * (1 - xi) * phi, 2 * (1 - xi)};
}

}  // namespace cleave
