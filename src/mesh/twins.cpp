#include "cleave/mesh/twins.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

namespace cleave {

std::vector<int> find_twins(const WholeMesh& mesh) {
  const std::vector<Point>& points = mesh.coordinates;
  double shortest = std::numeric_limits<double>::infinity();
  for (const Cell& cell : mesh.cells) {
    for (const auto& [a, b] : reference_cell(cell.type).edges) {
      shortest = std::min(shortest, distance(points[cell.nodes[a]], points[cell.nodes[b]]));
    }
  }
  // The faces of a slit that are meshed separately agree only to the mesher's tolerance.
  const double tolerance = 1e-5 * shortest;
  std::vector<int> twins(points.size());
  std::iota(twins.begin(), twins.end(), 0);
  std::vector<int> order = twins;
  const auto height = [&](int node) { return skew_height(points[node]); };
  std::ranges::stable_sort(order, {}, height);
  for (int i = 0; i < std::ssize(order); ++i) {
    for (int j = i - 1; j >= 0 && height(order[i]) - height(order[j]) <= tolerance; --j) {
      if (distance(points[order[i]], points[order[j]]) <= tolerance) {
        twins[order[i]] = twins[order[j]];
        break;
      }
    }
  }
  return twins;
}

}  // namespace cleave
