#include "cleave/mesh/pieces.hpp"

#include <algorithm>

#include "cleave/base/disjoint_sets.hpp"
#include "cleave/petsc/exchange.hpp"

namespace cleave {
namespace {

// Returns, for each local node, one node that represents all nodes connected to it by this rank's cells.
std::vector<int> local_roots(const Mesh& mesh, std::span<const PetscInt> present) {
  DisjointSets sets(mesh.coordinates.size());
  for (const Cell& cell : mesh.cells) {
    int first = -1;
    for (const int node : cell.corners()) {
      if (present[node] != 0) {
        first = first < 0 ? node : first;
        sets.join(first, node);
      }
    }
  }
  std::vector<int> roots(mesh.coordinates.size());
  for (int node = 0; node < mesh.local_nodes(); ++node) {
    roots[node] = sets.root(node);
  }
  return roots;
}

// Returns, for each local node, the lowest node id in its piece. In each round, that id spreads across one
// more rank's part of the mesh.
std::vector<PetscInt> least_ids(const Mesh& mesh, const Halo& halo, const std::vector<int>& roots) {
  std::vector<PetscInt> least = mesh.node_ids;
  for (bool changed = true; changed;) {
    const std::vector<PetscInt> before = least;
    halo.spread(least);
    for (int node = 0; node < mesh.local_nodes(); ++node) {
      least[roots[node]] = std::min(least[roots[node]], least[node]);
    }
    for (int node = 0; node < mesh.local_nodes(); ++node) {
      least[node] = least[roots[node]];
    }
    changed = on_any_rank(mesh.comm, least != before);
  }
  return least;
}

}  // namespace

Pieces find_pieces(const Mesh& mesh, const Halo& halo, std::span<const PetscInt> present) {
  const std::vector<PetscInt> least = least_ids(mesh, halo, local_roots(mesh, present));
  std::vector<PetscInt> own_leaders;
  for (int node = 0; node < mesh.owned_nodes; ++node) {
    if (present[node] != 0 && least[node] == mesh.node_ids[node]) {
      own_leaders.push_back(least[node]);
    }
  }
  std::vector<PetscInt> leaders = from_all_ranks(mesh.comm, own_leaders);
  std::ranges::sort(leaders);

  Pieces pieces{static_cast<int>(leaders.size()), std::vector<int>(mesh.owned_nodes, -1)};
  for (int node = 0; node < mesh.owned_nodes; ++node) {
    if (present[node] != 0) {
      pieces.of_node[node] =
          static_cast<int>(std::ranges::lower_bound(leaders, least[node]) - leaders.begin());
    }
  }
  return pieces;
}

}  // namespace cleave
