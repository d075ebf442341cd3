#include "cleave/stepping/simulation.hpp"

namespace cleave {
namespace {

const MeshedProblem& checked(const MeshedProblem& part, Simulation::Turn turn) {
  if (turn == Simulation::Turn::first) {
    part.conditions.check_ahead();
  }
  return part;
}

}  // namespace

Simulation::Simulation(const Problem& problem, std::shared_ptr<const Mesh> mesh, Turn turn)
    : mesh_(std::move(mesh)), part_(problem, *mesh_), gauges_(checked(part_, turn)), solver_(part_, gauges_) {
  if (turn == Turn::first) {
    for (const auto& coupling : solver_.coupled().all()) {
      coupling->check_ahead();
    }
  }
}

StepRecord Simulation::record(Step step) const {
  step.nodes = mesh_->global_nodes;
  const std::span<const int> regions = part_.laws.regions();
  return {std::move(step),
          mesh_,
          {regions.begin(), regions.end()},
          part_.conditions.all_crack_nodes(),
          solver_.accepted(),
          solver_.fem().cell_fields(),
          solver_.fem().point_state().cell_means()};
}

}  // namespace cleave
