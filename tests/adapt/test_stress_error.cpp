#include <gtest/gtest.h>

#include "cleave/adapt/stress_error.hpp"
#include "cleave/mesh/geometry.hpp"
#include "cleave/petsc/collective.hpp"
#include "support/meshed.hpp"

namespace cleave {
namespace {

constexpr Material soft{.lambda = 0, .mu = 0.5};  // E = 1, ν = 0
constexpr Material stiff{.lambda = 0, .mu = 5};

// Of a σ_xx that is given at the cells' centres.
template <class Stress>
double estimate(const Mesh& mesh, std::span<const int> materials, const Stress& stress_in) {
  std::vector<float> stress(6 * mesh.cells.size());
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    stress[6 * cell] = static_cast<float>(stress_in(cell));
  }
  Problem problem;
  problem.material = soft;
  problem.regions.push_back({"stiff", {}, stiff});
  const CellLaws laws(problem, mesh, {materials.begin(), materials.end()});
  const std::vector<double> errors = StressError(problem, mesh, laws).of_cells(stress);
  double total = 0;
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    total += mesh.cells[cell].owned ? errors[cell] : 0;
  }
  return global_sum(mesh.comm, total);
}

TEST(StressError, IsNearTheTrueErrorInBending) {
  const Mesh mesh = meshed_unit(CellType::triangle, 20);
  // σ = y, whose variance over a triangle is Σ (y - mean)² / 12.
  double exact = 0;
  for (const Cell& cell : mesh.cells) {
    for (const int node : cell.owned ? cell.corners() : std::span<const int>{}) {
      exact +=
          simplex_volume(mesh, cell) * std::pow(mesh.coordinates[node][1] - centre_of(mesh, cell)[1], 2) / 24;
    }
  }
  const double estimated = estimate(mesh, std::vector<int>(mesh.cells.size()),
                                    [&](std::size_t cell) { return centre_of(mesh, mesh.cells[cell])[1]; });
  EXPECT_NEAR(estimated / global_sum(mesh.comm, exact), 1, 0.1);
}

TEST(StressError, TakesAJumpBetweenMaterialsForNoError) {
  const Mesh mesh = meshed_unit(CellType::tetrahedron, 4);
  std::vector<int> layers;
  layers.reserve(mesh.cells.size());
  for (const Cell& cell : mesh.cells) {
    layers.push_back(centre_of(mesh, cell)[2] > 0.5 ? 1 : 0);
  }
  const auto layered = [&](std::size_t cell) { return 1 + 9 * layers[cell]; };
  EXPECT_LT(estimate(mesh, layers, layered), 1e-20);
  EXPECT_GT(estimate(mesh, std::vector<int>(layers.size()), layered), 0.1);
}

}  // namespace
}  // namespace cleave
