// All that belongs to one mesh. Another simulation can be built at any time, and take over this one's work.
#pragma once

#include <memory>

#include "cleave/record/step_record.hpp"
#include "cleave/solver/solver.hpp"

namespace cleave {

// All functions are collective.
class Simulation {
 public:
  // The first simulation of a run also looks for what would go wrong later; see Conditions::check_ahead.
  enum class Turn { first, later };

  // The problem must outlive this. Throws InputError if it does not fit the mesh.
  Simulation(const Problem& problem, std::shared_ptr<const Mesh> mesh, Turn turn);

  [[nodiscard]] const Mesh& mesh() const { return *mesh_; }
  [[nodiscard]] const std::shared_ptr<const Mesh>& shared_mesh() const { return mesh_; }
  [[nodiscard]] const MeshedProblem& part() const { return part_; }
  [[nodiscard]] const std::vector<std::string>& columns() const { return gauges_.columns(); }
  [[nodiscard]] Solver& solver() { return solver_; }

  // Returns the record of the state that the solver has just accepted or restored.
  [[nodiscard]] StepRecord record(Step step) const;

 private:
  std::shared_ptr<const Mesh> mesh_;
  MeshedProblem part_;
  Gauges gauges_;
  Solver solver_;
};

}  // namespace cleave
