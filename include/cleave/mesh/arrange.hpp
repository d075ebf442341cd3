// Orders and numbers the nodes and cells of a Mesh. This is the last stage in making one, whether the mesh
// was read, refined or rebalanced.
#pragma once

#include <vector>

#include "cleave/mesh/mesh.hpp"

namespace cleave {

// Gives, for each node and each cell, the local index that it had before `arrange`.
struct Arrangement {
  std::vector<int> nodes;
  std::vector<int> cells;
};

// Collective. Takes a mesh whose coordinates, node ids, cells and subcells are in any order. Drops what this
// rank does not need, and orders the rest as mesh.hpp describes. Fills in the node rows, the totals and the
// fingerprint.
Arrangement arrange(Mesh& mesh, const std::vector<bool>& is_owned_node);

}  // namespace cleave
