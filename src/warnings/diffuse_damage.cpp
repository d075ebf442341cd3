// Damage that fills the body and never narrows into a band.
#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/model/damage.hpp"
#include "cleave/warnings/checks.hpp"

namespace cleave::warnings {
namespace {

constexpr double soft = 0.25;  // g; a bar of at2 has 0.56 at its peak

}  // namespace

// A band's core is narrower than its two fringes. A cohesive law loses its stiffness long before φ shows a
// core.
Message diffuse_damage(const Scene& scene, const Solution& solution) {
  const Mesh& mesh = scene.mesh;
  if (std::ranges::all_of(
          scene.laws, [&](const Law& law) { return degradation(law, solution.most_damage).value > soft; })) {
    return std::nullopt;
  }
  std::array<double, 5> sums{};
  auto& [breakable, core, fringe, softened, mean_stress] = sums;
  Bounds bounds;
  for (std::size_t index = 0; index < mesh.cells.size(); ++index) {
    const Cell& cell = mesh.cells[index];
    const std::span<const int> corners = cell.corners();
    const double share = cell.owned ? scene.volumes[index] / static_cast<double>(corners.size()) : 0;
    for (const int node : corners) {
      if (!scene.is_free_to_crack(node)) {
        continue;
      }
      const double phi = solution.phase_field[node];
      breakable += share;
      (phi > damage_level::core ? core : fringe) += phi > damage_level::fringe ? share : 0;
      if (phi > 0 && degradation(scene.law_of(index), phi).value <= soft) {
        const Tensor stress = solution.stress(index);
        softened += share;
        mean_stress += share * (stress[0][0] + stress[1][1] + stress[2][2]);
        bounds.include(mesh.coordinates[node]);
      }
    }
  }
  global_sum(mesh.comm, sums);
  if (!(softened > 0.8 * breakable || (core > 3 * fringe && core > 0.1 * breakable))) {
    return std::nullopt;
  }
  bounds.merge_over(mesh.comm);
  const bool is_crushed = mean_stress < 0 && scene.problem.model.split != "none";
  return concat(
      "damage has spread through ", percent(softened / breakable), " of the material, at ",
      scene.rounding.text(bounds),
      ", and has not become a crack. The part has failed, and its later forces and fracture energy mean "
      "nothing. ",
      is_crushed
          ? concat(
                "With -split ", scene.problem.model.split,
                " broken material still carries this compression. End the run at the peak with "
                "-load_stop_force and -load_stop_fraction 0.9",
                scene.problem.model.split == "voldev" ? "." : ", or let the part shear with -split voldev.")
          : "Give the crack a place to start, such as a slightly weaker region, and keep ell under a tenth "
            "of the part.");
}

}  // namespace cleave::warnings
