#include "cleave/warnings/wall.hpp"

namespace cleave::warnings {
namespace {

// The point must lie in the facet's plane.
bool facet_covers(const Mesh& mesh, const Facet& facet, const Point& area, const Point& point) {
  constexpr double margin = 1e-6;
  const auto corner = [&](int a) {
    return difference(mesh.coordinates[facet.nodes[a % facet.node_count]], point);
  };
  if (mesh.dimension == 2) {
    return dot(corner(0), corner(1)) <= margin * dot(area, area);
  }
  for (int a = 0; a < facet.node_count; ++a) {
    if (dot(cross(corner(a), corner(a + 1)), area) < -margin * dot(area, area)) {
      return false;
    }
  }
  return true;
}

}  // namespace

Sounding sounding_from(const Mesh& mesh, const Facet& facet) {
  return {centre_of(mesh, facet), difference({}, unit_along(area_of(mesh, facet)))};
}

std::optional<double> wall_thickness(const Scene& scene, const Sounding& line) {
  const Mesh& mesh = scene.mesh;
  constexpr double never = std::numeric_limits<double>::infinity();
  double to_free = never;
  double to_held = never;
  for (std::size_t k = 0; k < scene.boundary.size(); ++k) {
    const Facet& facet = scene.boundary[k];
    const Point area = area_of(mesh, facet);
    if (dot(area, line.inward) <= 1e-6 * norm(area)) {
      continue;
    }
    const double length = dot(difference(centre_of(mesh, facet), line.start), area) / dot(area, line.inward);
    Point end = line.start;
    add_scaled(end, length, line.inward);
    // The other lip of a slit lies at a distance of 0.
    if (length > 1e-7 * scene.rounding.mesh_size() && facet_covers(mesh, facet, area, end)) {
      double& nearest = scene.holds[k] == Hold::none ? to_free : to_held;
      nearest = std::min(nearest, length);
    }
  }
  to_free = global_min(mesh.comm, to_free);
  return to_free < global_min(mesh.comm, to_held) ? std::optional(to_free) : std::nullopt;
}

}  // namespace cleave::warnings
