#include "cleave/stepping/choose_schedule.hpp"

#include <algorithm>

#include "cleave/stepping/adaptive_steps.hpp"
#include "cleave/stepping/fixed_steps.hpp"
#include "cleave/stepping/load_turns.hpp"
#include "cleave/stepping/path_steps.hpp"

namespace cleave {
namespace {

// Returns the energy of a crack that is a fiftieth of ℓ deep, or of the part's width if that is less.
double least_crack(const MeshedProblem& part) {
  const Mesh& mesh = part.mesh;
  const Material& material = part.laws.typical()[0].material;
  const Bounds bounds = bounds_of(mesh);
  const Point sides = difference(bounds.upper(), bounds.lower());
  const double width = *std::min_element(sides.begin(), sides.begin() + mesh.dimension);
  const double depth = std::min(material.ell, width);
  return material.gc * depth / 50 * (mesh.dimension == 2 ? typical_depth(part.problem, mesh) : width);
}

}  // namespace

std::unique_ptr<Schedule> choose_schedule(const std::function<const MeshedProblem&()>& present_part,
                                          const LoadCurve& curve) {
  const Problem& problem = present_part().problem;
  if (problem.load.control) {
    return std::make_unique<PathSteps>(problem, curve, least_crack(present_part()));
  }
  if (problem.load.adaptive) {
    return std::make_unique<AdaptiveSteps>(problem, curve, [present_part](double from, double to) {
      return find_turn(present_part(), from, to);
    });
  }
  return std::make_unique<FixedSteps>(problem);
}

}  // namespace cleave
