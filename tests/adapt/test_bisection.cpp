#include <gtest/gtest.h>

#include <map>
#include <numbers>

#include "cleave/mesh/balance.hpp"
#include "cleave/petsc/exchange.hpp"
#include "holed.hpp"

namespace cleave {
namespace {

using Side = std::array<PetscInt, 3>;

Side side_of(const Mesh& mesh, std::span<const int> nodes, int left_out = -1) {
  Side side{-1, -1, -1};
  std::size_t count = 0;
  for (const int node : nodes) {
    if (node != left_out) {
      side.at(count++) = mesh.node_ids[node];
    }
  }
  std::ranges::sort(side);
  return side;
}

// Each side of a cell is shared with one other cell or is a facet of the boundary: no node hangs.
void expect_conforming(const Mesh& mesh) {
  std::vector<Side> sides;
  for (const Cell& cell : mesh.cells) {
    for (const int node : cell.owned ? cell.corners() : std::span<const int>{}) {
      sides.push_back(side_of(mesh, cell.corners(), node));
    }
  }
  for (const Facet& facet : mesh.boundary_facets()) {
    if (facet.nodes[0] < mesh.owned_nodes) {
      sides.push_back(side_of(mesh, facet.corners()));
    }
  }
  std::map<Side, int> uses;
  for (const Side& side : from_all_ranks(mesh.comm, sides)) {
    ++uses[side];
  }
  EXPECT_EQ(std::ranges::count_if(uses, [](const auto& use) { return use.second != 2; }), 0);
}

double volume_of(const Mesh& mesh) {
  double volume = 0;
  for (const Cell& cell : mesh.cells) {
    const auto side = [&](int a) {
      return a > mesh.dimension
                 ? Point{0, 0, 1}
                 : difference(mesh.coordinates[cell.nodes[a]], mesh.coordinates[cell.nodes[0]]);
    };
    const double jacobian = dot(cross(side(1), side(2)), side(3));
    EXPECT_GT(jacobian, 0);
    volume += cell.owned ? jacobian / (mesh.dimension == 2 ? 2 : 6) : 0;
  }
  return global_sum(mesh.comm, volume);
}

class Bisect : public testing::TestWithParam<int> {
 protected:
  RefinableMesh start = holed(GetParam());
  Mesh fine = refined(start.mesh, start.shape.get()).value_or(Refinement{}).mesh;
};

TEST_P(Bisect, MeetsTheSizesAndStaysConforming) {
  EXPECT_GT(fine.global_nodes, 1.3 * start.mesh.global_nodes);
  for (const Cell& cell : fine.cells) {
    EXPECT_LE(cell_size(fine, cell), (1 + 1e-12) * wanted_size(centre_of(fine, cell)));
  }
  expect_conforming(fine);
}

TEST_P(Bisect, PutsTheGroupsNewNodesOnTheTrueShape) {
  double on_the_wall = 0;
  const std::vector<int> group = fine.nodes_of(0);
  for (int node = 0; node < fine.local_nodes(); ++node) {
    const double radius = std::hypot(fine.coordinates[node][0] - 0.5, fine.coordinates[node][1] - 0.5);
    EXPECT_EQ(radius < hole_radius + 1e-7, std::ranges::binary_search(group, node));
    // A node stops short where a flat tetrahedron would turn over. The chords' middles are 10 % short.
    EXPECT_GT(radius, hole_radius * (GetParam() == 2 ? 1 - 1e-7 : 0.995));
    on_the_wall += radius < hole_radius + 1e-7 ? 1 : 0;
  }
  EXPECT_GT(global_sum(fine.comm, on_the_wall), 12);
  const double exact = 1 - std::numbers::pi * hole_radius * hole_radius;
  EXPECT_GT(volume_of(fine), exact);
  EXPECT_LT(volume_of(fine), volume_of(start.mesh));
}

TEST_P(Bisect, RebalancingKeepsTheMeshAndEvensTheShares) {
  const Mesh moved = balanced(fine, rows_of(fine));
  EXPECT_EQ(moved.global_nodes, fine.global_nodes);
  EXPECT_NEAR(volume_of(moved), volume_of(fine), 1e-12);
  expect_conforming(moved);
  EXPECT_LT(moved.owned_nodes, 1.4 * moved.global_nodes / size_of(moved.comm));
}

TEST_P(Bisect, KeepsToTheLimitOnNodes) {
  EXPECT_TRUE(refined(start.mesh, start.shape.get(), fine.global_nodes).has_value());
  EXPECT_FALSE(refined(start.mesh, start.shape.get(), fine.global_nodes - 1).has_value());
}

INSTANTIATE_TEST_SUITE_P(Dimensions, Bisect, testing::Values(2, 3));

}  // namespace
}  // namespace cleave
