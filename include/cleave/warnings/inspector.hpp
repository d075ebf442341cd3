// Runs the checks, and gives one warning of each kind. All functions are collective.
#pragma once

#include "cleave/record/warning.hpp"
#include "cleave/warnings/scene.hpp"

namespace cleave {

// Returns the warnings that need only the mesh.
std::vector<Warning> inspect_mesh(const Problem& problem, const Mesh& mesh);

// Returns what a user should know of a model that is sound.
std::vector<std::string> notes_on_model(const MeshedProblem& part);

// Returns the warnings that need no solve.
std::vector<Warning> inspect_model(const MeshedProblem& part);

class Inspector {
 public:
  // `part` is on the record's mesh. It looks only for the kinds of warning that are not among `given`.
  std::vector<Warning> inspect(const MeshedProblem& part, warnings::SolvedStep step,
                               std::span<const Warning> given);

 private:
  std::shared_ptr<const Mesh> mesh_;  // of the scene
  std::optional<warnings::Scene> scene_;
  double largest_inner_force_ = 0;
};

}  // namespace cleave
