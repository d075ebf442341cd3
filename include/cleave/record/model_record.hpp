// What the problem's selections mean on the mesh that a run starts from.
#pragma once

#include <memory>
#include <vector>

#include "cleave/mesh/mesh.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {

struct ModelRecord {
  std::shared_ptr<const Mesh> mesh;
  std::vector<int> cell_regions;

  // The owned nodes of each of the problem's conditions, and of each of its initial cracks.
  std::vector<std::vector<int>> condition_nodes;
  std::vector<std::vector<int>> crack_nodes;
};

}  // namespace cleave
