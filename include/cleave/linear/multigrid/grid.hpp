// One level of the hierarchy: its nodes, which of them are coupled, and a matrix on them.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "cleave/petsc/halo.hpp"

namespace cleave::multigrid {

using Position = std::array<double, 3>;

// The owned nodes' neighbours of one kind, row after row.
struct Links {
  std::vector<int> starts{0};
  std::vector<int> nodes;
  std::vector<double> couplings;  // how firmly material joins the two nodes: next to nothing across a crack
};

// Owned nodes come first, and the ghosts follow.
struct Grid {
  MPI_Comm comm = MPI_COMM_NULL;
  int block = 0;  // unknowns of a node
  int owned = 0;
  std::vector<Position> positions;  // of the local nodes
  std::array<Links, 2> links;       // to owned nodes, the node itself included, and to ghosts
  Halo halo;

  [[nodiscard]] int local() const { return static_cast<int>(positions.size()); }
};

// A matrix's entries for both kinds of links, block after block as in PETSc's BAIJ format.
using Entries = std::array<const double*, 2>;

// The coupling of two nodes.
template <int Block>
struct Coupling {
  const double* entries;
  double operator()(int i, int j) const { return entries[Block * j + i]; }
};

// Calls `visit(neighbour, coupling)` for a node's links of one kind.
template <int Block, class Visit>
void for_each_coupling(const Grid& grid, const Entries& matrix, int node, bool ghosts, const Visit& visit) {
  const Links& links = grid.links[ghosts ? 1 : 0];
  const std::ptrdiff_t end = links.starts[node + 1];
  for (std::ptrdiff_t k = links.starts[node]; k < end; ++k) {
    visit(links.nodes[k], Coupling<Block>{matrix[ghosts ? 1 : 0] + Block * Block * k});
  }
}

// Calls `visit(neighbour, coupling)` for the other nodes that a node is linked to.
template <class Visit>
void for_each_coupling(const Grid& grid, int node, bool with_ghosts, const Visit& visit) {
  for (int kind = 0; kind < (with_ghosts ? 2 : 1); ++kind) {
    const Links& links = grid.links[kind];
    for (int k = links.starts[node]; k < links.starts[node + 1]; ++k) {
      if (links.nodes[k] != node) {
        visit(links.nodes[k], links.couplings[k]);
      }
    }
  }
}

// A node of the mesh has a scalar or a displacement. A coarse node has a constant, or moves as a rigid body.
constexpr int coarse_block(int mesh_block) { return mesh_block * (mesh_block + 1) / 2; }

template <int Size>
using Constant = std::integral_constant<int, Size>;

// Calls `work` with the block size as a compile-time constant.
template <class Work>
void with_block(int block, const Work& work) {
  switch (block) {
    case 1:
      return work(Constant<1>{});
    case 2:
      return work(Constant<2>{});
    case 3:
      return work(Constant<3>{});
    default:
      return work(Constant<6>{});
  }
}

// The same for the block sizes of a level and of the next.
template <class Work>
void with_blocks(int fine, int coarse, const Work& work) {
  if (coarse == 1) {
    return work(Constant<1>{}, Constant<1>{});
  }
  if (coarse == 3) {
    return fine == 2 ? work(Constant<2>{}, Constant<3>{}) : work(Constant<3>{}, Constant<3>{});
  }
  return fine == 3 ? work(Constant<3>{}, Constant<6>{}) : work(Constant<6>{}, Constant<6>{});
}

}  // namespace cleave::multigrid
