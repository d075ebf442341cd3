// The last stage in making a Mesh, wherever it comes from.
#pragma once

#include <vector>

#include "cleave/mesh/mesh.hpp"

namespace cleave {

// The number that each node and each cell had before.
struct Arrangement {
  std::vector<int> nodes;
  std::vector<int> cells;
};

// Collective. Takes a mesh with its coordinates, node ids, cells and subcells in any order. Drops what this
// rank has no need of, orders the rest as Mesh promises, and fills in the rows, totals and fingerprint.
Arrangement arrange(Mesh& mesh, const std::vector<bool>& is_owned_node);

}  // namespace cleave
