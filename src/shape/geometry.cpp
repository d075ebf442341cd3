#include "cleave/shape/geometry.hpp"

#include <algorithm>
#include <string>

#include "cleave/meshing/gmsh_library.hpp"
#include "cleave/shape/vectors.hpp"

namespace cleave::shape {
namespace {

// Tells whether entities of this type have only a mesh, and no geometry behind it.
bool is_only_mesh(const std::string& type) {
  return std::ranges::any_of(std::array{"Discrete", "Partition", "Ghost", "Boundary layer", "Unknown"},
                             [&](const char* start) { return type.starts_with(start); });
}

// Whether all points lie on the line (dimension 1) or in the plane that an element spans.
bool in_span_of(std::span<const Point> element, int dimension, std::span<const Point> points) {
  const Point along = unit(difference(element[1], element[0]));
  return std::ranges::all_of(points, [&](const Point& point) {
    const Point offset = difference(point, element[0]);
    const double away =
        dimension == 1 ? norm(normal_component(offset, along))
                       : std::abs(dot(offset, unit(cross(along, difference(element.back(), element[0])))));
    return away <= 1e-9 * (norm(offset) + distance(element[1], element[0]));
  });
}

}  // namespace

double search_radius(std::span<const Point> corners) {
  double longest = 0;
  for (std::size_t i = 0; i < corners.size(); ++i) {
    longest = std::max(longest, distance(corners[i], corners[(i + 1) % corners.size()]));
  }
  return 0.51 * longest;  // A semicircle lies half a chord away from the middle of its chord.
}

std::optional<Point> Geometry::position(const Place& place) const {
  std::array parameters = place.parameters;
  GmshArray<double> xyz;
  int error = 0;
  GMSH(gmshModelGetValue)
  (place.dimension, place.entity, parameters.data(), place.dimension, &xyz.data, &xyz.size, &error);
  if (error != 0 || xyz.size != 3) {
    return std::nullopt;
  }
  return scaled(script_->scale(), {xyz.data[0], xyz.data[1], xyz.data[2]});
}

std::optional<Geometry::Place> Geometry::search(int dimension, int entity, const Point& target,
                                                double reach) const {
  Point unscaled = scaled(1 / script_->scale(), target);
  GmshArray<double> xyz;
  GmshArray<double> unused;  // Gmsh 4.8 leaves these parameters unset
  int error = 0;
  GMSH(gmshModelGetClosestPoint)
  (dimension, entity, unscaled.data(), 3, &xyz.data, &xyz.size, &unused.data, &unused.size, &error);
  if (error != 0 || xyz.size != 3) {
    return std::nullopt;
  }
  GmshArray<double> found;
  GMSH(gmshModelGetParametrization)(dimension, entity, xyz.data, 3, &found.data, &found.size, &error);
  if (error != 0 || std::ssize(found.items()) != dimension) {
    return std::nullopt;
  }
  // Neither call reports that it has found nothing.
  const Place place{dimension, entity, {found.data[0], dimension == 2 ? found.data[1] : 0}};
  const std::optional<Point> point = position(place);
  return point && distance(*point, target) <= reach ? std::optional(place) : std::nullopt;
}

std::optional<Geometry::Place> Geometry::locate(int dimension, int entity, std::span<const Point> corners) {
  if (!script_->make_current()) {
    return std::nullopt;
  }
  // The search may fail for one point and not for the next.
  for (const double share : {0.43, 0.62, 0.21, 0.87}) {
    const Point on_side = plus(corners[0], share, difference(corners[1], corners[0]));
    const Point target =
        dimension == 1 ? on_side : plus(on_side, 0.7 * share, difference(corners[2], on_side));
    if (const std::optional<Place> place = search(dimension, entity, target, search_radius(corners))) {
      return place;
    }
  }
  return std::nullopt;
}

// Gauss-Newton steps on the parameters. Wherever they end, the point is on the entity.
std::optional<Point> Geometry::gauss_newton(Place place, const Point& target, double tolerance) const {
  for (int iteration = 0; iteration < 30; ++iteration) {
    const std::optional<Point> point = position(place);
    GmshArray<double> slopes;
    int error = 0;
    GMSH(gmshModelGetDerivative)
    (place.dimension, place.entity, place.parameters.data(), place.dimension, &slopes.data, &slopes.size,
     &error);
    if (!point || error != 0 || std::ssize(slopes.items()) != 3 * place.dimension) {
      break;
    }
    std::array<Point, 2> tangents{};
    for (int i = 0; i < 3 * place.dimension; ++i) {
      tangents[i / 3][i % 3] = script_->scale() * slopes.data[i];
    }
    const auto [du, dv] = components(difference(target, *point), tangents[0], tangents[1]);
    const double step = norm(plus(scaled(du, tangents[0]), dv, tangents[1]));
    if (step <= tolerance) {
      return point;
    }
    if (!std::isfinite(step)) {
      break;
    }
    place.parameters = {place.parameters[0] + du, place.parameters[1] + dv};
  }
  return std::nullopt;
}

std::optional<Point> Geometry::project(const Place& start, const Point& target, double length, double reach) {
  if (!script_->make_current()) {
    return std::nullopt;
  }
  const std::optional<Point> point = gauss_newton(start, target, 1e-8 * length + 1e-13 * norm(target));
  if (point && distance(*point, target) <= reach) {
    return point;
  }
  // The parameters are singular at a pole, and a spline may have a kink.
  const std::optional<Place> place = search(start.dimension, start.entity, target, reach);
  return place ? position(*place) : std::nullopt;
}

std::vector<Point> Geometry::samples(int dimension, int entity) const {
  GmshArray<double> low;
  GmshArray<double> high;
  int error = 0;
  GMSH(gmshModelGetParametrizationBounds)
  (dimension, entity, &low.data, &low.size, &high.data, &high.size, &error);
  std::vector<Point> points;
  const int steps = 7;
  for (int k = 0;
       k < (dimension == 1 ? steps : steps * steps) && error == 0 && std::ssize(low.items()) == dimension;
       ++k) {
    Place place{dimension, entity, {}};
    for (int i = 0; i < dimension; ++i) {
      const int step = i == 0 ? k % steps : k / steps;
      place.parameters[i] = std::lerp(low.data[i], high.data[i], (step + 0.5) / steps);
    }
    if (const std::optional<Point> point = position(place)) {
      points.push_back(*point);
    }
  }
  return points;
}

Entity Geometry::classify(const WholeMesh& mesh, const ElementBlock& block,
                          std::span<const EntityPart> parts) {
  const int dimension = block.type.dimension;
  const std::string type = gmsh_entity_type(dimension, block.entity);
  if (parts.empty() || is_only_mesh(type)) {
    return {};
  }
  if (type == "Plane") {
    return {block.entity, false};
  }
  std::vector<Point> points;
  for (const EntityPart& part : parts) {
    for (const int node : part.nodes) {
      points.push_back(mesh.coordinates[node]);
    }
  }
  const std::vector<Point> element(points.begin(), points.begin() + block.type.corners);
  std::ranges::copy(samples(dimension, block.entity), std::back_inserter(points));
  if (in_span_of(element, dimension, points)) {
    return {block.entity, false};
  }
  // A script may have moved the mesh off the geometry. The gaps in a CAD file are far smaller than the reach.
  // One node may be at a pole, where the steps do not settle.
  const double length = distance(element[0], element[1]);
  const std::optional<Place> place = locate(dimension, block.entity, element);
  const auto is_off = [&](const Point& node) { return !project(*place, node, length, 0.01 * length); };
  return place && std::ranges::count_if(element, is_off) <= 1 ? Entity{block.entity, true} : Entity{};
}

std::vector<EntityPart> Geometry::parts(const WholeMesh& mesh, const GmshModel& model) {
  std::vector<EntityPart> all;
  for (const ElementBlock& block : model.blocks) {
    if (block.type.dimension == 0 || block.type.dimension >= mesh.dimension) {
      continue;
    }
    std::vector<EntityPart> parts;
    for (std::size_t first = 0; first < block.corners.size(); first += block.type.corners) {
      std::vector<int> nodes;
      for (const std::uint64_t tag : std::span(block.corners).subspan(first, block.type.corners)) {
        nodes.push_back(node_with_tag(mesh, tag));
      }
      if (std::ranges::min(nodes) >= 0) {
        parts.push_back({nodes, {}});
      }
    }
    if (const Entity entity = classify(mesh, block, parts); entity.tag != 0) {
      for (EntityPart& part : parts) {
        all.push_back({std::move(part.nodes), entity});
      }
    }
  }
  return all;
}

}  // namespace cleave::shape
