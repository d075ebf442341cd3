#include "cleave/mesh/gmsh_model.hpp"

#include "cleave/base/text.hpp"

namespace cleave {

std::optional<ElementType> element_type(int gmsh_type) {
  for (const ReferenceCell& cell : reference_cells()) {
    for (const auto& [number, nodes] : cell.gmsh_types) {
      if (number == gmsh_type) {
        return ElementType{cell.type, cell.dimension, cell.corners, nodes};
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
