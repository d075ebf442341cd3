// All that belongs to one mesh. Another can be built at any time, and take this one's work over.
#pragma once

#include <memory>

#include "cleave/record/step_record.hpp"
#include "cleave/solver/solver.hpp"

namespace cleave {

// All functions are collective.
class Simulation {
 public:
  // The first of a run also looks for what would go wrong later; see Conditions::check_ahead.
  enum class Turn { first, later };

  // The problem must outlive this. Throws InputError if it does not fit the mesh.
  Simulation(const Problem& problem, std::shared_ptr<const Mesh> mesh, Turn turn);

  [[nodiscard]] const Mesh& mesh() const { return *mesh_; }
  [[nodiscard]] const std::shared_ptr<const Mesh>& shared_mesh() const { return mesh_; }
  [[nodiscard]] const Conditions& conditions() const { return conditions_; }
  [[nodiscard]] const std::vector<std::string>& columns() const { return gauges_.columns(); }
  [[nodiscard]] Solver& solver() { return solver_; }

  // Of the state that the solver has accepted.
  [[nodiscard]] StepRecord record(Step step, const LoadState& load);

 private:
  std::shared_ptr<const Mesh> mesh_;
  Conditions conditions_;
  Gauges gauges_;
  Solver solver_;
};

}  // namespace cleave
