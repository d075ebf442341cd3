#include "cleave/stepping/simulation.hpp"

namespace cleave {
namespace {

const Conditions& checked(const Conditions& conditions, Simulation::Turn turn) {
  if (turn == Simulation::Turn::first) {
    conditions.check_ahead();
  }
  return conditions;
}

}  // namespace

Simulation::Simulation(const Problem& problem, std::shared_ptr<const Mesh> mesh, Turn turn)
    : mesh_(std::move(mesh)),
      conditions_(problem, *mesh_),
      gauges_(problem, *mesh_, checked(conditions_, turn)),
      solver_(problem, *mesh_, conditions_, gauges_) {}

StepRecord Simulation::record(Step step, const LoadState& load) {
  step.nodes = mesh_->global_nodes;
  const std::span<const int> regions = conditions_.cell_materials();
  return {std::move(step),
          load,
          mesh_,
          {regions.begin(), regions.end()},
          conditions_.all_crack_nodes(),
          solver_.state(),
          solver_.cell_fields()};
}

}  // namespace cleave
