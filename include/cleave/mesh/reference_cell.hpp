// All that is known of each shape of cell, facet, edge and point. Corners are in Gmsh's order, which is also
// that of the results.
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
  using Frame = std::array<int, 4>;  // a corner, and its neighbours in a right-handed order

  struct Side {
    CellType type;
    std::array<int, 4> corners;
  };

  // One of Gmsh's element types of this shape. Its corners are its first nodes.
  struct GmshType {
    int number;
    int nodes;
  };

  CellType type;
  const char* name;
  int dimension;
  int corners;
  int strain_points;  // where the history lives: once in a simplex, and at each quadrature point of others
  int simplices;      // that it takes to fill it
  std::span<const Edge> edges;
  std::span<const Side> faces;    // of a solid; each runs anticlockwise, seen from outside
  std::span<const Frame> frames;  // the Jacobian is positive if it is so at all of these
  Corners mirrored;               // the order of the corners that turns the cell inside out

  DMPolytopeType polytope;
  Corners plex_order;                // the corner at each of PETSc's places; it is its own inverse
  std::span<const Side> plex_sides;  // in PETSc's order, as PETSc's places

  std::span<const GmshType> gmsh_types;  // to the fifth order, complete or not
  std::span<const Edge> gmsh_edges;      // in the order and the direction in which Gmsh lists their nodes
  int vtk_type;
  int xdmf_type;
  const char* xdmf_name;

  [[nodiscard]] bool is_simplex() const { return corners == dimension + 1; }
};

std::span<const ReferenceCell> reference_cells();  // in the order of CellType

// These throw std::invalid_argument if there is no such cell.
const ReferenceCell& reference_cell(CellType type);
const ReferenceCell& reference_cell(int dimension, int corners);

inline int corner_count(CellType type) { return reference_cell(type).corners; }

// nodes[order[0]], nodes[order[1]], ... for the corners of that type.
Corners reordered(const Corners& nodes, CellType type, Corners ReferenceCell::*order);

}  // namespace cleave
