// What a Mesh promises, on any number of ranks.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "cleave/base/text.hpp"
#include "cleave/mesh/mesh.hpp"
#include "cleave/petsc/collective.hpp"
#include "support/mesh_folder.hpp"

namespace cleave {
namespace {

// The box [0, 2] x [0, 1] (x [0, 1]), with groups on its right half, on the cut at x = 1 and at a corner.
struct Case {
  const char* name;
  int dimension;
  const char* script;
};

constexpr const char* outline = R"(
Point(1) = {0, 0, 0, 0.2}; Point(2) = {1, 0, 0, 0.2}; Point(3) = {2, 0, 0, 0.2};
Point(4) = {2, 1, 0, 0.2}; Point(5) = {1, 1, 0, 0.2}; Point(6) = {0, 1, 0, 0.2};
For i In {1:6}
  Line(i) = {i, i % 6 + 1};
EndFor
Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {7, -4, -3, -2}; Plane Surface(2) = {2};  // clockwise
Physical Point("corner") = {4};
)";
constexpr const char* flat_groups = R"(Physical Surface("half") = {2}; Physical Curve("cut") = {7};)";
constexpr const char* solid_groups = R"(
Physical Volume("half") = {2};
Physical Surface("cut") = Surface In BoundingBox{0.9, -1, -1, 1.1, 2, 2};
)";

constexpr std::array cases{
    Case{"triangles", 2, ""},
    Case{"mixed", 2, "Transfinite Surface{2}; Recombine Surface{2};"},
    Case{"tetrahedra", 3, "Mesh.MeshSizeFactor = 1.5; Extrude{0, 0, 1}{Surface{1, 2};}"},
    Case{"hexahedra", 3,
         "Transfinite Surface{1, 2}; Recombine Surface{1, 2};"
         "Extrude{0, 0, 1}{Surface{1, 2}; Layers{3}; Recombine;}"},
};

Mesh load(MPI_Comm comm, const Case& box) {
  return Folder().load("box.geo",
                       concat(outline, box.script, box.dimension == 2 ? flat_groups : solid_groups, "\n"), {},
                       comm);
}

int group(const Mesh& mesh, const std::string& name) { return find_groups(mesh.groups, name, "").at(0); }

// The sums over owned nodes of their share of n dA, and of x · n dA.
std::array<double, 2> fluxes(const Mesh& mesh, const std::vector<Facet>& facets) {
  std::array<double, 2> sums{};
  for (const Facet& facet : facets) {
    const auto x = [&](int a) { return mesh.coordinates[facet.nodes[a % facet.node_count]]; };
    std::array<double, 3> area{x(1)[1] - x(0)[1], x(0)[0] - x(1)[0], 0};
    for (int i = 0; i < 3 && mesh.dimension == 3; ++i) {
      area[i] = 0;
      for (int a = 0; a < facet.node_count; ++a) {
        area[i] +=
            (x(a)[(i + 1) % 3] * x(a + 1)[(i + 2) % 3] - x(a)[(i + 2) % 3] * x(a + 1)[(i + 1) % 3]) / 2;
      }
    }
    for (int a = 0; a < facet.node_count; ++a) {
      if (facet.nodes[a] < mesh.owned_nodes) {
        sums[0] += area[0] / facet.node_count;
        sums[1] += (x(a)[0] * area[0] + x(a)[1] * area[1] + x(a)[2] * area[2]) / facet.node_count;
      }
    }
  }
  global_sum(mesh.comm, sums);
  return sums;
}

// A 2D Jacobian, or a 3D one, at the first corner.
double jacobian(const Mesh& mesh, const Cell& cell) {
  const bool simplex = cell.type == CellType::triangle || cell.type == CellType::tetrahedron;
  const auto edge = [&](int a, int i) {
    return mesh.coordinates[cell.nodes[a]][i] - mesh.coordinates[cell.nodes[0]][i];
  };
  const int second = simplex ? 2 : 3;
  const auto cross = [&](int i, int j) {
    return edge(1, i) * edge(second, j) - edge(1, j) * edge(second, i);
  };
  return mesh.dimension == 2 ? cross(0, 1)
                             : cross(0, 1) * edge(second + 1, 2) + cross(1, 2) * edge(second + 1, 0) +
                                   cross(2, 0) * edge(second + 1, 1);
}

double volume(const Mesh& mesh) {
  // The quadrilaterals and hexahedra are affine.
  const double of_simplex = mesh.dimension == 2 ? 1.0 / 2 : 1.0 / 6;
  double sum = 0;
  for (const Cell& cell : mesh.cells) {
    EXPECT_GT(jacobian(mesh, cell), 0);
    sum += cell.owned ? (reference_cell(cell.type).is_simplex() ? of_simplex : 1) * jacobian(mesh, cell) : 0;
  }
  return global_sum(mesh.comm, sum);
}

class Box : public testing::TestWithParam<Case> {
 protected:
  Mesh mesh = load(PETSC_COMM_WORLD, GetParam());
};

TEST_P(Box, CellsFillItAndNormalsPointOut) {
  EXPECT_NEAR(volume(mesh), 2, 1e-9);
  EXPECT_NEAR(fluxes(mesh, mesh.boundary_facets())[1], 2 * mesh.dimension, 1e-9);  // the divergence theorem
  EXPECT_TRUE(std::ranges::is_sorted(mesh.cells, {}, &Cell::type));
}

TEST_P(Box, GroupsHoldWhatLiesInThem) {
  std::vector<int> corner;
  std::vector<int> cut;
  for (int node = 0; node < mesh.local_nodes(); ++node) {
    if (mesh.coordinates[node] == std::array<double, 3>{2, 1, 0}) {
      corner.push_back(node);
    }
    if (std::abs(mesh.coordinates[node][0] - 1) < 1e-9) {
      cut.push_back(node);
    }
  }
  std::vector<int> half;
  for (int cell = 0; cell < std::ssize(mesh.cells); ++cell) {
    if (std::ranges::any_of(mesh.cells[cell].corners(),
                            [&](int a) { return mesh.coordinates[a][0] > 1.001; })) {
      half.push_back(cell);
    }
  }
  EXPECT_EQ(mesh.nodes_of(group(mesh, "corner")), corner);
  EXPECT_EQ(mesh.nodes_of(group(mesh, "cut")), cut);
  EXPECT_EQ(mesh.cells_of(group(mesh, "half")), half);
  const auto facets = mesh.facets_of(group(mesh, "cut"));
  EXPECT_TRUE(std::ranges::none_of(facets, &Facet::on_boundary));
  EXPECT_NEAR(std::abs(fluxes(mesh, facets)[0]), 1, 1e-9);
}

TEST_P(Box, RanksHoldTheirShareOfTheSerialMesh) {
  const Mesh whole = load(PETSC_COMM_SELF, GetParam());
  EXPECT_EQ(mesh.fingerprint, whole.fingerprint);
  EXPECT_EQ(mesh.global_nodes, whole.local_nodes());
  EXPECT_EQ(mesh.global_cells, std::ssize(whole.cells));
  EXPECT_NEAR(mesh.owned_nodes * size_of(mesh.comm), whole.local_nodes(), 0.6 * whole.local_nodes());

  const std::set<PetscInt> owned(mesh.node_ids.begin(), mesh.node_ids.begin() + mesh.owned_nodes);
  std::set<PetscInt> held;
  for (const Cell& cell : mesh.cells) {
    held.insert(cell.id);
  }
  for (const Cell& cell : whole.cells) {
    if (std::ranges::any_of(cell.corners(), [&](int node) { return owned.contains(whole.node_ids[node]); })) {
      EXPECT_TRUE(held.contains(cell.id));
    }
  }

  std::vector<double> id_of_row(mesh.global_nodes);
  for (int node = 0; node < mesh.owned_nodes; ++node) {
    EXPECT_EQ(mesh.node_rows[node], mesh.node_rows[0] + node);
    id_of_row.at(mesh.node_rows[node]) = mesh.node_ids[node];
  }
  global_sum(mesh.comm, id_of_row);
  for (int node = 0; node < mesh.local_nodes(); ++node) {
    EXPECT_EQ(id_of_row.at(mesh.node_rows[node]), mesh.node_ids[node]);
  }
}

INSTANTIATE_TEST_SUITE_P(Cells, Box, testing::ValuesIn(cases),
                         [](const auto& test) { return test.param.name; });

}  // namespace
}  // namespace cleave
