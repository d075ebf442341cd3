// A crack on a held boundary has only one side of its band in the body, and so costs half its energy.
#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/warnings/checks.hpp"

namespace cleave::warnings {
namespace {

struct Footprint {
  Bounds bounds;
  double core = 0;  // areas
  double fringe = 0;
};

// Of the damage on one condition's facets. On a plane of symmetry half a band is right.
Footprint footprint_on(const Scene& scene, const Solution& solution, int index) {
  const Mesh& mesh = scene.mesh;
  std::vector<int> is_selected(mesh.coordinates.size());
  for (const int node : scene.conditions.nodes_of(index)) {
    is_selected[node] = 1;
  }
  scene.halo.spread(is_selected);
  Footprint found;
  for (std::size_t k = 0; k < scene.boundary.size(); ++k) {
    const Facet& facet = scene.boundary[k];
    if (!scene.owns(facet) || scene.holds[k] == Hold::symmetry ||
        !std::ranges::all_of(facet.corners(), [&](int node) { return is_selected[node] != 0; })) {
      continue;
    }
    const Point area = area_of(mesh, facet);
    for (const int node : facet.corners()) {
      const double phi = scene.is_free_to_crack(node) ? solution.phase_field[node] : 0;
      if (phi >= damage_level::cracked) {
        found.core += norm(area) / facet.node_count;
        found.bounds.include(mesh.coordinates[node]);
      } else if (phi > damage_level::fringe) {
        found.fringe += norm(area) / facet.node_count;
      }
    }
  }
  found.core = global_sum(mesh.comm, found.core);
  found.fringe = global_sum(mesh.comm, found.fringe);
  return found;
}

}  // namespace

// A crack that only crosses the boundary leaves a narrow core on it, between wider fringes.
Message crack_at_support(const Scene& scene, const Solution& solution) {
  const std::vector<Condition>& conditions = scene.problem.conditions;
  for (int index = 0; index < std::ssize(conditions) && solution.most_damage >= damage_level::cracked;
       ++index) {
    const Condition& condition = conditions[index];
    if (!condition.rigid && !any_given(condition.displacement)) {
      continue;
    }
    Footprint found = footprint_on(scene, solution, index);
    if (found.core > 2 * found.fringe) {
      found.bounds.merge_over(scene.mesh.comm);
      return concat(
          "a crack runs along the support \"", condition.name, "\", at ", scene.rounding.text(found.bounds),
          ". Half of its band lies outside the body, so it costs 50 % too little energy, and is drawn there. "
          "Unless the bond to the support is meant to be that weak, add ",
          condition.selection.option, "_phi 0, and the same on the other grips.");
    }
  }
  return std::nullopt;
}

}  // namespace cleave::warnings
