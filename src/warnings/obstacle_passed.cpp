// Only nodes feel an obstacle, so one that is smaller than the cells can slip through between them.
#include "cleave/base/text.hpp"
#include "cleave/conditions/obstacle.hpp"
#include "cleave/conditions/obstacle_passage.hpp"
#include "cleave/conditions/selector.hpp"
#include "cleave/warnings/checks.hpp"

namespace cleave::warnings {
namespace {

struct PassedFacet {
  double weight = 0;  // its size
  Point position{};
};

// Returns whether the obstacle has met a point of the facet in this step, and now lies behind that point.
bool has_passed(const Scene& scene, const Solution& solution, const Expression& obstacle,
                const Facet& facet) {
  constexpr int rows = 12;
  const Mesh& mesh = scene.mesh;
  const double size = scene.rounding.mesh_size();
  const double t = solution.record.step.t;
  const auto& recent = solution.curve.recent();
  const double earlier_t = recent.size() > 1 ? recent[recent.size() - 2].t : 0;
  const Point outward = unit_along(area_of(mesh, facet));
  const auto nearness_at = [&](const Point& place) {
    return nearness_to(obstacle, place, t, mesh.dimension, size).value_or(Nearness{size, {}});
  };
  // The earlier displacement is taken to be in proportion to t.
  std::array<PointPath, 4> corners{};
  bool may_be_behind = false;
  for (int a = 0; a < facet.node_count; ++a) {
    const Point moved = at_node(solution.displacement, facet.nodes[a], mesh.dimension);
    corners[a].from = corners[a].to = mesh.coordinates[facet.nodes[a]];
    add_scaled(corners[a].from, earlier_t / t, moved);
    add_scaled(corners[a].to, 1, moved);
    may_be_behind = may_be_behind || dot(nearness_at(corners[a].to).normal, outward) > 0;
  }
  const int across = mesh.dimension == 2 ? 1 : rows;
  for (int k = 0; k < rows * across && may_be_behind; ++k) {
    const int row = k / rows;
    const double along = (k % rows + 0.5) / rows;
    const double up = mesh.dimension == 2 ? 0 : (row + 0.5) / rows;
    const std::array weights{(1 - along) * (1 - up), along * (1 - up), along * up, (1 - along) * up};
    PointPath path{{}, {}, earlier_t, t};
    for (int a = 0; a < 4; ++a) {
      const PointPath& corner = corners[std::min(a, facet.node_count - 1)];
      add_scaled(path.from, weights[a], corner.from);
      add_scaled(path.to, weights[a], corner.to);
    }
    const Nearness now = nearness_at(path.to);
    if (dot(now.normal, outward) > 0.5 &&
        (now.gap < -touching_depth * size || passes_through(obstacle, path, mesh.dimension, size))) {
      return true;
    }
  }
  return false;
}

}  // namespace

Message obstacle_passed(const Scene& scene, const Solution& solution) {
  const Mesh& mesh = scene.mesh;
  const Selector selector(mesh, scene.rounding);
  for (const Condition& condition : scene.problem.conditions) {
    if (!condition.obstacle) {
      continue;
    }
    const std::vector<Facet> facets =
        selector.facets_among(condition.selection, selector.nodes(condition.selection));
    PassedFacet worst;
    for (const Facet& facet : facets) {
      const double size = std::pow(norm(area_of(mesh, facet)), 1.0 / (mesh.dimension - 1));
      try {
        if (scene.owns(facet) && facet.on_boundary && size > worst.weight &&
            has_passed(scene, solution, *condition.obstacle, facet)) {
          worst = {size, centre_of(mesh, facet)};
        }
      } catch (const InputError&) {
        continue;  // the formula need not have a value between the nodes
      }
    }
    worst = weightiest(mesh.comm, worst);
    if (worst.weight > 0) {
      return concat(
          condition.selection.option, "_obstacle has passed through the surface near ",
          scene.rounding.text(worst.position),
          ", so its force is wrong from this step on. Only nodes feel an obstacle, and they are ",
          roughly(worst.weight), " apart there. Make those cells smaller than the obstacle",
          scene.problem.refine ? "" : ", or add -refine",
          ". In one load step it must not move further than a third of its radius: lower -load_dt.");
    }
  }
  return std::nullopt;
}

}  // namespace cleave::warnings
