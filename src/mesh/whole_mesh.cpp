#include "cleave/mesh/whole_mesh.hpp"

#include <numeric>

#include "cleave/base/text.hpp"

namespace cleave {

std::string WholeMesh::describe_cell(int cell) const {
  std::string text = concat("element ", cell_tags[cell], " near (");
  const auto corners = cells[cell].corners();
  for (int i = 0; i < dimension; ++i) {
    const double sum = std::accumulate(corners.begin(), corners.end(), 0.0,
                                       [&](double total, int node) { return total + coordinates[node][i]; });
    text += concat(sum / static_cast<double>(corners.size()), i + 1 < dimension ? ", " : ")");
  }
  return text;
}

}  // namespace cleave
