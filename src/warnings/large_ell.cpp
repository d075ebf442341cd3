// Where ℓ sets the strength, a crack forms only once a layer about ℓ deep is loaded to that strength. In a
// bent wall that is a few ℓ thick the stress falls steeply over that depth, so the wall carries far more than
// the load at which its surface reaches the strength.
#include "cleave/base/text.hpp"
#include "cleave/warnings/checks.hpp"
#include "cleave/warnings/wall.hpp"

namespace cleave::warnings {
namespace {

constexpr double thick_wall = 7.99;      // in ℓ; round-off must not decide for a wall of exactly 8
constexpr double allowed_strain = 1.15;  // over that of a bar at its peak
constexpr double least_reversal = 0.4;   // the opposite stress at the far face, as a share of the near one

struct HotSpot {
  double weight = 0;  // the driving energy over that of a bar at its peak
  Point position{};   // of a node
  Tensor stress{};
  double ell = 0;
};

// Returns the most strained place of the free surface. The cohesive model has a strength of its own.
HotSpot hot_spot(const Scene& scene, const Solution& solution) {
  const Mesh& mesh = scene.mesh;
  std::vector<bool> is_on_surface(mesh.coordinates.size());
  for (std::size_t k = 0; k < scene.boundary.size(); ++k) {
    for (const int node : scene.boundary[k].corners()) {
      is_on_surface[node] = is_on_surface[node] || (node < mesh.owned_nodes && scene.holds[k] == Hold::none);
    }
  }
  HotSpot spot;
  for (std::size_t index = 0; index < mesh.cells.size(); ++index) {
    const Law& law = scene.law_of(index);
    if (law.material.unbreakable || !law.shape.is_quadratic()) {
      continue;
    }
    const double ratio =
        solution.record.cell_fields.driving_energy[index] / scene.peak_of(index).driving_energy;
    if (ratio <= std::max(spot.weight, 1.0) || scene.touches_point_support(mesh.cells[index])) {
      continue;
    }
    // Of the corners, the most damaged is the nearest to the peak of the stress.
    double most = -1;
    for (const int node : mesh.cells[index].corners()) {
      if (is_on_surface[node] && solution.phase_field[node] > most) {
        most = solution.phase_field[node];
        spot = {ratio, mesh.coordinates[node], solution.stress(index), law.material.ell};
      }
    }
  }
  return weightiest(mesh.comm, spot);
}

// Returns one line for each direction in which the free surface faces at the node.
std::vector<Sounding> soundings_at(const Scene& scene, const Point& position) {
  std::vector<Sounding> own;
  for (std::size_t k = 0; k < scene.boundary.size(); ++k) {
    const Facet& facet = scene.boundary[k];
    if (scene.holds[k] == Hold::none && scene.owns(facet) &&
        std::ranges::any_of(facet.corners(),
                            [&](int node) { return scene.mesh.coordinates[node] == position; })) {
      own.push_back(sounding_from(scene.mesh, facet));
    }
  }
  std::vector<Sounding> lines;
  for (const Sounding& line : from_all_ranks(scene.mesh.comm, own)) {
    if (std::ranges::none_of(lines,
                             [&](const Sounding& kept) { return dot(kept.inward, line.inward) > 0.99; })) {
      lines.push_back(line);
    }
  }
  return lines;
}

Tensor stress_nearest_to(const Scene& scene, const Solution& solution, const Point& point) {
  struct Nearest {
    double weight = -std::numeric_limits<double>::infinity();
    Tensor stress{};
  } nearest;
  for (std::size_t index = 0; index < scene.mesh.cells.size(); ++index) {
    if (const double away = distance(centre_of(scene.mesh, scene.mesh.cells[index]), point);
        - away > nearest.weight) {
      nearest = {-away, solution.stress(index)};
    }
  }
  return weightiest(scene.mesh.comm, nearest).stress;
}

}  // namespace

// Once there is a crack, the toughness governs, and the strength no longer does.
Message large_ell(const Scene& scene, const Solution& solution) {
  if (solution.most_damage == 0 || solution.most_damage >= damage_level::cracked) {
    return std::nullopt;
  }
  const HotSpot spot = hot_spot(scene, solution);
  if (spot.weight <= allowed_strain * allowed_strain) {
    return std::nullopt;
  }
  for (const Sounding& line : soundings_at(scene, spot.position)) {
    const std::optional<double> thickness = wall_thickness(scene, line);
    if (!thickness || *thickness >= thick_wall * spot.ell) {
      continue;
    }
    Point far_face = line.start;
    add_scaled(far_face, *thickness, line.inward);
    if (contract(stress_nearest_to(scene, solution, far_face), spot.stress) <
        -least_reversal * contract(spot.stress, spot.stress)) {
      return concat(
          "ell = ", spot.ell, " is not small against the bent wall at ", scene.rounding.text(spot.position),
          ", which is about ", roughly(*thickness),
          " thick. Its surface has passed the strength, but the less stressed material within ell of it "
          "holds the "
          "crack back. So the part may seem 15 % too strong or far more, however fine the cells are. "
          "Unless this ell is the material's own, give -material_ell ",
          roughly(*thickness / 50),
          " or less with -refine, and scale -material_gc with it to keep the strength. Or use -model czm "
          "with "
          "the true strength and toughness.");
    }
  }
  return std::nullopt;
}

}  // namespace cleave::warnings
