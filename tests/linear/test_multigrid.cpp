#include <gtest/gtest.h>

#include <cmath>
#include <numeric>

#include "cleave/conditions/meshed_problem.hpp"
#include "cleave/fem/discretisation.hpp"
#include "cleave/linear/multigrid/multigrid.hpp"
#include "cleave/mesh/geometry.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/shell.hpp"
#include "support/clamped.hpp"
#include "support/meshed.hpp"

namespace cleave::multigrid {
namespace {

Problem in_units(Problem problem, double unit) {
  problem.material.lambda *= unit;
  problem.material.mu *= unit;
  problem.material.gc *= unit;
  problem.model.kappa = 1e-8;
  return problem;
}

enum class Field { displacement, phase_field };

// A body clamped at y = 0, and one field's matrix on it.
struct Part {
  Part(Mesh given, Field field, double unit = 1)
      : mesh(std::move(given)),
        problem(in_units(clamped_problem(mesh.dimension, "at2"), unit)),
        field(field) {
    assemble();
  }

  void assemble() {
    field == Field::phase_field ? fem.update_phase_matrix(matrix, 0) : fem.update_stiffness(matrix, 0);
  }

  // Leaves all above y = 0.6 hanging by the residual stiffness.
  void cut_through() {
    std::vector<double> phi(mesh.owned_nodes);
    for (int node = 0; node < mesh.owned_nodes; ++node) {
      phi[node] = std::abs(mesh.coordinates[node][1] - 0.5) < 0.1 ? 1 : 0;
    }
    fem.set_phase_field(phi);
    assemble();
  }

  [[nodiscard]] VecHandle random() const {
    VecHandle vector;
    check(MatCreateVecs(matrix.mat(), vector.out(), nullptr));
    const VecWriter entries(vector);
    for (double& entry : entries) {
      entry = std::sin(1e3 * static_cast<double>(++draws) + rank_of(mesh.comm));
    }
    return vector;
  }

  [[nodiscard]] double energy_of(Vec vector) const {
    const VecHandle forces = duplicate(vector);
    check(MatMult(matrix.mat(), vector, forces));
    double energy = 0;
    check(VecDot(vector, forces, &energy));
    return energy;
  }

  // The iterations that CG takes to find a rough solution, with all above y = 0.5 moved by `shift` as well.
  int iterations(double shift = 0) {
    Handle<KSP, KSPDestroy> ksp;
    PC pc = nullptr;
    check(KSPCreate(mesh.comm, ksp.out()));
    check(KSPSetType(ksp, KSPCG));
    check(KSPSetOperators(ksp, matrix.mat(), matrix.mat()));
    check(KSPSetTolerances(ksp, 1e-8, 1e-300, PETSC_DEFAULT, 500));
    check(KSPSetNormType(ksp, KSP_NORM_NATURAL));
    check(KSPGetPC(ksp, &pc));
    check(PCSetType(pc, PCSHELL));
    attach_shell(pc, "multigrid", multigrid);
    const VecHandle exact = random();
    for (int node = 0; node < mesh.owned_nodes; ++node) {
      VecWriter{exact}[matrix.block_size() * node] += mesh.coordinates[node][1] > 0.5 ? shift : 0;
    }
    const VecHandle rhs = duplicate(exact);
    const VecHandle found = duplicate(exact);
    check(MatMult(matrix.mat(), exact, rhs));
    check(KSPSolve(ksp, rhs, found));
    check(VecAXPY(found, -1, exact));
    EXPECT_LT(std::sqrt(energy_of(found) / energy_of(exact)), 1e-6);
    PetscInt count = 0;
    check(KSPGetIterationNumber(ksp, &count));
    return count;
  }

  Mesh mesh;
  Problem problem;
  Field field;
  MeshedProblem meshed{problem, mesh};
  Discretisation fem{problem, mesh, meshed.assignment()};
  Equation equation = field == Field::phase_field ? fem.phase_equation() : fem.displacement_equation();
  NodalMatrix matrix{fem.graph(), field == Field::phase_field ? 1 : mesh.dimension};
  Multigrid multigrid{matrix, equation.fixed,
                      [this](const LinkValues& couplings) { fem.add_link_weights(equation, couplings); }};
  mutable int draws = 0;
};

Mesh mesh_of(CellType type) {
  return meshed_unit(type, type == CellType::triangle || type == CellType::quadrilateral ? 50 : 12);
}

class Cells : public testing::TestWithParam<CellType> {};

// CG gains eight digits in this many iterations if the cycle leaves a condition number of 8.
constexpr int few = 25;

TEST_P(Cells, CgNeedsFewIterationsForEitherFieldInAnyUnits) {
  EXPECT_LE(Part(mesh_of(GetParam()), Field::displacement, 1e40).iterations(), few);
  EXPECT_LE(Part(mesh_of(GetParam()), Field::phase_field, 1e-40).iterations(), few);
}

TEST_P(Cells, NewCoarseLevelsFindAPieceThatHasBrokenFree) {
  Part part(mesh_of(GetParam()), Field::displacement);
  ASSERT_TRUE(part.multigrid.update());
  part.cut_through();
  part.multigrid.discard_coarse_levels();
  EXPECT_LE(part.iterations(1e4), 2 * few);
}

TEST_P(Cells, TheCycleIsSymmetricAndPositiveEvenWithOldCoarseLevels) {
  Part part(mesh_of(GetParam()), Field::displacement);
  ASSERT_TRUE(part.multigrid.update());
  part.cut_through();
  ASSERT_TRUE(part.multigrid.update());
  const std::array vectors{part.random(), part.random()};
  const VecHandle image = duplicate(vectors[0]);
  std::array<std::array<double, 2>, 2> products{};
  for (int j = 0; j < 2; ++j) {
    part.multigrid.solve(vectors[j], image);
    for (int i = 0; i < 2; ++i) {
      check(VecDot(vectors[i], image, &products[i][j]));
    }
    EXPECT_GT(products[j][j], 0);
  }
  EXPECT_NEAR(products[0][1], products[1][0], 1e-5 * std::sqrt(products[0][0] * products[1][1]));
}

INSTANTIATE_TEST_SUITE_P(Multigrid, Cells,
                         testing::Values(CellType::triangle, CellType::quadrilateral, CellType::tetrahedron,
                                         CellType::hexahedron));

// Each body ends as one node, and these are too many for the direct solve.
TEST(Multigrid, CopesWithAThousandSeparateBodies) {
  Part part(meshed(R"(For i In {0:1099}
    p = 4 * i;
    Point(p + 1) = {2 * i, 0, 0, 2}; Point(p + 2) = {2 * i + 1, 0, 0, 2}; Point(p + 3) = {2 * i, 1, 0, 2};
    Line(p + 1) = {p + 1, p + 2}; Line(p + 2) = {p + 2, p + 3}; Line(p + 3) = {p + 3, p + 1};
    Curve Loop(i + 1) = {p + 1 : p + 3}; Plane Surface(i + 1) = {i + 1};
  EndFor
)"),
            Field::displacement);
  EXPECT_LE(part.iterations(), few);
}

// On a chain of nodes, with one coupling that is all but broken.
TEST(Aggregation, StopsAtACrackAndCarriesRigidMotionsExactly) {
  constexpr int nodes = 20;
  constexpr int first_beyond = 9;
  Grid grid{PETSC_COMM_SELF, 3, nodes, {}, {}, {}};
  for (int node = 0; node < nodes; ++node) {
    grid.positions.push_back({1.0 * node, std::sin(node), std::cos(node)});
    for (int other = std::max(node - 1, 0); other < std::min(node + 2, nodes); ++other) {
      grid.links[0].nodes.push_back(other);
      grid.links[0].couplings.push_back((node < first_beyond) == (other < first_beyond) ? 1 : 1e-3);
    }
    grid.links[0].starts.push_back(static_cast<int>(grid.links[0].nodes.size()));
    grid.links[1].starts.push_back(0);
  }
  const Aggregates aggregates = aggregate(grid);
  EXPECT_LE(aggregates.centres.size(), nodes / 2);

  // The part beyond the crack turns about the origin, and the rest stays.
  const Point turn{0.3, -0.2, 0.5};
  const auto motion = [&](const Point& at) { return at[0] < first_beyond - 0.5 ? Point{} : cross(turn, at); };
  for (int node = 0; node < nodes; ++node) {
    std::array<float, 3> moved{};
    for (const Share& share : aggregates.shares[node]) {
      const Point& centre = aggregates.centres[share.aggregate];
      std::array<float, 6> body{};
      for (int i = 0; i < 3; ++i) {
        body[i] = static_cast<float>(motion(centre)[i]);
        body[3 + i] = static_cast<float>(motion(centre) == Point{} ? 0 : turn[i]);
      }
      add_interpolated<3, 6>(share, body.data(), moved.data());
    }
    for (int i = 0; i < 3; ++i) {
      EXPECT_NEAR(moved[i], motion(grid.positions[node])[i], 1e-5);
    }
  }
}

}  // namespace
}  // namespace cleave::multigrid
