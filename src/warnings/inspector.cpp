#include "cleave/warnings/inspector.hpp"

#include <algorithm>

#include "cleave/petsc/log.hpp"
#include "cleave/warnings/checks.hpp"

namespace cleave {
namespace {

using namespace warnings;

struct StepCheck {
  std::string_view kind;
  Message (*look)(const Scene&, const Solution&);
  std::string_view unless{};  // a kind that would explain what this one sees
};

constexpr std::array step_checks{
    StepCheck{"imbalance", imbalance},
    StepCheck{"obstacle_passed", obstacle_passed},
    StepCheck{"point_support", point_support},
    StepCheck{"sharp_notch", sharp_notch},
    StepCheck{"diffuse_damage", diffuse_damage, "thin_region"},
    StepCheck{"coarse_mesh", coarse_mesh},
    StepCheck{"overload", overload, "coarse_mesh"},
    StepCheck{"large_ell", large_ell},
    StepCheck{"thin_wall", thin_wall, "pieces"},
    StepCheck{"crack_at_support", crack_at_support, "diffuse_damage"},
    StepCheck{"closed_crack", closed_crack, "diffuse_damage"},
};

const Event& inspection() {
  static const Event event("Inspect");
  return event;
}

std::vector<Warning> inspect_bodies(const MeshScene& scene) {
  const Bodies bodies = find_bodies(scene.mesh);
  if (const Message message = overlap(scene, bodies)) {
    return {{"overlap", *message}};
  }
  if (const Message message = pieces(scene, bodies)) {
    return {{"pieces", *message}};
  }
  return {};
}

}  // namespace

std::vector<Warning> inspect_mesh(const Problem& problem, const Mesh& mesh) {
  return inspect_bodies(MeshScene(problem, mesh));
}

std::vector<std::string> notes_on_model(const MeshedProblem& part) {
  const Message note = rankine_toughness(part);
  return note ? std::vector{*note} : std::vector<std::string>{};
}

std::vector<Warning> inspect_model(const MeshedProblem& part) {
  const Timed timed(inspection());
  const Scene scene(part);
  std::vector<Warning> found = inspect_bodies(scene);
  const auto note = [&](const char* kind, const Message& message) {
    if (message) {
      found.push_back({kind, *message});
    }
  };
  note("node_set", node_set(scene));
  note("locking", locking(scene));
  note("locked_roller", locked_roller(scene));
  note("thin_region", thin_region(scene));
  note("coarse_mesh", coarse_refinement(scene));
  return found;
}

std::vector<Warning> Inspector::inspect(const MeshedProblem& part, SolvedStep step,
                                        std::span<const Warning> given) {
  const Timed timed(inspection());
  if (!scene_ || mesh_ != step.record.mesh) {
    scene_.emplace(part);
    mesh_ = step.record.mesh;
  }
  const Scene& scene = *scene_;
  step.inner_force = largest_inner_force_ = std::max(largest_inner_force_, step.inner_force);
  const Solution solution(scene, step);
  std::vector<Warning> found;
  const auto is_known = [&](std::string_view kind) {
    return std::ranges::count(given, kind, &Warning::kind) + std::ranges::count(found, kind, &Warning::kind) >
           0;
  };
  for (const StepCheck& check : step_checks) {
    if (is_known(check.kind) || is_known(check.unless)) {
      continue;
    }
    if (Message message = check.look(scene, solution)) {
      found.push_back({std::string(check.kind), std::move(*message), step.record.step.number});
    }
  }
  return found;
}

}  // namespace cleave
