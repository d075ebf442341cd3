// What the stepping hands to the output after each load step. It stays valid whatever the solver does next.
#pragma once

#include <memory>
#include <variant>

#include "cleave/record/state.hpp"
#include "cleave/record/step.hpp"

namespace cleave {

// How a field appears in the files that ParaView reads.
struct WrittenField {
  std::string name;
  bool is_nodal;  // or else it has a value for each cell
  int width;
  bool is_vector;

  // A vector always has three components there.
  [[nodiscard]] int written_width() const { return is_vector ? 3 : width; }
};

struct StepRecord {
  // A field for the output, and its values at the owned nodes or in the local cells.
  struct Output {
    WrittenField field;
    std::variant<std::span<const double>, std::span<const float>> values;
  };

  Step step;
  std::shared_ptr<const Mesh> mesh;
  std::vector<int> cell_regions;  // 0 for the main material
  std::vector<int> crack_nodes;   // the owned nodes that initial cracks select
  State state;
  CellFields cell_fields;
  std::vector<CellMeans> state_means;  // of each field of the state that lives at points

  // Returns the nodal fields of the state, the stress, and the means of the state. They point into this
  // record.
  [[nodiscard]] std::vector<Output> outputs() const;
};

// It holds all that the next load step depends on.
struct Checkpoint {
  int step = 0;
  std::shared_ptr<const Mesh> mesh;
  State state;
};

}  // namespace cleave
