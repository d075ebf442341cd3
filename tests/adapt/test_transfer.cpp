#include <gtest/gtest.h>

#include <numeric>

#include "cleave/adapt/transfer.hpp"
#include "cleave/mesh/balance.hpp"
#include "cleave/petsc/collective.hpp"
#include "holed.hpp"

namespace cleave {
namespace {

double linear(const Point& point) { return 0.1 + 0.2 * point[0] + 0.3 * point[1] + 0.4 * point[2]; }

// The nodal fields are a linear scalar, the position and a unit force. The two components of the field at
// points are the height of the cell's centre and twice that height.
Handover handover_on(const Mesh& mesh) {
  std::vector<double> scalars;
  std::vector<double> positions;
  for (int node = 0; node < mesh.owned_nodes; ++node) {
    const Point& point = mesh.coordinates[node];
    scalars.push_back(linear(point));
    positions.insert(positions.end(), point.begin(), point.begin() + mesh.dimension);
  }
  std::vector<double> heights;
  for (const Cell& cell : mesh.cells) {
    heights.insert(heights.end(), {centre_of(mesh, cell)[1], 2 * centre_of(mesh, cell)[1]});
  }
  Handover handover;
  handover.iterate.add(FieldSpec::nodal_scalar("scalar"), scalars);
  handover.iterate.add(FieldSpec::nodal_vector("position", mesh.dimension), positions);
  handover.iterate.add_number("number", 7);
  FieldSet& accepted = handover.accepted.fields = handover.iterate;
  accepted.add(FieldSpec::nodal_vector("forces", mesh.dimension, Transfer::stay_on_nodes),
               std::vector<double>(positions.size(), 1));
  accepted.add(FieldSpec::at_points("heights", 2), heights);
  return handover;
}

// Returns the integral of the heights, with another weight for each component, and the total force.
std::array<double, 2> totals_of(const Handover& handover, const Mesh& mesh) {
  const std::vector<double>& forces = handover.accepted.fields["forces"];
  const std::vector<double>& heights = handover.accepted.fields["heights"];
  std::array<double, 2> totals{0, std::reduce(forces.begin(), forces.end())};
  for (std::size_t index = 0; index < mesh.cells.size(); ++index) {
    const Cell& cell = mesh.cells[index];
    totals[0] +=
        cell.owned ? simplex_volume(mesh, cell) * (3 * heights[2 * index] - heights[2 * index + 1]) : 0;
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
  for (const auto& [spec, values] : exact.iterate) {
    expect_near(handover.iterate[spec.name], values);
    expect_near(handover.accepted.fields[spec.name], values);
  }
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
