#include "cleave/crack_fluid/mouths.hpp"

#include <algorithm>

#include "cleave/crack_fluid/fluid_point.hpp"
#include "cleave/fem/cell_means.hpp"
#include "cleave/mesh/pieces.hpp"
#include "cleave/model/damage.hpp"
#include "cleave/model/damage_levels.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

// Returns each owned node's share of the boundary. A support seals a mouth itself, so the directions that it
// holds are left out.
std::vector<Point> free_areas(const MeshedProblem& part, std::span<const Facet> facets) {
  const Mesh& mesh = part.mesh;
  std::vector<Point> areas(mesh.owned_nodes);
  for (const Facet& facet : facets) {
    const Point area = area_of(mesh, facet);
    const Point centre = centre_of(mesh, facet);
    for (const int node : facet.corners()) {
      if (node < mesh.owned_nodes) {
        // A ring's depth is linear along the edge, so this weight is exact.
        const double depth =
            (depth_at(part.problem, mesh.coordinates[node]) + 2 * depth_at(part.problem, centre)) / 3;
        add_scaled(areas[node], depth / facet.node_count, area);
      }
    }
  }
  for (int node = 0; node < mesh.owned_nodes; ++node) {
    for (int i = 0; i < mesh.dimension; ++i) {
      areas[node][i] *= 1 - part.conditions.fixed_displacement()[node * mesh.dimension + i];
    }
  }
  if (const Constraints* constraints = part.conditions.constraints()) {
    for (const NodalConstraint& held : constraints->permanent()) {
      const Point free = held.free_part(areas[held.node()]);
      areas[held.node()] = norm(free) > 0.1 * norm(areas[held.node()]) ? free : Point{};
    }
  }
  return areas;
}

}  // namespace

Mouths::Mouths(const MeshedProblem& part, const Halo& halo)
    : mesh_(part.mesh), halo_(halo), facets_(mesh_.boundary_facets()) {
  const std::vector<Point> areas = free_areas(part, facets_);
  std::vector<const Law*> laws(mesh_.coordinates.size());
  for (std::size_t cell = 0; cell < mesh_.cells.size(); ++cell) {
    for (const int node : mesh_.cells[cell].corners()) {
      const Law& law = part.laws.typical()[part.laws.regions()[cell]];
      laws[node] =
          std::min(laws[node] == nullptr ? &law : laws[node], &law);  // the same on any number of ranks
    }
  }
  for (int node = 0; node < mesh_.owned_nodes; ++node) {
    if (norm(areas[node]) > 0) {
      surface_.push_back({node, areas[node], laws[node]});
    }
  }
}

// Returns 1 for each local node of a facet that has a wet corner on the free surface, or nothing if there is
// no such facet.
std::vector<PetscInt> Mouths::nodes_at_mouths(std::span<const double> phase_field) const {
  const auto is_wet = [&](const SurfaceNode& at) {
    return phase_field[at.node] > 0 && degradation(*at.law, phase_field[at.node]).value < 0.99;
  };
  if (!on_any_rank(mesh_.comm, std::ranges::any_of(surface_, is_wet))) {
    return {};
  }
  std::vector<PetscInt> wet(mesh_.coordinates.size());
  for (const SurfaceNode& at : surface_) {
    wet[at.node] = is_wet(at) ? 1 : 0;
  }
  halo_.spread(wet);
  std::vector<PetscInt> present(wet.size());
  for (const Facet& facet : facets_) {
    if (std::ranges::any_of(facet.corners(), [&](int node) { return wet[node] != 0; })) {
      std::ranges::for_each(facet.corners(), [&](int node) { present[node] = 1; });
    }
  }
  halo_.spread(present);
  return present;
}

bool Mouths::is_any_open(std::span<const double> phase_field) const {
  const auto is_broken = [&](const SurfaceNode& at) { return phase_field[at.node] > damage_level::cracked; };
  return on_any_rank(mesh_.comm, std::ranges::any_of(surface_, is_broken));
}

std::vector<std::pair<int, double>> Mouths::lid_forces(std::span<const double> phase_field) const {
  const std::vector<PetscInt> present = nodes_at_mouths(phase_field);
  if (!on_any_rank(mesh_.comm, !present.empty())) {
    return {};
  }
  const Pieces mouths = find_pieces(mesh_, halo_, present);

  // A node holds back the fluid as far as it has lost its stiffness, and carries the lid as far as it has
  // kept it.
  struct Share {
    int node;
    Point push;
    double support;
  };
  std::vector<Share> shares;
  std::vector<double> totals(4UL * mouths.count);  // the push and the support of each mouth
  for (const SurfaceNode& at : surface_) {
    if (const int mouth = mouths.of_node[at.node]; mouth >= 0) {
      const double g = degradation(*at.law, std::clamp(phase_field[at.node], 0.0, 1.0)).value;
      const double wet = wetness(*at.law, g);
      Share& share = shares.emplace_back(Share{at.node, {}, g * norm(at.area)});
      add_scaled(share.push, wet * (1 - g), at.area);
      for (int i = 0; i < 3; ++i) {
        totals[4 * mouth + i] += share.push[i];
      }
      totals[4 * mouth + 3] += share.support;
    }
  }
  global_sum(mesh_.comm, totals);

  std::vector<std::pair<int, double>> forces;
  for (const Share& share : shares) {
    const double* total = &totals[4UL * mouths.of_node[share.node]];
    for (int i = 0; i < mesh_.dimension; ++i) {
      forces.emplace_back(share.node * mesh_.dimension + i,
                          share.push[i] - total[i] * share.support / total[3]);
    }
  }
  return forces;
}

}  // namespace cleave
