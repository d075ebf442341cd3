// Force on single nodes, or on lines of them in 3D. The field around one looks the same at every scale, so
// each halving of the cells adds about ln 2 times the energy of the cells that touch it now.
#include <algorithm>
#include <numbers>

#include "cleave/base/text.hpp"
#include "cleave/warnings/checks.hpp"

namespace cleave::warnings {
namespace {

constexpr double real_force = 0.02;       // of what the part carries; a pin against rigid motion has less
constexpr double harmless_share = 0.005;  // of the energy, around a node that cannot be crushed

struct Support {
  double weight = 0;  // the energy in one of its cells
  Point position{};
  double size = 0;
  double damage = 0;
};

// The force on each local node's point supports.
std::vector<double> point_forces(const Scene& scene, const Solution& solution) {
  std::vector<double> forces(scene.mesh.coordinates.size());
  for (const int entry : scene.point_supports) {
    forces[entry / scene.mesh.dimension] += std::abs(solution.forces[entry]);
  }
  scene.halo.spread(forces);
  return forces;
}

}  // namespace

Message point_support(const Scene& scene, const Solution& solution) {
  const Mesh& mesh = scene.mesh;
  double force = 0;
  for (const int entry : scene.point_supports) {
    force += std::abs(solution.forces[entry]);
  }
  force = global_sum(mesh.comm, force);
  const double elastic_energy = solution.curve.largest_elastic_energy();
  if (force <= real_force * solution.force_scale) {
    return std::nullopt;
  }

  const std::vector<double> forces = point_forces(scene, solution);
  Support worst;
  double energy = 0;
  bool can_crush = false;
  for (std::size_t index = 0; index < mesh.cells.size(); ++index) {
    const Cell& cell = mesh.cells[index];
    const int node = std::ranges::max(cell.corners(), {}, [&](int corner) { return forces[corner]; });
    if (!cell.owned || forces[node] <= 1e-4 * force) {
      continue;
    }
    const double own = energy_density(scene.problem, mesh, index, solution.body()) * scene.volumes[index] *
                       depth_at(scene.problem, centre_of(mesh, cell));
    energy += own;
    const Material& material = scene.law_of(index).material;
    can_crush = can_crush || (!material.unbreakable && shear_modulus(material) < 10 * scene.softest);
    if (own > worst.weight) {
      worst = {own, mesh.coordinates[node], scene.sizes[index], solution.phase_field[node]};
    }
  }
  const double share = std::numbers::ln2 * global_sum(mesh.comm, energy) / elastic_energy;
  can_crush = on_any_rank(mesh.comm, can_crush);
  worst = weightiest(mesh.comm, worst);
  if (!can_crush && share <= harmless_share) {
    return std::nullopt;
  }
  const char* crushing =
      worst.damage > 0.1 ? ", and damage has started there" : ", and damage may start there";
  return concat(
      mesh.dimension == 2 ? "single nodes" : "single nodes or lines", " carry real force, above all at ",
      scene.rounding.text(worst.position),
      ". The stress there has no limit, so the answer depends on those cells: halving them would make the "
      "part about ",
      percent(share), " softer", can_crush ? crushing : "", ". Hold or load a whole ",
      mesh.dimension == 2 ? "edge" : "face",
      ", or put each such node in a region, a few cells across, that is unbreakable and 100 times as stiff.");
}

}  // namespace cleave::warnings
