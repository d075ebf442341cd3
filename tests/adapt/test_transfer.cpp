#include <gtest/gtest.h>

#include <numeric>

#include "cleave/adapt/transfer.hpp"
#include "cleave/mesh/balance.hpp"
#include "cleave/petsc/collective.hpp"
#include "holed.hpp"

namespace cleave {
namespace {

double linear(const Point& point) { return 0.1 + 0.2 * point[0] + 0.3 * point[1] + 0.4 * point[2]; }

// A linear φ, the position as u, a unit force on each node, and the height of its centre as each cell's
// history.
Handover handover_on(const Mesh& mesh) {
  Handover handover;
  for (int node = 0; node < mesh.owned_nodes; ++node) {
    const Point& point = mesh.coordinates[node];
    handover.phase_field.push_back(linear(point));
    handover.displacement.insert(handover.displacement.end(), point.begin(), point.begin() + mesh.dimension);
  }
  handover.accepted.phase_field = handover.phase_field;
  handover.accepted.displacement = handover.displacement;
  handover.forces.assign(handover.displacement.size(), 1);
  for (const Cell& cell : mesh.cells) {
    handover.accepted.history.push_back(centre_of(mesh, cell)[1]);
  }
  return handover;
}

// The history's integral and the total force.
std::array<double, 2> totals_of(const Handover& handover, const Mesh& mesh) {
  std::array<double, 2> totals{0, std::reduce(handover.forces.begin(), handover.forces.end())};
  for (std::size_t index = 0; index < mesh.cells.size(); ++index) {
    const Cell& cell = mesh.cells[index];
    totals[0] += cell.owned ? simplex_volume(mesh, cell) * handover.accepted.history[index] : 0;
  }
  global_sum(mesh.comm, totals);
  return totals;
}

void expect_near(const std::vector<double>& values, const std::vector<double>& expected) {
  ASSERT_EQ(values.size(), expected.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    EXPECT_NEAR(values[i], expected[i], 1e-13);
  }
}

void expect_carried(const Handover& handover, const Mesh& mesh, const std::array<double, 2>& totals) {
  const Handover exact = handover_on(mesh);
  expect_near(handover.phase_field, exact.phase_field);
  expect_near(handover.displacement, exact.displacement);
  expect_near(handover.accepted.phase_field, exact.phase_field);
  expect_near(handover.accepted.displacement, exact.displacement);
  const std::array<double, 2> now = totals_of(handover, mesh);
  EXPECT_NEAR(now[0], totals[0], 1e-13);
  EXPECT_EQ(now[1], totals[1]);
}

TEST(Transfer, KeepsLinearFieldsTheHistoryAndTheForces) {
  for (const CellType type : {CellType::triangle, CellType::tetrahedron}) {
    const Mesh read = meshed_unit(type, 3);
    const Mesh coarse = balanced(read, rows_of(read));
    const std::array<double, 2> totals = totals_of(handover_on(coarse), coarse);
    const Refinement refinement = refined(coarse, nullptr).value_or(Refinement{});
    ASSERT_GT(refinement.mesh.global_nodes, 1.5 * coarse.global_nodes);
    const Handover transferred = transfer(handover_on(coarse), coarse, refinement);
    expect_carried(transferred, refinement.mesh, totals);

    const Mesh moved = balanced(refinement.mesh, rows_of(refinement.mesh));
    expect_carried(migrate(transferred, refinement.mesh, moved), moved, totals);
  }
}

}  // namespace
}  // namespace cleave
