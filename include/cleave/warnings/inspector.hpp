// Runs the checks, and gives one warning of each kind. All functions are collective.
#pragma once

#include "cleave/record/warning.hpp"
#include "cleave/warnings/scene.hpp"

namespace cleave {

// Those that need no solve.
std::vector<Warning> inspect_model(const Problem& problem, const Mesh& mesh, const Conditions& conditions);

class Inspector {
 public:
  struct Step {
    const StepRecord& record;
    const Conditions& conditions;  // on the record's mesh
    std::span<const double> internal_force;
    double self_force;  // see Discretisation
    const LoadCurve& curve;
  };

  // The problem must outlive this.
  explicit Inspector(const Problem& problem) : problem_(problem) {}

  // Looks only for the kinds that are not among `given`.
  std::vector<Warning> inspect(const Step& step, std::span<const Warning> given);

 private:
  const Problem& problem_;
  std::shared_ptr<const Mesh> mesh_;  // of the scene
  std::optional<warnings::Scene> scene_;
  double largest_self_force_ = 0;
};

}  // namespace cleave
