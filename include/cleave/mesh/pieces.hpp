// The connected pieces of a distributed mesh.
#pragma once

#include <span>
#include <vector>

#include "cleave/mesh/mesh.hpp"

namespace cleave {

struct Pieces {
  int count = 0;
  std::vector<int> of_node;  // for each owned node; -1 if it is left out
};

// Collective. Nodes are joined if they share a cell, and left out where `present`, which has an entry for
// each local node, is 0. The pieces' numbers are the same on any number of ranks.
Pieces find_pieces(const Mesh& mesh, const Halo& halo, std::span<const PetscInt> present);

}  // namespace cleave
