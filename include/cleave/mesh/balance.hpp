// Shares out a mesh of simplices that is already spread over the ranks. No rank ever holds all of it, unless
// it did before. All functions are collective.
#pragma once

#include <vector>

#include "cleave/mesh/mesh.hpp"

namespace cleave {

// A rank's part of a mesh in which each node, cell and subcell is on one rank, no matter which. Their
// corners are node ids.
struct MeshRows {
  std::vector<Point> coordinates;  // in the order of the ids, rank after rank
  std::vector<Cell> cells;
  std::vector<Subcell> subcells;
};

MeshRows rows_of(const Mesh& mesh);

// A mesh with the communicator, dimension, groups and tags of that one, and nothing else.
Mesh empty_like(const Mesh& mesh);

// The mesh as a DMPlex partitions it, with its ids unchanged. A cell is owned where its first corner is.
Mesh balanced(const Mesh& like, const MeshRows& rows);

}  // namespace cleave
