// Checks that solids of different shapes meet face to face.
#include <algorithm>
#include <map>

#include "cleave/base/text.hpp"
#include "cleave/mesh/whole_mesh.hpp"

namespace cleave {
namespace {

using Diagonals = std::map<std::pair<int, int>, int>;  // It maps each sorted pair of nodes to its cell.

// Returns the diagonals of the quadrilateral faces that belong to only one cell.
Diagonals open_diagonals(const WholeMesh& mesh) {
  struct Face {
    std::uint64_t hash;
    int cell;
    int side;
  };
  std::vector<Face> faces;
  for (int cell = 0; cell < std::ssize(mesh.cells); ++cell) {
    const auto sides = reference_cell(mesh.cells[cell].type).faces;
    for (int side = 0; side < std::ssize(sides); ++side) {
      if (sides[side].type == CellType::quadrilateral) {
        Face& face = faces.emplace_back(Face{0, cell, side});
        for (const int corner : sides[side].corners) {
          face.hash += scramble(mesh.cells[cell].nodes[corner]);
        }
      }
    }
  }
  std::ranges::sort(faces, {}, &Face::hash);
  Diagonals diagonals;
  for (std::size_t i = 0; i < faces.size(); ++i) {
    const auto [hash, index, side] = faces[i];
    if ((i == 0 || faces[i - 1].hash != hash) && (i + 1 == faces.size() || faces[i + 1].hash != hash)) {
      const Cell& cell = mesh.cells[index];
      const auto [a, b, c, d] = reference_cell(cell.type).faces[side].corners;
      diagonals[std::minmax(cell.nodes[a], cell.nodes[c])] = index;
      diagonals[std::minmax(cell.nodes[b], cell.nodes[d])] = index;
    }
  }
  return diagonals;
}

}  // namespace

void check_solids_conform(const WholeMesh& mesh) {
  const auto is_hexahedron = [](const Cell& cell) { return cell.type == CellType::hexahedron; };
  if (std::ranges::all_of(mesh.cells, is_hexahedron)) {
    return;
  }
  const Diagonals diagonals = open_diagonals(mesh);
  for (int index = 0; index < std::ssize(mesh.cells) && !diagonals.empty(); ++index) {
    const Cell& cell = mesh.cells[index];
    for (const auto& [a, b] : reference_cell(cell.type).edges) {
      if (const auto found = diagonals.find(std::minmax(cell.nodes[a], cell.nodes[b]));
          found != diagonals.end()) {
        throw InputError(concat(mesh.file, ": ", mesh.describe_cell(found->second), " is a ",
                                reference_cell(mesh.cells[found->second].type).name,
                                " with a face of four corners, and ", mesh.describe_cell(index),
                                " meets it with a triangle, which cannot match. Put a pyramid on each such "
                                "face, or mesh the body with one kind of cell."));
      }
    }
  }
}

}  // namespace cleave
