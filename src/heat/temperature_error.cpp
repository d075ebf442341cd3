#include "cleave/heat/temperature_error.hpp"

#include <algorithm>

#include "cleave/fem/cell_means.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

// What is left of a field that has evened out means nothing beside the change that it has been through.
double range_of(MPI_Comm comm, std::span<const double> temperature, double reference) {
  Bounds bounds;
  for (const double value : temperature) {
    bounds.include(Point{value, 0, 0});
  }
  bounds.merge_over(comm);
  const double low = bounds.lower()[0];
  const double high = bounds.upper()[0];
  return std::max({high - low, 1e-2 * std::abs(high - reference), 1e-6 * std::abs(high)});
}

struct NodalSlope {
  Point sum{};
  double volume = 0;
  int region = -1;
  int is_between = 0;  // regions, where the gradient may rightly jump
};

}  // namespace

std::optional<std::vector<double>> sizes_for_temperature(const Mesh& mesh, std::span<const int> cell_regions,
                                                         std::span<const double> temperature,
                                                         double reference, double tolerance, double finest) {
  std::vector<Point> slopes;
  std::vector<NodalSlope> nodes(mesh.coordinates.size());
  for (std::size_t index = 0; index < mesh.cells.size(); ++index) {
    const Cell& cell = mesh.cells[index];
    slopes.push_back(CellGradient(mesh, cell).of_scalar(temperature));
    const double volume = simplex_volume(mesh, cell);
    for (const int corner : cell.corners()) {
      NodalSlope& node = nodes[corner];
      add_scaled(node.sum, volume, slopes.back());
      node.volume += volume;
      const int other = std::exchange(node.region, cell_regions[index]);
      node.is_between = other >= 0 && other != node.region ? 1 : node.is_between;
    }
  }
  mesh.halo().spread(nodes);

  constexpr double margin = 1.4;
  constexpr double most_shrinking = 3;
  const double allowed = tolerance * range_of(mesh.comm, temperature, reference);
  std::vector<double> sizes = cell_sizes(mesh);
  bool is_too_coarse = false;
  for (std::size_t index = 0; index < mesh.cells.size(); ++index) {
    double gap = 0;
    for (const int corner : mesh.cells[index].corners()) {
      Point own = slopes[index];
      add_scaled(own, -1 / nodes[corner].volume, nodes[corner].sum);
      gap = std::max(gap, nodes[corner].is_between != 0 ? 0 : norm(own));
    }
    // The gap is about h T'' / 2, and the error h² T'' / 8.
    const double excess = gap > 0 ? std::sqrt(sizes[index] * gap / 4 / allowed) : 0;
    is_too_coarse = is_too_coarse || (excess > 1 && sizes[index] > finest);
    sizes[index] = margin * excess > 1
                       ? std::max(finest, sizes[index] / std::min(margin * excess, most_shrinking))
                       : std::numeric_limits<double>::infinity();
  }
  return on_any_rank(mesh.comm, is_too_coarse) ? std::optional(sizes) : std::nullopt;
}

}  // namespace cleave
