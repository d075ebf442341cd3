// Reactions and loads that do not add up to zero. The stopping test rules that out, but for round-off, loose
// tolerances and steps that are kept unconverged.
#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/warnings/checks.hpp"

namespace cleave::warnings {

Message imbalance(const Scene& scene, const Solution& solution) {
  constexpr double allowed = 0.005;
  const Mesh& mesh = scene.mesh;
  Point sum{};
  for (std::size_t entry = 0; entry < solution.unbalanced.size(); ++entry) {
    sum[entry % mesh.dimension] += solution.unbalanced[entry];
  }
  global_sum(mesh.comm, sum);
  if (norm(sum) <= allowed * solution.force_scale) {
    return std::nullopt;
  }
  const double contrast = scene.stiffest / scene.softest;
  const auto axis =
      std::ranges::max_element(sum, {}, [](double part) { return std::abs(part); }) - sum.begin();
  return concat("the forces along ", axis_name(static_cast<int>(axis)), " are out of balance by ",
                roughly(std::abs(sum[axis])), ", which is ", percent(norm(sum) / solution.force_scale),
                " of what the part carries, so the reactions are off by as much. ",
                contrast > 1e10 ? concat("One material is ", roughly(contrast),
                                         " times as stiff as another, which is beyond double precision. A "
                                         "million times is as good as rigid.")
                                : "Tighten -staggered_residual_rtol, and let every step converge.");
}

}  // namespace cleave::warnings
