#include <gtest/gtest.h>

#include <algorithm>

#include "cleave/conditions/meshed_problem.hpp"
#include "cleave/fem/discretisation.hpp"
#include "finite_differences.hpp"
#include "support/clamped.hpp"
#include "support/meshed.hpp"

namespace cleave {
namespace {

class Assembly : public testing::TestWithParam<CellType> {
 protected:
  Values random(std::size_t size, double low, double high) { return random_values(engine, size, low, high); }

  Values free_direction() {
    Values direction = random(u.size(), -1, 1);
    for (std::size_t i = 0; i < direction.size(); ++i) {
      direction[i] *= 1 - part.conditions.fixed_displacement()[i];
    }
    return direction;
  }

  void SetUp() override {
    fem.set_displacement(u);
    fem.set_phase_field(phi);
  }

  std::mt19937 engine{3};
  Mesh mesh = meshed_unit(GetParam(), 3);
  Problem problem = clamped_problem(mesh.dimension, "at1");
  MeshedProblem part{problem, mesh};
  Discretisation fem{problem, mesh, part.assignment()};
  Values u = random(mesh.dimension * mesh.owned_nodes, -0.1, 0.1);
  Values phi = random(mesh.owned_nodes, 0, 1);
};

constexpr double step = 1e-7;

TEST_P(Assembly, ForceAndStiffnessAreDerivativesOfTheEnergy) {
  const Values a = free_direction();
  const Values b = free_direction();
  NodalMatrix matrix(fem.graph(), mesh.dimension);
  fem.update_stiffness(matrix, 0);
  const double slope = dot(fem.internal_force(), b);
  double energy_change = 0;
  double force_change = 0;
  for (const double sign : {-1.0, 1.0}) {
    fem.set_displacement(moved(u, sign * step, b));
    energy_change += sign * fem.elastic_energy();
    force_change += sign * dot(fem.internal_force(), a);
  }
  EXPECT_NEAR(slope, energy_change / (2 * step), 1e-7);
  EXPECT_NEAR(bilinear(matrix, a, b), force_change / (2 * step), 1e-6);
}

TEST_P(Assembly, PhaseForceAndMatrixAreDerivativesOfTheEnergy) {
  const Values a = random(phi.size(), -1, 1);
  const Values b = random(phi.size(), -1, 1);
  NodalMatrix matrix(fem.graph(), 1);
  fem.update_phase_matrix(matrix, 0);
  const double slope = dot(fem.phase_residual(), b);
  double energy_change = 0;
  double force_change = 0;
  for (const double sign : {-1.0, 1.0}) {
    fem.set_phase_field(moved(phi, sign * step, b));
    energy_change += sign * (fem.elastic_energy() + fem.crack().energy);
    force_change += sign * dot(fem.phase_residual(), a);
  }
  EXPECT_NEAR(slope, energy_change / (2 * step), 1e-8);
  EXPECT_NEAR(bilinear(matrix, a, b), force_change / (2 * step), 1e-8);
}

TEST_P(Assembly, ALaggingMatrixStaysWithinItsTolerance) {
  constexpr double tolerance = 0.05;
  Discretisation twin(problem, mesh, part.assignment());
  NodalMatrix lagging(fem.graph(), mesh.dimension);
  NodalMatrix exact(twin.graph(), mesh.dimension);
  double largest_miss = 0;
  // Cells leave the intact state one by one, and in the end all return to it.
  const Values rates = random(phi.size(), 0, 1);
  phi = moved(Values(phi.size()), 0.03, rates);
  for (int round = 0; round < 60; ++round) {
    u = moved(u, 1e-4, free_direction());
    phi = round < 59 ? moved(phi, 5e-4 * round, rates) : Values(phi.size());
    for (Discretisation* each : {&fem, &twin}) {
      each->set_displacement(u);
      each->set_phase_field(phi);
    }
    fem.update_stiffness(lagging, tolerance);
    twin.update_stiffness(exact, 0);
    const Values a = free_direction();
    largest_miss = std::max(largest_miss, std::abs(bilinear(lagging, a, a) / bilinear(exact, a, a) - 1));
  }
  EXPECT_LT(largest_miss, tolerance);
  EXPECT_GT(largest_miss, 1e-4);
}

TEST_P(Assembly, SlightDamageIsNoticedWhereASplitMagnifiesIt) {
  problem.model.split = "star_convex";
  problem.model.gamma = 20;
  const MeshedProblem magnifying(problem, mesh);
  Discretisation squeezed(problem, mesh, magnifying.assignment());
  for (std::size_t i = 0; i < u.size(); ++i) {
    u[i] = -0.01 * mesh.coordinates[i / mesh.dimension][i % mesh.dimension];
  }
  squeezed.set_displacement(u);
  squeezed.set_phase_field(Values(phi.size(), 0.02));
  NodalMatrix lagging(fem.graph(), mesh.dimension);
  NodalMatrix exact(fem.graph(), mesh.dimension);
  squeezed.update_stiffness(lagging, 0.05);
  squeezed.update_stiffness(exact, 0);
  const Values a = free_direction();
  EXPECT_NEAR(bilinear(lagging, a, a) / bilinear(exact, a, a), 1, 0.05);
}

INSTANTIATE_TEST_SUITE_P(Cells, Assembly,
                         testing::Values(CellType::triangle, CellType::quadrilateral, CellType::tetrahedron,
                                         CellType::hexahedron, CellType::prism, CellType::pyramid));

}  // namespace
}  // namespace cleave
