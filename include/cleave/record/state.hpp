// The solution as plain arrays, for output and checkpoints.
#pragma once

#include <vector>

#include "cleave/mesh/mesh.hpp"

namespace cleave {

// All that later steps depend on.
struct State {
  double t = 0;
  double external_work = 0;
  std::vector<double> displacement;   // owned nodes, `dimension` entries each
  std::vector<double> phase_field;    // owned nodes
  std::vector<double> history;        // every local cell in turn, as history_starts has it
  std::vector<double> temperature{};  // owned nodes, if there is one
  double crack_pressure = 0;
};

// Where each local cell's entries begin in State::history; the last is its length.
inline std::vector<std::size_t> history_starts(const Mesh& mesh) {
  std::vector<std::size_t> starts{0};
  starts.reserve(mesh.cells.size() + 1);
  for (const Cell& cell : mesh.cells) {
    starts.push_back(starts.back() + reference_cell(cell.type).strain_points);
  }
  return starts;
}

// Means over each local cell. They come on top of the solver's memory, so the stress is held as it is
// written.
struct CellFields {
  std::vector<float> stress;  // xx, yy, zz, xy, yz, xz
  std::vector<double> history;
  std::vector<double> energy{};  // Ψ - p V per volume, where heat or a fluid keeps it from being σ : ∇u / 2
};

// All that a solver needs to carry on another's work, in the middle of a load step.
struct Handover {
  State accepted;
  std::vector<double> forces;        // the nodal forces that hold the accepted state, for the external work
  std::vector<double> displacement;  // the iterate
  std::vector<double> phase_field;
  double crack_pressure = 0;
};

}  // namespace cleave
