// A roller holds a node along both normals where its facets meet at a sharp angle. On a round face in few
// cells every node is such a corner, and the face cannot slide.
#include "cleave/base/text.hpp"
#include "cleave/conditions/rollers.hpp"
#include "cleave/conditions/selector.hpp"
#include "cleave/warnings/checks.hpp"

namespace cleave::warnings {
namespace {

struct LockedNode {
  double weight = 0;  // the angle between its two normals, in degrees
  Point position{};
  int condition = 0;
};

// Returns 1 for each local node around which there are several facets, all in one plane.
std::vector<int> flat_nodes(const Mesh& mesh, std::span<const Facet> facets) {
  std::vector<Point> sums(mesh.coordinates.size());
  std::vector<int> is_flat(sums.size());
  std::vector<int> counts(sums.size());
  for (const Facet& facet : facets) {
    for (const int node : facet.corners()) {
      add_scaled(sums[node], 1, unit_along(area_of(mesh, facet)));
      ++counts[node];
    }
  }
  for (std::size_t node = 0; node < sums.size(); ++node) {
    is_flat[node] = counts[node] > 1 && norm(sums[node]) > 0.9999 * counts[node] ? 1 : 0;
  }
  mesh.halo().spread(is_flat);
  return is_flat;
}

}  // namespace

Message locked_roller(const Scene& scene) {
  constexpr double sharpest_on_a_curve = 61;  // as on a circle of six edges
  const Mesh& mesh = scene.mesh;
  const Selector selector(mesh, scene.rounding);
  RollerFaces faces(mesh);
  std::vector<Facet> facets;
  for (int index = 0; index < std::ssize(scene.problem.conditions); ++index) {
    if (const Condition& condition = scene.problem.conditions[index]; condition.normal_displacement) {
      const auto own = selector.facets_among(condition.selection, selector.nodes(condition.selection));
      faces.add(index, own);
      facets.insert(facets.end(), own.begin(), own.end());
    }
  }
  if (!on_any_rank(mesh.comm, !facets.empty())) {
    return std::nullopt;
  }
  // A corner beside a flat face is a true one, such as that of a chamfer.
  const std::vector<int> is_flat = flat_nodes(mesh, facets);
  std::map<int, std::vector<Roller>> rollers = faces.rollers();
  for (const Facet& facet : facets) {
    if (std::ranges::any_of(facet.corners(), [&](int node) { return is_flat[node] != 0; })) {
      std::ranges::for_each(facet.corners(), [&](int node) { rollers.erase(node); });
    }
  }
  LockedNode worst;
  double count = 0;
  for (const auto& [node, held] : rollers) {
    bool is_locked = false;
    for (const Roller& first : held) {
      for (const Roller& second : held) {
        const double angle =
            std::acos(std::min(dot(first.normal, second.normal), 1.0)) * 180 / std::numbers::pi;
        // Two conditions that meet at an angle are meant to be two faces.
        if (first.condition == second.condition && angle > 1 && angle < sharpest_on_a_curve) {
          is_locked = true;
          worst = angle > worst.weight ? LockedNode{angle, mesh.coordinates[node], first.condition} : worst;
        }
      }
    }
    count += is_locked ? 1 : 0;
  }
  count = global_sum(mesh.comm, count);
  worst = weightiest(mesh.comm, worst);
  if (count == 0) {
    return std::nullopt;
  }
  return concat(
      scene.problem.conditions[worst.condition].selection.option, "_un holds ",
      counted(static_cast<int>(count), "node"),
      " along two normals, because the facets there meet at over 30 degrees: ", roughly(worst.weight), " at ",
      scene.rounding.text(worst.position),
      ". So the face cannot slide there, and acts as if it were clamped. If it is meant to be round, ",
      scene.problem.refine ? "lower -refine_h or -refine_tolerance" : "add -refine",
      ", or mesh it with at least 16 edges to a full circle.");
}

}  // namespace cleave::warnings
