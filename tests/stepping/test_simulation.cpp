#include <gtest/gtest.h>

#include "cleave/stepping/simulation.hpp"
#include "support/clamped.hpp"
#include "support/meshed.hpp"

namespace cleave {
namespace {

// Damaged by the first four steps, and then unloaded, so that a lost history would show.
Problem pulled_and_released(int dimension, const std::string& damage) {
  Problem problem = clamped_problem(dimension, damage);
  problem.staggered.residual_rtol = problem.staggered.increment_rtol = 1e-9;
  Condition& top = problem.conditions.emplace_back();
  top.name = "top";
  top.selection.groups = {"top"};
  top.selection.where = Expression("y == 1", "test");
  top.displacement[1] = Expression("0.007 * (t <= 4 ? t : 8 - t) * (1 + x / 2)", "test");
  return problem;
}

// With a handover, a second simulation takes over after the first sweep of step 4.
std::vector<StepValues> table_of(const Problem& problem, const std::shared_ptr<const Mesh>& mesh,
                                 bool with_handover) {
  const SweepObserver go_on = [](const SweepReport&) { return true; };
  auto simulation = std::make_unique<Simulation>(problem, mesh, Simulation::Turn::first);
  std::vector<StepValues> table;
  for (int step = 1; step <= 6; ++step) {
    const bool breaks_off = with_handover && step == 4;
    StepOutcome outcome = simulation->solver().solve({1.0 * step}, Attempt::as_configured,
                                                     [&](const SweepReport&) { return !breaks_off; });
    if (breaks_off) {
      EXPECT_EQ(outcome.ending, Ending::interrupted);
      const Handover handover = simulation->solver().hand_over();
      simulation = std::make_unique<Simulation>(problem, mesh, Simulation::Turn::later);
      simulation->solver().take_over(handover);
      outcome = simulation->solver().resume({1.0 * step}, Attempt::as_configured, go_on, outcome.sweeps);
    }
    EXPECT_EQ(outcome.ending, Ending::converged);
    table.push_back(simulation->solver().values());
    simulation->solver().accept();
  }
  return table;
}

void expect_same(const StepValues& row, const StepValues& expected) {
  EXPECT_NEAR(row.elastic_energy, expected.elastic_energy, 1e-9);
  EXPECT_NEAR(row.fracture_energy, expected.fracture_energy, 1e-9);
  EXPECT_NEAR(row.external_work, expected.external_work, 1e-9);
  for (std::size_t column = 0; column < expected.gauges.size(); ++column) {
    EXPECT_NEAR(row.gauges[column], expected.gauges[column], 1e-7);
  }
}

TEST(Simulation, ASecondOneCarriesOnInTheMiddleOfAStep) {
  for (const auto& [type, damage] : {std::pair{CellType::triangle, "at2"},
                                     {CellType::quadrilateral, "at1"},
                                     {CellType::hexahedron, "at2"}}) {
    SCOPED_TRACE(damage);
    const auto mesh = std::make_shared<const Mesh>(meshed_unit(type, 4));
    const Problem problem = pulled_and_released(mesh->dimension, damage);
    const std::vector<StepValues> whole = table_of(problem, mesh, false);
    const std::vector<StepValues> handed_over = table_of(problem, mesh, true);
    EXPECT_GT(whole[5].fracture_energy, 1.5 * whole[1].fracture_energy);  // at the same load
    for (std::size_t step = 0; step < whole.size(); ++step) {
      expect_same(handed_over[step], whole[step]);
    }
  }
}

}  // namespace
}  // namespace cleave
