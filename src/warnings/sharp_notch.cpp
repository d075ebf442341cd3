// A notch in the mesh has sound material at its tip, which must first be damaged. So it holds past the load
// at which Griffith's crack would run. Rice's J, as a domain integral about the tip, tells when that is. A
// model may hold only one side of the notch, and a plane of symmetry in place of the other.
#include <algorithm>
#include <iomanip>

#include "cleave/base/text.hpp"
#include "cleave/warnings/checks.hpp"

namespace cleave::warnings {
namespace {

constexpr double least_damage = 0.1;     // a tip near Griffith's load has more
constexpr double allowed_excess = 0.05;  // of the load
constexpr std::size_t most_tips = 3;

struct Tip {
  double damage;
  Point position;
  Scene::Surroundings around;

  // Of the domain. Its inner half holds the tip's damage and its worst cells.
  [[nodiscard]] double radius() const { return std::max(4 * around.ell, 6 * around.size); }
  [[nodiscard]] double weight_at(const Point& point) const {
    return Advance::weight_at(distance(point, position), radius());
  }
};

// The most damaged places of the boundary that have not cracked yet.
std::vector<Tip> find_tips(const Scene& scene, const Solution& solution) {
  const std::vector<double>& phi = solution.phase_field;
  std::vector<double> highest_around(scene.mesh.coordinates.size(), -1);
  for (const Facet& facet : scene.boundary) {
    const double highest = phi[std::ranges::max(facet.corners(), {}, [&](int node) { return phi[node]; })];
    for (const int node : facet.corners()) {
      highest_around[node] = std::max(highest_around[node], highest);
    }
  }
  std::vector<Tip> tips;
  for (int node = 0; node < scene.mesh.owned_nodes; ++node) {
    if (phi[node] == highest_around[node] && phi[node] > least_damage && phi[node] < damage_level::cracked) {
      tips.push_back({phi[node], scene.mesh.coordinates[node], scene.nodes[node]});
    }
  }
  const auto keep_first = [](std::vector<Tip> all) {
    std::ranges::sort(all, std::greater{}, &Tip::damage);
    all.resize(std::min(all.size(), most_tips));
    return all;
  };
  return keep_first(from_all_ranks(scene.mesh.comm, keep_first(std::move(tips))));
}

// A facet of the boundary within a tip's domain.
struct Wall {
  Point normal;
  Point offset;    // of its centre from the tip
  double area;     // times the domain's weight
  double reach;    // the distance of its farthest corner from the tip
  bool is_mirror;  // whether it lies on a plane of symmetry
};

std::vector<Wall> walls_around(const Scene& scene, const Tip& tip) {
  std::vector<Wall> walls;
  for (std::size_t k = 0; k < scene.boundary.size(); ++k) {
    const Facet& facet = scene.boundary[k];
    const Point centre = centre_of(scene.mesh, facet);
    if (const double weight = tip.weight_at(centre); weight > 0 && scene.owns(facet)) {
      const Point area = area_of(scene.mesh, facet);
      double reach = 0;
      for (const int node : facet.corners()) {
        reach = std::max(reach, distance(scene.mesh.coordinates[node], tip.position));
      }
      walls.push_back({unit_along(area), difference(centre, tip.position), weight * norm(area), reach,
                       scene.holds[k] == Hold::symmetry});
    }
  }
  return from_all_ranks(scene.mesh.comm, walls);
}

struct Notch {
  Point normal;  // to its plane
  Point ahead;
  int lips = 2;  // that the mesh has
};

// A notch is sharp if two lips face each other, no more than 2ℓ apart and within 30° of parallel. Both must
// run on through the domain, which the sides of a small hole do not.
std::optional<Notch> notch_at(const Tip& tip, const std::vector<Wall>& walls) {
  constexpr double parallel = 0.86;
  std::vector<Wall> lips;
  std::ranges::copy_if(walls, std::back_inserter(lips), [&](const Wall& wall) {
    const double gap = -dot(wall.offset, wall.normal);
    return gap > -tip.around.size && gap < 2 * tip.around.ell && norm(wall.offset) > tip.radius() / 2;
  });
  // The most weight of lips on both sides of one plane.
  Notch notch{};
  double best = 0;
  for (std::size_t i = 0; i < lips.size(); i += 1 + lips.size() / 64) {
    std::array<double, 2> areas{};
    std::array<double, 2> gaps{};
    std::array<double, 2> reaches{};
    Notch sums{};
    for (const Wall& lip : lips) {
      if (const double cosine = dot(lip.normal, lips[i].normal); std::abs(cosine) > parallel) {
        areas[cosine > 0 ? 0 : 1] += lip.area;
        gaps[cosine > 0 ? 0 : 1] -= lip.area * dot(lip.offset, lip.normal);
        reaches[cosine > 0 ? 0 : 1] = std::max(reaches[cosine > 0 ? 0 : 1], lip.reach);
        add_scaled(sums.normal, cosine > 0 ? lip.area : -lip.area, lip.normal);
        add_scaled(sums.ahead, -lip.area, lip.offset);
      }
    }
    if (std::min(areas[0], areas[1]) <= best || std::min(reaches[0], reaches[1]) < 0.8 * tip.radius()) {
      continue;
    }
    // The two faces of a thin plate turn their backs on each other.
    const double width = gaps[0] / areas[0] + gaps[1] / areas[1];
    if (width > -tip.around.size / 10 && width < 2.1 * tip.around.ell) {
      best = std::min(areas[0], areas[1]);
      notch = {unit_along(sums.normal), {}};
      add_scaled(notch.ahead, 1 / (areas[0] + areas[1]), sums.ahead);
    }
  }
  add_scaled(notch.ahead, -dot(notch.ahead, notch.normal), notch.normal);

  // Where the front meets a free face, the lips lie to one side of the tip. The front moves along that face.
  Point face{};
  for (const Wall& wall : walls) {
    if (std::abs(dot(wall.normal, notch.normal)) < 0.5 && dot(wall.normal, notch.ahead) > 0) {
      add_scaled(face, wall.area, wall.normal);
    }
  }
  if (norm(face) > 0) {
    add_scaled(notch.ahead, -dot(notch.ahead, face) / dot(face, face), face);
  }
  if (norm(notch.ahead) < tip.radius() / 4) {
    return std::nullopt;
  }
  notch.ahead = unit_along(notch.ahead);
  return notch;
}

// Returns the walls of the whole body, of which the mesh is the half on one side of the wall `plane`.
std::vector<Wall> with_mirror_images(const std::vector<Wall>& walls, const Wall& plane) {
  std::vector<Wall> whole;
  for (const Wall& wall : walls) {
    if (wall.is_mirror && dot(wall.normal, plane.normal) > 0.99) {
      continue;
    }
    Wall image = wall;
    add_scaled(image.normal, -2 * dot(wall.normal, plane.normal), plane.normal);
    add_scaled(image.offset, -2 * dot(difference(wall.offset, plane.offset), plane.normal), plane.normal);
    whole.insert(whole.end(), {wall, image});
  }
  return whole;
}

// Looks for a whole notch, and then for half of one on each plane of symmetry that passes by the tip. In that
// order, a lip that slides on rollers is not taken for such a plane.
std::optional<Notch> whole_or_half_notch(const Tip& tip, const std::vector<Wall>& walls) {
  if (const std::optional<Notch> notch = notch_at(tip, walls)) {
    return notch;
  }
  std::vector<Point> tried;
  for (const Wall& plane : walls) {
    if (!plane.is_mirror || std::abs(dot(plane.offset, plane.normal)) > tip.around.ell ||
        std::ranges::any_of(tried, [&](const Point& normal) { return dot(normal, plane.normal) > 0.99; })) {
      continue;
    }
    tried.push_back(plane.normal);
    const std::optional<Notch> notch = notch_at(tip, with_mirror_images(walls, plane));
    if (notch && std::abs(dot(notch->normal, plane.normal)) > 0.99) {
      return Notch{notch->normal, notch->ahead, 1};
    }
  }
  return std::nullopt;
}

// The area of crack that moving the domain ahead would make: ∫ ∇q · ahead over one lip. In 2D it is the
// depth.
double swept_area(const Scene& scene, const Tip& tip, const Notch& notch) {
  if (scene.mesh.dimension == 2) {
    return depth_at(scene.problem, tip.position);
  }
  double area = 0;
  for (std::size_t k = 0; k < scene.boundary.size(); ++k) {
    const Facet& facet = scene.boundary[k];
    const Point own = area_of(scene.mesh, facet);
    const bool is_ligament = notch.lips == 1 && scene.holds[k] == Hold::symmetry;
    if (!scene.owns(facet) || is_ligament || std::abs(dot(own, notch.normal)) < 0.9 * norm(own)) {
      continue;
    }
    for (int a = 0; a < facet.node_count; ++a) {
      const Point& from = scene.mesh.coordinates[facet.nodes[a]];
      const Point& to = scene.mesh.coordinates[facet.nodes[(a + 1) % facet.node_count]];
      area += (tip.weight_at(from) + tip.weight_at(to)) / 2 *
              dot(cross(difference(to, from), unit_along(own)), notch.ahead);
    }
  }
  return global_sum(scene.mesh.comm, area) / notch.lips;
}

// Returns the share of J that would drive a real crack. The lips of a meshed notch pass through each other
// under pressure, which adds to J, while those of a crack would close.
double driving_share(const Scene& scene, const Solution& solution, const Tip& tip, const Notch& notch) {
  const Mesh& mesh = scene.mesh;
  Point traction{};
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    const Point offset = difference(centre_of(mesh, mesh.cells[cell]), tip.position);
    if (mesh.cells[cell].owned && norm(offset) < tip.radius() &&
        dot(offset, notch.ahead) > 0.8 * norm(offset)) {
      add_scaled(traction, scene.volumes[cell], times(solution.stress(cell), notch.normal));
    }
  }
  global_sum(mesh.comm, traction);
  const double pressure = -dot(traction, notch.normal);
  if (pressure <= 0) {
    return 1;
  }
  // The shear of one half cancels that of its mirror image.
  return notch.lips == 1 ? 0 : 1 - pressure * pressure / dot(traction, traction);
}

// J over the toughness of these cells. It is 0 if a crack or another material in the domain would falsify it.
double griffith_ratio(const Scene& scene, const Solution& solution, const Tip& tip, const Notch& notch) {
  const Mesh& mesh = scene.mesh;
  std::vector<double> weights(mesh.coordinates.size());
  bool is_cracked = false;
  for (int node = 0; node < mesh.local_nodes(); ++node) {
    weights[node] = tip.weight_at(mesh.coordinates[node]);
    is_cracked = is_cracked || (weights[node] > 0 && solution.phase_field[node] >= damage_level::cracked);
  }
  std::vector<double> materials(scene.laws.size());
  double toughest = 0;
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    if (std::ranges::any_of(mesh.cells[cell].corners(), [&](int node) { return weights[node] > 0; })) {
      materials[scene.part.laws.regions()[cell]] = 1;
      toughest = std::max(toughest, scene.law_of(cell).material.gc);
    }
  }
  const double released =
      2.0 / notch.lips * released_energy(scene.part, {weights, notch.ahead}, solution.body());
  global_sum(mesh.comm, materials);
  const double area = swept_area(scene, tip, notch);
  if (on_any_rank(mesh.comm, is_cracked) || std::ranges::count(materials, 0) + 1 != std::ssize(materials) ||
      area <= 0) {
    return 0;
  }
  const Law& law = scene.laws[std::ranges::max_element(materials) - materials.begin()];
  return released / area /
         (global_max(mesh.comm, toughest) * (1 + tip.around.size / (law.shape.c_w * law.material.ell)));
}

std::string seed_for(const Scene& scene, const Tip& tip) {
  if (scene.mesh.dimension == 3) {
    return "Put an initial crack on its front, with -cracks.";
  }
  const Point at = scene.rounding(tip.position);
  const auto square = [&](int i) {
    return concat('(', axis_name(i), at[i] < 0 ? " + " : " - ", std::abs(at[i]), ")^2");
  };
  return concat("Start a crack there: -cracks tip -crack_tip_where \"", square(0), " + ", square(1), " < ",
                roughly(tip.around.ell / 2), "^2\".");
}

}  // namespace

Message sharp_notch(const Scene& scene, const Solution& solution) {
  if (solution.most_damage <= least_damage) {
    return std::nullopt;
  }
  for (const Tip& tip : find_tips(scene, solution)) {
    const std::optional<Notch> notch = whole_or_half_notch(tip, walls_around(scene, tip));
    const double ratio = notch ? griffith_ratio(scene, solution, tip, *notch) : 0;
    const double load_ratio = ratio > 1 ? std::sqrt(ratio * driving_share(scene, solution, tip, *notch)) : 0;
    if (!(load_ratio > 1 + allowed_excess)) {
      continue;
    }
    std::string griffith;
    if (const std::optional<Peak> peak = solution.curve.main_peak()) {
      griffith = concat(" of about ", solution.curve.columns()[peak->column], " = ", std::setprecision(3),
                        solution.record.step.values.gauges[peak->column] / load_ratio);
    }
    return concat("the notch at ", scene.rounding.text(tip.position), " holds past Griffith's load", griffith,
                  ", by ", percent(load_ratio - 1),
                  " so far, because its tip is undamaged. A real crack of that length would have run. ",
                  seed_for(scene, tip));
  }
  return std::nullopt;
}

}  // namespace cleave::warnings
