#include "cleave/mesh/pieces.hpp"

#include <algorithm>
#include <numeric>

#include "cleave/mesh/geometry.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

// For each local node, one node that stands for all that this rank's cells join it to.
std::vector<int> local_roots(const Mesh& mesh, std::span<const PetscInt> present) {
  std::vector<int> parent(mesh.coordinates.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](int node) {
    while (parent[node] != node) {
      parent[node] = parent[parent[node]];
      node = parent[node];
    }
    return node;
  };
  for (const Cell& cell : mesh.cells) {
    int joined = -1;
    for (const int node : cell.corners()) {
      if (present[node] != 0) {
        const int own = root(node);
        const int other = joined < 0 ? own : joined;
        joined = std::min(own, other);
        parent[std::max(own, other)] = joined;
      }
    }
  }
  for (int node = 0; node < mesh.local_nodes(); ++node) {
    parent[node] = root(node);
  }
  return parent;
}

// For each local node, the least node id in its piece. It crosses one rank's share in each round.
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

std::vector<PetscInt> gather_sorted(MPI_Comm comm, const std::vector<PetscInt>& own) {
  const auto count = static_cast<int>(own.size());
  std::vector<int> counts(size_of(comm));
  check(MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, comm));
  std::vector<int> starts(counts.size());
  std::exclusive_scan(counts.begin(), counts.end(), starts.begin(), 0);
  std::vector<PetscInt> all(starts.back() + counts.back());
  check(
      MPI_Allgatherv(own.data(), count, MPIU_INT, all.data(), counts.data(), starts.data(), MPIU_INT, comm));
  std::ranges::sort(all);
  return all;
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
  const std::vector<PetscInt> leaders = gather_sorted(mesh.comm, own_leaders);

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
