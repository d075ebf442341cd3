// Repartitions a mesh of simplices that is already distributed. No rank ever holds the whole mesh, unless it
// did so before. All functions are collective.
#pragma once

#include <vector>

#include "cleave/mesh/mesh.hpp"

namespace cleave {

// Holds one rank's part of a mesh in which each node, cell and subcell is stored on exactly one rank. It does
// not matter which rank that is. The corners of cells and subcells are global node ids.
struct MeshRows {
  std::vector<Point> coordinates;  // They are in the order of the node ids, rank after rank.
  std::vector<Cell> cells;
  std::vector<Subcell> subcells;
};

// Returns the mesh in that form, without the copies that several ranks hold.
MeshRows rows_of(const Mesh& mesh);

// Returns a mesh that has the communicator, dimension, groups and tags of `mesh`, but no nodes or cells.
Mesh empty_like(const Mesh& mesh);

// Partitions the rows with a DMPlex and returns the distributed mesh. The ids do not change. A cell belongs
// to the rank that owns its first corner. `prototype` supplies what `empty_like` copies.
Mesh balanced(const Mesh& prototype, const MeshRows& rows);

}  // namespace cleave
