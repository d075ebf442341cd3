#include "cleave/formats/gmsh_model.hpp"

#include <algorithm>

#include "cleave/base/text.hpp"

namespace cleave {
namespace {

int order_of(int gmsh_type) {
  const auto among = [&](std::initializer_list<int> types) {
    return std::ranges::count(types, gmsh_type) > 0;
  };
  return among({8, 9, 10, 11, 12, 13, 14, 16, 17, 18, 19})                  ? 2
         : among({20, 21, 26, 29, 36, 39, 90, 92, 99, 111, 118, 125, 137})  ? 3
         : among({22, 23, 27, 30, 32, 37, 40, 91, 93, 100, 112, 119, 126})  ? 4
         : among({24, 25, 28, 31, 33, 38, 41, 94, 101, 106, 113, 120, 127}) ? 5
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

void scale_nodes(GmshModel& model, double factor) {
  for (GmshNode& node : model.nodes) {
    for (double& coordinate : node.position) {
      coordinate *= factor;
    }
  }
}

std::string unsupported_element(int gmsh_type) {
  return concat("the mesh has elements of Gmsh's type ", gmsh_type,
                ", which are not supported: cleave takes triangles, quadrilaterals, tetrahedra, hexahedra, "
                "prisms and pyramids. Mesh with first-order cells of these shapes.");
}

}  // namespace cleave
