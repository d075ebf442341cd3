// Tabulates the topology of each type of cell, facet, edge and point. The corners are in Gmsh's order, which
// the result files use too.
#pragma once

#include <petscdm.h>

#include <array>
#include <span>

namespace cleave {

enum class CellType { point, line, triangle, quadrilateral, tetrahedron, hexahedron, prism, pyramid };

inline constexpr int most_corners = 8;
using Corners = std::array<int, most_corners>;

struct ReferenceCell {
  using Edge = std::array<int, 2>;
  using Frame = std::array<int, 4>;  // A frame is a corner and then its neighbours, in right-handed order.

  struct Side {
    CellType type;
    std::array<int, 4> corners;
  };

  // Describes one of Gmsh's element types with this shape. The corners are its first nodes.
  struct GmshType {
    int number;
    int nodes;
  };

  CellType type;
  const char* name;
  int dimension;
  int corners;
  // This counts the points that store history. A simplex has one, and other cells have one at each quadrature
  // point.
  int strain_points;
  int simplices;  // This many simplices fill the cell.
  std::span<const Edge> edges;
  // Only a solid has faces. Each runs anticlockwise when it is seen from outside.
  std::span<const Side> faces;
  // The Jacobian is positive in the cell if it is positive at all of these frames.
  std::span<const Frame> frames;
  // This order of the corners turns the cell inside out.
  Corners mirrored;

  DMPolytopeType polytope;
  // This gives the corner at each position of PETSc's order. The permutation is its own inverse.
  Corners plex_order;
  // These are the facets in PETSc's order. Their corners are numbered in PETSc's order too.
  std::span<const Side> plex_sides;

  // These are the complete and incomplete element types up to the fifth order.
  std::span<const GmshType> gmsh_types;
  // These edges have the order and the direction in which Gmsh lists the nodes inside them.
  std::span<const Edge> gmsh_edges;
  int vtk_type;
  int xdmf_type;
  const char* xdmf_name;

  [[nodiscard]] bool is_simplex() const { return corners == dimension + 1; }
};

// Returns the whole table, in the order of CellType.
std::span<const ReferenceCell> reference_cells();

// These throw std::invalid_argument if there is no such cell.
const ReferenceCell& reference_cell(CellType type);
const ReferenceCell& reference_cell(int dimension, int corners);

inline int corner_count(CellType type) { return reference_cell(type).corners; }

// Returns nodes[order[0]], nodes[order[1]] and so on, for the corners of that type of cell.
Corners reordered(const Corners& nodes, CellType type, Corners ReferenceCell::*order);

}  // namespace cleave
