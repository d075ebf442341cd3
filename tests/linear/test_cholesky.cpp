#include <gtest/gtest.h>

#include <cmath>

#include "cleave/linear/cholesky.hpp"
#include "cleave/linear/elimination.hpp"
#include "cleave/linear/mixed_elimination.hpp"
#include "support/meshed.hpp"

namespace cleave {
namespace {

// Adds springs between all neighbours whose midpoint is within `radius` of a point, and a weak one to the
// ground.
void add_springs(NodalMatrix& matrix, double stiffness, double radius, double ground = 0.1) {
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
            diagonal(i, j) += other == node ? ground * spring : spring;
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
      EXPECT_TRUE(factor.mixes_precisions() || block_size < 3);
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

// The error that three steps of Newton's method leave in a shift of the whole body.
double error_of_shift(Cholesky& factor, Mat matrix) {
  VecHandle error;
  VecHandle residual;
  check(MatCreateVecs(matrix, error.out(), residual.out()));
  const VecHandle step = duplicate(error);
  check(VecSet(error, 1));
  for (int newton = 0; newton < 3; ++newton) {
    check(MatMult(matrix, error, residual));
    factor.solve(residual, step);
    check(VecAXPY(error, -1, step));
  }
  double largest = 0;
  check(VecNorm(error, NORM_INFINITY, &largest));
  return largest;
}

// Rounding leaves the single-precision fronts too stiff for some of these springs and indefinite for others.
TEST(Cholesky, MovesABodyThatIsBarelyHeld) {
  const Mesh mesh = meshed_unit(CellType::hexahedron, 9);
  const NodeGraph graph(mesh);
  const auto dissection = std::make_shared<const Dissection>(graph);
  for (const double ground : {1e-3, 1e-4, 3e-5, 1e-5, 3e-6, 1e-6, 3e-7, 1e-7, 3e-8, 1e-8, 3e-9, 1e-9}) {
    NodalMatrix matrix(graph, 3);
    Cholesky factor(dissection, matrix);
    add_springs(matrix, 1, 10, ground);
    ASSERT_TRUE(factor.update());
    EXPECT_LT(error_of_shift(factor, matrix.mat()), 1e-5) << ground;
    EXPECT_TRUE(factor.mixes_precisions() || ground < 1e-3);
  }
}

// A factor of small whole numbers, with a diagonal that keeps it well conditioned.
double known_factor(int i, int j) { return i == j ? 200 + i % 3 : (7 * i + 3 * j) % 5 - 2; }

double known_product(int i, int j, int depth) {
  double sum = 0;
  for (int k = 0; k < depth; ++k) {
    sum += known_factor(i, k) * known_factor(j, k);
  }
  return sum;
}

template <class Eliminate>
void expect_known_factor(const dense::Shape& shape, const Eliminate& eliminate, double relative_error) {
  const int pivots = shape.pivots;
  std::vector<double> columns(shape.columns_length());
  for (int j = 0; j < pivots; ++j) {
    for (int i = j; i < shape.size(); ++i) {
      columns[shape.in_columns(i, j)] = known_product(i, j, j + 1);
    }
  }
  std::vector<double> update(shape.update_length(), NAN);
  for (const double fault : {-1e5, std::nan("")}) {
    std::vector<double> faulty = columns;
    faulty[shape.in_columns(pivots - 1, pivots - 1)] += fault;
    EXPECT_FALSE(eliminate(shape, faulty.data(), update.data()));
  }
  ASSERT_TRUE(eliminate(shape, columns.data(), update.data()));
  for (int i = 0; i < shape.size(); ++i) {
    for (int j = 0; j <= i; ++j) {
      const double found =
          j < pivots ? columns[shape.in_columns(i, j)] : update[shape.in_update(i - pivots, j - pivots)];
      ASSERT_NEAR(found, j < pivots ? known_factor(i, j) : -known_product(i, j, pivots),
                  1e-10 + (i < pivots ? 0 : relative_error * (j < pivots ? 2 : 2 * pivots)));
    }
  }
}

TEST(Dense, EliminatesSmallAndLargeFronts) {
  for (const bool wide : {false, dense::has_wide_vectors()}) {
    for (const auto& [pivots, border] :
         {std::pair{4, 0}, {8, 20}, {24, 0}, {32, 24}, {40, 8}, {256, 60}, {260, 0}, {532, 100}}) {
      expect_known_factor(dense::Shape::holding(pivots, border, wide), dense::eliminate, 0);
    }
  }
}

TEST(Dense, EliminatesBordersOfAnyHeightInSinglePrecision) {
  const auto eliminate = [](const dense::Shape& shape, double* columns, double* update) {
    std::vector<float> work(dense::work_length(shape), NAN);
    return dense::eliminate_mixed(shape, columns, update, 4e4, work.data());
  };
  for (const bool wide : {false, dense::has_wide_vectors()}) {
    for (const int pivots : {48, 52, 56, 300}) {
      for (int border = 48; border <= 96; border += 4) {
        expect_known_factor(dense::Shape::holding(pivots, border, wide), eliminate, 1e-5);
      }
    }
  }
}

}  // namespace
}  // namespace cleave
