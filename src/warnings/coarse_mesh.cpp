// Cells that are too large for ℓ. A crack then costs G_c (1 + h / c_w ℓ).
#include "cleave/base/text.hpp"
#include "cleave/warnings/checks.hpp"

namespace cleave::warnings {

Message coarse_refinement(const Scene& scene) {
  for (const Law& law : scene.laws) {
    const double ell = law.material.ell;
    const double h = scene.problem.refine ? scene.problem.refine->h_in(law.material) : 0;
    if (!law.material.unbreakable && h > 0.501 * ell) {
      return concat("-refine_h ", h, " is more than half of ell = ", ell, ", so the material will seem ",
                    percent(h / (law.shape.c_w * ell)), " tougher than it is. Give ", ell / 2, " or less.");
    }
  }
  return std::nullopt;
}

// A node is judged by the means over the cells around it, so that one odd cell raises no alarm.
Message coarse_mesh(const Scene& scene, const Solution& solution) {
  constexpr double scatter = 1.3;  // of the cells in a mesh that was made for one size
  if (scene.problem.refine || solution.most_damage < damage_level::cracked) {
    return std::nullopt;
  }
  struct Node {
    double weight = 0;  // h / ℓ
    Scene::Surroundings around;
    Point position{};
  } worst;
  for (int node = 0; node < scene.mesh.owned_nodes; ++node) {
    const Scene::Surroundings& around = scene.nodes[node];
    if (solution.phase_field[node] >= damage_level::cracked && around.size > worst.weight * around.ell) {
      worst = {around.size / around.ell, around, scene.mesh.coordinates[node]};
    }
  }
  worst = weightiest(scene.mesh.comm, worst);
  if (worst.weight <= scatter / 2) {
    return std::nullopt;
  }
  return concat("the crack at ", scene.rounding.text(worst.position), " is in cells of size ",
                worst.around.size, ", too coarse for ell = ", worst.around.ell,
                ". There the material seems about ", percent(worst.weight / scene.laws[0].shape.c_w),
                " tougher than it is, and the path follows the mesh. Add -refine, or mesh with cells of ",
                worst.around.ell / 2, " or less along the crack.");
}

}  // namespace cleave::warnings
