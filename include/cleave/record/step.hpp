// The numbers of a sweep and of a load step.
#pragma once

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
  std::vector<double> gauges;  // as Gauges::columns()
};

struct Step {
  int number = 0;  // counts the accepted steps, and says nothing of the load
  double t = 0;    // the load parameter
  int sweeps = 0;  // of all attempts
  bool converged = true;
  StepValues values{};
  long nodes = 0;  // of its mesh
};

// How far a step of -load_control is to go.
struct PathStep {
  double rise;
  bool by_dissipation;  // or else by the opening
};

// What the choice of the next step depends on.
struct LoadState {
  double t = 0;               // of the last accepted step
  double increment = 0;       // the size of the next attempt; 0 before the first
  double barrier = 0;         // if beyond t: the part gave way in an attempt that went to this time
  double path_increment = 0;  // the next rise under -load_control
};

}  // namespace cleave
