#include "cleave/mesh/gmsh_model.hpp"

#include <algorithm>

#include "cleave/base/text.hpp"

namespace cleave {
namespace {

int order_of(int gmsh_type) {
  const auto among = [&](std::initializer_list<int> types) {
    return std::ranges::count(types, gmsh_type) > 0;
  };
  return among({8, 9, 10, 11, 12, 16, 17})              ? 2
         : among({20, 21, 26, 29, 36, 39, 92, 99, 137}) ? 3
         : among({22, 23, 27, 30, 32, 37, 40, 93, 100}) ? 4
         : among({24, 25, 28, 31, 33, 38, 41, 94, 101}) ? 5
                                                        : 1;
}

}  // namespace

int ElementType::edge_nodes() const {
  return (order - 1) * static_cast<int>(reference_cell(shape).edges.size());
}

std::optional<ElementType> element_type(int gmsh_type) {
  for (const ReferenceCell& cell : reference_cells()) {
    for (const auto& [number, nodes] : cell.gmsh_types) {
      if (number == gmsh_type) {
        return ElementType{cell.type, cell.dimension, cell.corners, nodes, order_of(number)};
      }
    }
  }
  return std::nullopt;
}

std::string unsupported_element(int gmsh_type) {
  std::string what = concat("elements of Gmsh's type ", gmsh_type);
  std::string cure = "Mesh with first-order cells of these shapes.";
  if (gmsh_type == 6 || gmsh_type == 13 || gmsh_type == 18) {
    what = "prisms";
    cure = "Extrude without `Recombine` for tetrahedra, or recombine the surface too for hexahedra.";
  } else if (gmsh_type == 7 || gmsh_type == 14 || gmsh_type == 19) {
    what = "pyramids";
    cure = "Mesh the whole body with tetrahedra alone (no `Recombine`), or with hexahedra alone.";
  }
  return concat(
      "the mesh has ", what,
      ", which are not supported: cleave takes triangles, quadrilaterals, tetrahedra and hexahedra. ", cure);
}

}  // namespace cleave
