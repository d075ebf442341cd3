#include <gtest/gtest.h>

#include <cmath>

#include "cleave/linear/cholesky.hpp"
#include "cleave/linear/dense.hpp"
#include "support/meshed.hpp"

namespace cleave {
namespace {

// Adds springs between all neighbours whose midpoint is within `radius` of a point, and a weak one to the
// ground.
void add_springs(NodalMatrix& matrix, double stiffness, double radius) {
  const Mesh& mesh = matrix.graph().mesh();
  matrix.open();
  for (int node = 0; node < mesh.owned_nodes; ++node) {
    const auto diagonal = matrix.block(node, false, matrix.graph().slot(node, node));
    for (const bool ghost : {false, true}) {
      for (const int other : matrix.graph().neighbours(node, ghost)) {
        const auto& a = mesh.coordinates[node];
        const auto& b = mesh.coordinates[other];
        if (std::hypot(a[0] + b[0] - 0.6, a[1] + b[1] - 1.4) > 2 * radius) {
          continue;
        }
        matrix.changed()[node] = 1;
        const auto block = matrix.block(node, ghost, matrix.graph().slot(node, other));
        for (int i = 0; i < matrix.block_size(); ++i) {
          for (int j = 0; j < matrix.block_size(); ++j) {
            const double spring = stiffness * ((i == j ? 1 : 0) + (a[i] + b[i]) * (a[j] + b[j]));
            diagonal(i, j) += other == node ? 0.1 * spring : spring;
            block(i, j) -= other == node ? 0 : spring;
          }
        }
      }
    }
  }
  matrix.close();
}

double error_of_solve(Cholesky& factor, Mat matrix) {
  VecHandle exact;
  VecHandle rhs;
  check(MatCreateVecs(matrix, exact.out(), rhs.out()));
  check(VecSetRandom(exact, nullptr));
  check(MatMult(matrix, exact, rhs));
  const VecHandle found = duplicate(exact);
  factor.solve(rhs, found);
  check(VecAXPY(found, -1, exact));
  double error = 0;
  check(VecNorm(found, NORM_INFINITY, &error));
  return error;
}

TEST(Cholesky, SolvesAndFollowsLocalChangesInAnyUnits) {
  for (const auto& [type, cells] : {std::pair{CellType::triangle, 30}, {CellType::hexahedron, 9}}) {
    const Mesh mesh = meshed_unit(type, cells);
    const NodeGraph graph(mesh);
    const auto dissection = std::make_shared<const Dissection>(graph);
    for (const auto& [block_size, unit] : {std::pair{1, 1e-45}, {mesh.dimension, 1e45}}) {
      NodalMatrix matrix(graph, block_size);
      Cholesky factor(dissection, matrix);
      for (const double radius : {10.0, 0.05, 0.0, 0.3}) {
        add_springs(matrix, unit, radius);
        ASSERT_TRUE(factor.update());
        EXPECT_LT(error_of_solve(factor, matrix.mat()), 1e-4);
      }
    }
  }
}

TEST(Cholesky, ReportsAnIndefiniteMatrixAndRecovers) {
  const Mesh mesh = meshed_unit(CellType::triangle, 12);
  const NodeGraph graph(mesh);
  NodalMatrix matrix(graph, 2);
  Cholesky factor(std::make_shared<const Dissection>(graph), matrix);
  add_springs(matrix, 1, 10);
  add_springs(matrix, -3, 0.1);
  EXPECT_FALSE(factor.update());
  add_springs(matrix, 3, 0.1);
  ASSERT_TRUE(factor.update());
  EXPECT_LT(error_of_solve(factor, matrix.mat()), 1e-4);
}

// The matrix min(i, j) + 1 has a factor of ones.
TEST(Dense, EliminatesSmallAndLargeFronts) {
  for (const auto& [size, pivots] : {std::pair{4, 4}, {28, 8}, {24, 24}, {56, 32}, {400, 200}, {404, 204}}) {
    std::vector<double> front(size * size);
    for (int k = 0; k < size * size; ++k) {
      front[k] = std::min(k / size, k % size) + 1;
    }
    std::vector<double> indefinite = front;
    indefinite[(pivots - 1) * (size + 1)] -= 1.5;
    EXPECT_FALSE(dense::eliminate(indefinite.data(), size, pivots));
    ASSERT_TRUE(dense::eliminate(front.data(), size, pivots));
    for (int j = 0; j < size; ++j) {
      for (int i = j; i < size; ++i) {
        ASSERT_NEAR(front[j * size + i], j < pivots ? 1 : j + 1 - pivots, 1e-10);
      }
    }
  }
}

}  // namespace
}  // namespace cleave
