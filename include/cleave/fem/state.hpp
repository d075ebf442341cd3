// The solution as plain arrays, for output and checkpoints.
#pragma once

#include <vector>

namespace cleave {

// All that later steps depend on.
struct State {
  double t = 0;
  double external_work = 0;
  std::vector<double> displacement;  // owned nodes, `dimension` entries each
  std::vector<double> phase_field;   // owned nodes
  std::vector<double> history;       // every local cell in turn, strain_point_count(type) entries each
};

// Means over each local cell. They come on top of the solver's memory, so the stress is held as it is
// written.
struct CellFields {
  std::vector<float> stress;  // xx, yy, zz, xy, yz, xz
  std::vector<double> history;
};

}  // namespace cleave
