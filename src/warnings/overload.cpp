// Damage starts where the mean over the cells around a node reaches the strength. In cells far larger than ℓ
// that mean misses the peak of the stress, so a part can carry a load that would break it.
#include "cleave/base/text.hpp"
#include "cleave/model/damage.hpp"
#include "cleave/warnings/checks.hpp"

namespace cleave::warnings {
namespace {

constexpr double far_larger = 2;           // h / ℓ
constexpr double allowed_overload = 1.05;  // the stress over the strength

// Returns the square of the cell's stress over the strength, both measured by the driving energy. No uniform
// state passes 1, however far it is damaged. Cracks and point supports have warnings of their own.
double squared_utilisation(const Scene& scene, const Solution& solution, std::size_t index) {
  const Cell& cell = scene.mesh.cells[index];
  const BarPeak& peak = scene.peak_of(index);
  const double intact = solution.record.cell_fields.driving_energy[index] /
                        (peak.degradation * peak.degradation * peak.driving_energy);
  if (intact <= 1 || scene.touches_point_support(cell) ||
      std::ranges::none_of(cell.corners(), [&](int node) { return scene.is_free_to_crack(node); })) {
    return 0;
  }
  double phi = 0;
  for (const int node : cell.corners()) {
    if (solution.phase_field[node] >= damage_level::cracked) {
      return 0;
    }
    phi += solution.phase_field[node] / corner_count(cell.type);
  }
  const double g = degradation(scene.law_of(index), std::max(phi, 0.0)).value;
  return g * g * intact;
}

}  // namespace

// -refine splits the cells before they reach the strength.
Message overload(const Scene& scene, const Solution& solution) {
  if (scene.problem.refine) {
    return std::nullopt;
  }
  const Mesh& mesh = scene.mesh;
  struct Place {
    double weight = 0;
    Point position{};
    double size = 0;
    double ell = 0;
  } worst;
  for (std::size_t index = 0; index < mesh.cells.size(); ++index) {
    const Material& material = scene.law_of(index).material;
    if (!mesh.cells[index].owned || material.unbreakable || scene.sizes[index] <= far_larger * material.ell) {
      continue;
    }
    if (const double square = squared_utilisation(scene, solution, index); square > worst.weight) {
      worst = {square, centre_of(mesh, mesh.cells[index]), scene.sizes[index], material.ell};
    }
  }
  worst = weightiest(mesh.comm, worst);
  const double ratio = std::sqrt(worst.weight);
  if (ratio <= allowed_overload) {
    return std::nullopt;
  }
  return concat("the stress at ", scene.rounding.text(worst.position), " is ", percent(ratio - 1),
                " above the strength, and no crack has formed, because cells of size ", roughly(worst.size),
                " are far larger than ell = ", worst.ell,
                ". The true stress is likely to be higher still, so the part may break well below this load. "
                "Add -refine, or mesh that place with cells of ",
                worst.ell / 2, " or less.");
}

}  // namespace cleave::warnings
