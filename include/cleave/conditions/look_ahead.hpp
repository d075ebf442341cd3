// Chooses the times at which prescribed values are tried before any solve, so that a faulty one is found
// early.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "cleave/petsc/collective.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {

// Collective. `work` is the number of values that this rank computes for one time. The result has every load
// step if that takes only some milliseconds, and otherwise steps that are spread evenly from the first to the
// last.
inline std::vector<double> times_to_try(MPI_Comm comm, const LoadSettings& load, double work) {
  constexpr double affordable_work = 2e5;
  constexpr double least_work = 20;
  const double affordable = affordable_work / std::max(least_work, global_max(comm, work));
  const int steps = std::max(load.steps, 1);
  const int samples = std::min(steps, std::max(2, static_cast<int>(affordable)));
  std::vector<double> times(samples);
  for (int sample = 0; sample < samples; ++sample) {
    times[sample] = (1 + std::round((steps - 1.0) * sample / std::max(samples - 1, 1))) * load.dt;
  }
  return times;
}

}  // namespace cleave
