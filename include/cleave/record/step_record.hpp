// What the stepping hands to the output after each load step. It stays valid whatever the solver does next.
#pragma once

#include <memory>

#include "cleave/record/state.hpp"
#include "cleave/record/step.hpp"

namespace cleave {

struct StepRecord {
  Step step;
  LoadState load;
  std::shared_ptr<const Mesh> mesh;
  std::vector<int> cell_regions;  // 0 for the main material
  std::vector<int> crack_nodes;   // the owned nodes that initial cracks select
  State state;
  CellFields cell_fields;
};

// All that the next load step depends on.
struct Checkpoint {
  int step = 0;
  LoadState load;
  std::shared_ptr<const Mesh> mesh;
  State state;
};

}  // namespace cleave
