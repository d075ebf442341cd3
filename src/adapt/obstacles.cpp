#include "cleave/adapt/obstacles.hpp"

#include <algorithm>
#include <limits>

#include "cleave/conditions/obstacle.hpp"
#include "cleave/conditions/selector.hpp"
#include "cleave/fem/cell_means.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

// A facet is cut while the gap varies over it by more than it exceeds the least one. That grades the cells
// towards the first touch, and leaves alone a face that fits its obstacle.
void lower_for_obstacle(const Mesh& mesh, const Expression& obstacle, std::span<const Facet> facets,
                        double part_size, std::vector<double>& nodal_sizes) {
  const double negligible = 1e-6 * part_size;
  const auto gap_at = [&](const Point& point) {
    return nearness_to(obstacle, point, 0, mesh.dimension, part_size).value_or(Nearness{part_size, {}}).gap;
  };
  std::vector<std::array<double, 2>> ranges;
  double least = part_size;
  agree(mesh.comm, [&] {
    for (const Facet& facet : facets) {
      auto& [low, high] = ranges.emplace_back(std::array{part_size, -part_size});
      for (const int node : facet.corners()) {
        const double gap = gap_at(mesh.coordinates[node]);
        low = std::min(low, gap);
        high = std::max(high, gap);
      }
      low = low > negligible ? std::min(low, gap_at(centre_of(mesh, facet))) : low;
      least = std::min(least, low);
    }
  });
  least = std::max(global_min(mesh.comm, least), 0.0);
  for (std::size_t k = 0; k < facets.size(); ++k) {
    const auto [low, high] = ranges[k];
    const double size = std::pow(norm(area_of(mesh, facets[k])), 1.0 / (mesh.dimension - 1));
    if (high - low > std::max(4 * (low - least), negligible)) {
      for (const int node : facets[k].corners()) {
        nodal_sizes[node] = std::min(nodal_sizes[node], size / 2);
      }
    }
  }
}

}  // namespace

std::vector<double> sizes_for_obstacles(const Problem& problem, const Mesh& mesh, double finest) {
  const Rounding rounding(mesh);
  const Selector selector(mesh, rounding);
  std::vector<double> nodal_sizes(mesh.coordinates.size(), std::numeric_limits<double>::infinity());
  for (const Condition& condition : problem.conditions) {
    if (condition.obstacle) {
      lower_for_obstacle(mesh, *condition.obstacle,
                         selector.facets_among(condition.selection, selector.nodes(condition.selection)),
                         rounding.mesh_size(), nodal_sizes);
    }
  }
  mesh.halo().spread(nodal_sizes);
  std::vector<double> sizes;
  sizes.reserve(mesh.cells.size());
  for (const Cell& cell : mesh.cells) {
    const int node = std::ranges::min(cell.corners(), {}, [&](int corner) { return nodal_sizes[corner]; });
    sizes.push_back(std::max(nodal_sizes[node], finest));
  }
  return sizes;
}

}  // namespace cleave
