// Decides when a point of the hybrid split is shut, so that damage does not act on it. The rule of Ambati et
// al. is Ψ⁺ < Ψ⁻, which in a crack means that tr σ < 0.
//
// A sliding crack lies just on that switch, and may have no equilibrium: open, its lips overlap, and shut,
// they pull. So being shut is a state, which is held while u is solved for, and changes with hysteresis. No
// energy could stand in for it: broken material that slides freely would also flow away under pressure.
#pragma once

#include "cleave/base/lanes.hpp"
#include "cleave/model/response.hpp"

namespace cleave {

// The result is negative once -tr σ exceeds half of the von Mises stress, which is halfway from shear to
// uniaxial compression.
inline double slack_of(const Voigt<double, 3>& stress) {
  const double trace = trace_of<3>(stress);
  double squares = 0;
  for (int i = 0; i < voigt_size<3>; ++i) {
    squares += (i < 3 ? 1 : 2) * stress[i] * stress[i];
  }
  return trace + 0.5 * sqrt(max(1.5 * squares - 0.5 * trace * trace, 0.0));
}

// A point's closure is the number of times that it has shut in this load step: positive while it is shut, and
// negative once it has opened again. One that keeps changing stays open, so that the step can end.
//
// It shuts only if there is no slack in the mean stress around any corner of its cell. The stress of single
// cells scatters, and those that are squeezed in a crack that slides would lock it.
template <class Real>
Real next_closure(const Real& closure, const Real& stress_trace, const Real& slack) {
  constexpr double most_closings = 4;
  const Real stays_open = max(max(stress_trace, slack), -closure - most_closings);
  return select(closure <= 0, select(stays_open >= 0, closure, 1.0 - closure),
                select(stress_trace >= 0, -closure, closure));
}

}  // namespace cleave
