// Finds the connected components of a distributed mesh, which are called pieces.
#pragma once

#include <span>
#include <vector>

#include "cleave/mesh/mesh.hpp"

namespace cleave {

struct Pieces {
  int count = 0;
  std::vector<int> of_node;  // It gives the piece of each owned node, or -1 if the node is left out.
};

// Collective. Two nodes are connected if they share a cell. `present` has an entry for each local node, and a
// node is left out where that entry is 0. The pieces have the same numbers on any number of ranks.
Pieces find_pieces(const Mesh& mesh, const Halo& halo, std::span<const PetscInt> present);

}  // namespace cleave
