// The numbers of a sweep and of a load step.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace cleave {

struct SweepReport {
  int sweep;              // from 1
  std::string_view mode;  // plain, anderson or relaxation
  double residual;
  double increment;
};

struct StepValues {
  double elastic_energy;
  double fracture_energy;
  double external_work;
  double crack_size;           // the integral of the crack density: a length in 2D, an area in 3D
  std::vector<double> gauges;  // in the order of Gauges::columns()
};

struct Step {
  int number = 0;  // counts the accepted steps, and says nothing of the load
  double t = 0;    // the load parameter
  int sweeps = 0;  // of all attempts
  bool converged = true;
  StepValues values{};
  long nodes = 0;  // of its mesh
};

// How far a step along the equilibrium path goes.
struct PathStep {
  double rise;
  bool by_dissipation;  // whether the fracture energy rises by that much, or else the opening
};

// What an attempt at a load step must reach.
struct StepTarget {
  double t;                        // along a path this is only a guess of the load factor, and is not 0
  std::optional<PathStep> path{};  // if the solver must find t itself
};

}  // namespace cleave
