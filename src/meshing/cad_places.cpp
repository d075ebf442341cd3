#include "cleave/meshing/cad_places.hpp"

#include <iomanip>
#include <limits>

#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"
#include "cleave/meshing/gmsh_library.hpp"

namespace cleave {
namespace {

std::vector<Point> points_along(int curve) {
  if (cad_measure(1, curve) == 0) {  // A curve without length is a pole.
    return {};
  }
  const int steps = gmsh_entity_type(1, curve) == "Line" ? 1 : 360;
  GmshArray<double> low;
  GmshArray<double> high;
  call_gmsh(GMSH(gmshModelGetParametrizationBounds), 1, curve, &low.data, &low.size, &high.data, &high.size);
  std::vector<double> parameters;
  for (int k = 0; k <= steps; ++k) {
    parameters.push_back(std::lerp(low.data[0], high.data[0], static_cast<double>(k) / steps));
  }
  GmshArray<double> xyz;
  call_gmsh(GMSH(gmshModelGetValue), 1, curve, parameters.data(), parameters.size(), &xyz.data, &xyz.size);
  std::vector<Point> points;
  for (std::size_t i = 0; i < xyz.size; i += 3) {
    points.push_back({xyz.data[i], xyz.data[i + 1], xyz.data[i + 2]});
  }
  return points;
}

}  // namespace

double cad_measure(int dimension, int entity) {
  double measure = 0;
  call_gmsh(GMSH(gmshModelOccGetMass), dimension, entity, &measure);
  return std::abs(measure);
}

Point cad_centre(int dimension, int entity) {
  Point centre{};
  call_gmsh(GMSH(gmshModelOccGetCenterOfMass), dimension, entity, centre.data(), &centre[1], &centre[2]);
  return centre;
}

double cad_radius(int dimension, int entity) {
  GmshArray<double> low;
  GmshArray<double> high;
  int error = 0;
  GMSH(gmshModelGetParametrizationBounds)
  (dimension, entity, &low.data, &low.size, &high.data, &high.size, &error);
  std::vector<double> middle(low.size);
  std::ranges::transform(low.items(), high.items(), middle.begin(),
                         [](double a, double b) { return (a + b) / 2; });
  GmshArray<double> curvature;
  if (error == 0) {
    GMSH(gmshModelGetCurvature)
    (dimension, entity, middle.data(), middle.size(), &curvature.data, &curvature.size, &error);
  }
  return error == 0 && curvature.size > 0 && curvature.data[0] != 0 ? 1 / std::abs(curvature.data[0])
                                                                    : std::numeric_limits<double>::infinity();
}

std::string cad_entity_in_words(int dimension, int entity) {
  const double scale = gmsh_scale();
  const double noise = 1e-9 * longest_side(gmsh_box(-1, -1));
  std::string kind = lower(gmsh_entity_type(dimension, entity));
  if (is_one_of(kind, {"circle", "cylinder", "sphere"})) {
    kind += concat(" of radius ", scale * cad_radius(dimension, entity));
  }
  Words centre;
  for (const double x : cad_centre(dimension, entity)) {
    centre.push_back(concat(std::abs(x) < noise ? 0 : scale * x));
  }
  constexpr std::array nouns{"point:", "curve:", "surface:", "volume:"};
  return concat(nouns.at(dimension), entity, " (", is_one_of(kind, {"unknown", "volume"}) ? "" : kind + ", ",
                "centre at ", join(centre, ", "), ")");
}

// The edges span most parts, but not a round one, so half of the kernel's box serves as a lower limit.
double cad_longest_side() {
  Bounds box;
  for (const int curve : gmsh_entities(1)) {
    for (const Point& point : points_along(curve)) {
      box.include(point);
    }
  }
  return std::max(box.size(), longest_side(gmsh_box(-1, -1)) / 2);
}

CadPlaces::CadPlaces(const GmshModel& model)
    : dimension_(model.geometry_dimension),
      scale_(gmsh_scale()),
      resolution_(std::pow(10, std::floor(std::log10(scale_ * longest_side(gmsh_box(-1, -1)))) - 5)) {
  std::vector<Point> positions;  // Gmsh leaves no gaps in its numbers
  for (const auto& [tag, position] : model.nodes) {
    positions.resize(std::max<std::size_t>(positions.size(), tag + 1));
    positions[tag] = position;
  }
  for (const ElementBlock& block : model.blocks) {
    Bounds& box = boxes_[{block.type.dimension, block.entity}];
    for (const std::uint64_t node : block.corners) {
      box.include(positions.at(node));
    }
  }
  for (auto& [key, box] : boxes_) {  // from the lowest dimension up
    const auto [dimension, entity] = key;
    for (const Point& point : dimension == 1 ? points_along(entity) : std::vector<Point>{}) {
      box.include(Point{scale_ * point[0], scale_ * point[1], scale_ * point[2]});
    }
    if (dimension > 1) {
      box.include(box_of(dimension - 1, gmsh_boundary(dimension, entity)));
    }
  }
}

double CadPlaces::rounded(double length) const {
  return resolution_ * std::round(length / resolution_) + 0.0;
}

Bounds CadPlaces::box_of(int dimension, const std::vector<int>& entities) const {
  Bounds box;
  for (const int entity : entities) {
    if (const auto found = boxes_.find({dimension, entity}); found != boxes_.end()) {
      box.include(found->second);
    }
  }
  return box;
}

std::string CadPlaces::sides() const {
  const Bounds box = box_of(dimension_, gmsh_entities(dimension_));
  Words lengths;
  for (int i = 0; i < dimension_; ++i) {
    lengths.push_back(concat(std::setprecision(4), box.upper()[i] - box.lower()[i]));
  }
  return join(lengths, " x ");
}

std::string CadPlaces::describe(int dimension, const std::vector<int>& entities) const {
  double measure = 0;
  Point moment{};
  const Bounds box = box_of(dimension, entities);
  for (const int entity : entities) {
    const double share = cad_measure(dimension, entity);
    measure += share;
    add_scaled(moment, scale_ * share, cad_centre(dimension, entity));
  }
  std::string kind;
  if (dimension < dimension_) {
    kind = lower(gmsh_entity_type(dimension, entities[0]));
    if (is_one_of(kind, {"circle", "cylinder", "sphere"})) {
      kind += concat(" of radius ", rounded(scale_ * cad_radius(dimension, entities[0])));
    }
    kind = is_one_of(kind, {"unknown", "trimmedcurve"}) ? "" : kind + ", ";
    kind += gmsh_owners(dimension, entities[0]).size() > 1 ? "inside the body, " : "";
  }
  Words centre;
  Words extent;
  for (int i = 0; i < dimension_; ++i) {
    const double low = rounded(box.lower()[i]);
    const double high = rounded(box.upper()[i]);
    centre.push_back(concat(rounded(moment[i] / measure)));
    extent.push_back(concat(axis_name(i), " = ", low, low == high ? "" : concat(" to ", high)));
  }
  constexpr std::array measures{"", "length ", "area ", "volume "};
  return concat(kind, measures.at(dimension), measure * std::pow(scale_, dimension), ", centre (",
                join(centre, ", "), "); ", join(extent, ", "));
}

}  // namespace cleave
