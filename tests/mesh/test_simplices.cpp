// Cutting quadrilaterals and hexahedra into simplices.
#include <algorithm>
#include <map>
#include <random>
#include <set>

#include "cleave/base/text.hpp"
#include "cleave/loading/read_whole.hpp"
#include "cleave/mesh/simplices.hpp"
#include "support/mesh_folder.hpp"

namespace cleave {
namespace {

// A trapezium of area 3 in unstructured quadrilaterals.
const std::string trapezium = R"(
Point(1) = {0, 0, 0, 0.3}; Point(2) = {2, 0, 0, 0.3}; Point(3) = {2, 2, 0, 0.5}; Point(4) = {0, 1, 0, 0.2};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1}; Recombine Surface{1};
)";

// Length, area or volume; a cell's has the sign of its Jacobian.
double measure(const WholeMesh& mesh, std::span<const int> nodes) {
  const auto side = [&](int a) { return difference(mesh.coordinates[nodes[a]], mesh.coordinates[nodes[0]]); };
  if (nodes.size() == 2) {
    return norm(side(1));
  }
  const Point area = cross(side(1), side(2));
  return nodes.size() == 4 ? dot(area, side(3)) / 6 : (mesh.dimension == 2 ? area[2] : norm(area)) / 2;
}

double measure_of_group(const WholeMesh& mesh, int group) {
  double sum = 0;
  for (const int cell : mesh.members[group].cells) {
    sum += measure(mesh, mesh.cells[cell].corners());
  }
  for (const std::vector<int>& part : mesh.members[group].parts) {
    sum += measure(mesh, part);
  }
  return sum;
}

// The facets with one cell. Any that does not conform is among them.
std::set<std::vector<int>> free_facets(const WholeMesh& mesh) {
  std::set<std::vector<int>> facets;
  for (const Cell& cell : mesh.cells) {
    EXPECT_EQ(std::ssize(cell.corners()), mesh.dimension + 1);
    EXPECT_GT(measure(mesh, cell.corners()), 0);
    for (int a = 0; a <= mesh.dimension; ++a) {
      std::vector<int> facet(cell.corners().begin(), cell.corners().end());
      facet.erase(facet.begin() + a);
      std::ranges::sort(facet);
      if (!facets.insert(facet).second) {
        facets.erase(facet);
      }
    }
  }
  return facets;
}

double free_measure(const WholeMesh& mesh) {
  double sum = 0;
  for (const std::vector<int>& facet : free_facets(mesh)) {
    sum += measure(mesh, facet);
  }
  return sum;
}

// The cube [0, n]³ in unit hexahedra, all in group 0.
WholeMesh block(int n) {
  WholeMesh mesh;
  mesh.dimension = 3;
  mesh.members.resize(1);
  const int row = n + 1;
  const int layer = row * row;
  for (int node = 0; node < row * layer; ++node) {
    const std::array index{node % row, node / row % row, node / layer};
    mesh.coordinates.push_back({1.0 * index[0], 1.0 * index[1], 1.0 * index[2]});
    if (std::ranges::max(index) < n) {
      const int up = node + layer;
      mesh.members[0].cells.push_back(static_cast<int>(mesh.cells.size()));
      mesh.cells.push_back(
          {CellType::hexahedron,
           true,
           0,
           {node, node + 1, node + row + 1, node + row, up, up + 1, up + row + 1, up + row}});
      mesh.cell_tags.push_back(mesh.cells.size());
    }
  }
  return mesh;
}

class Simplices : public testing::Test, public Folder {
 protected:
  WholeMesh cut(const std::string& script) {
    write("part.geo", script + "\n");
    return read_simplex_mesh(path / "part.geo", {}, notices).mesh;
  }
};

TEST_F(Simplices, QuadrilateralsBesideTrianglesKeepTheirAreas) {
  const WholeMesh mesh = cut(trapezium + "out[] = Extrude{1, 0, 0}{Curve{2};};" +
                             "Physical Surface(1) = {1}; Physical Surface(2) = {out[1]};");
  EXPECT_NEAR(measure_of_group(mesh, 0), 3, 1e-12);
  EXPECT_NEAR(measure_of_group(mesh, 1), 2, 1e-12);
  EXPECT_NEAR(free_measure(mesh), 7 + std::sqrt(5), 1e-12);
  ASSERT_EQ(notices.size(), 1);
  EXPECT_NE(notices[0].find("each quadrilateral is cut into two"), std::string::npos);
}

TEST_F(Simplices, HexahedraKeepTheirVolumeFacesAndTags) {
  const WholeMesh mesh = cut(trapezium + "out[] = Extrude{0, 0, 2}{Surface{1}; Layers{3}; Recombine;};" +
                             "Physical Surface(1) = {1, out[2]}; Physical Volume(1) = {1};");
  EXPECT_NEAR(measure_of_group(mesh, 0), 3 + 4, 1e-12);
  EXPECT_NEAR(measure_of_group(mesh, 1), 6, 1e-12);
  EXPECT_NEAR(free_measure(mesh), 6 + 2 * (5 + std::sqrt(5)), 1e-11);
  const auto facets = free_facets(mesh);
  for (std::vector<int> part : mesh.members[0].parts) {
    std::ranges::sort(part);
    EXPECT_TRUE(facets.contains(part));
  }
  const WholeMesh uncut = read_whole_mesh(path / "part.geo", {}, notices);
  EXPECT_EQ(mesh.coordinates, uncut.coordinates);
  for (const std::uint64_t tag : uncut.cell_tags) {
    EXPECT_EQ(std::ranges::count(mesh.cell_tags, tag), 6);
  }
}

TEST_F(Simplices, AStraightAngleIsCutThrough) {
  for (int first = 0; first < 4; ++first) {
    WholeMesh mesh;
    mesh.dimension = 2;
    mesh.coordinates = {{0, 0, 0}, {1, 0, 0}, {2, 0, 0}, {1, 9, 0}};
    mesh.cells = {
        {CellType::quadrilateral, true, 0, {first, (first + 1) % 4, (first + 2) % 4, (first + 3) % 4}}};
    mesh.cell_tags = {1};
    cut_into_simplices(mesh, notices);
    EXPECT_EQ(measure(mesh, mesh.cells[0].corners()), 4.5);
    EXPECT_EQ(measure(mesh, mesh.cells[1].corners()), 4.5);
  }
}

TEST_F(Simplices, DistortedHexahedraGivePositiveTetrahedra) {
  const int n = 8;
  WholeMesh mesh = block(n);
  std::mt19937 random(1);
  for (Point& point : mesh.coordinates) {
    for (double& x : point) {
      x += x > 0 && x < n ? 0.7 * (static_cast<double>(random()) / std::mt19937::max() - 0.5) : 0;
    }
  }
  cut_into_simplices(mesh, notices);
  EXPECT_NEAR(measure_of_group(mesh, 0), n * n * n, 1e-9);
  EXPECT_NEAR(free_measure(mesh), 6 * n * n, 1e-9);
}

TEST_F(Simplices, AHexahedronThatCannotBeCutIsRefused) {
  WholeMesh mesh = block(1);
  std::swap(mesh.coordinates[4], mesh.coordinates[7]);  // the top is turned half round
  std::swap(mesh.coordinates[5], mesh.coordinates[6]);
  EXPECT_TRUE(
      refuses([&] { cut_into_simplices(mesh, notices); }, "element 1 near (0.5, 0.5, 0.5) is too distorted"));
}

TEST_F(Simplices, TheLipsOfASlitAreCutAlike) {
  WholeMesh mesh = block(2);
  // The upper cells get their own nodes at z = 1, numbered the other way round.
  for (int node = 17; node >= 9; --node) {
    mesh.coordinates.push_back(mesh.coordinates[node]);
    for (Cell& cell : std::span(mesh.cells).subspan(4)) {
      std::ranges::replace(cell.nodes, node, static_cast<int>(mesh.coordinates.size()) - 1);
    }
  }
  std::swap(mesh.coordinates[27], mesh.coordinates[28]);
  for (Cell& cell : mesh.cells) {
    std::ranges::transform(cell.nodes, cell.nodes.begin(),
                           [](int node) { return node == 27 || node == 28 ? 55 - node : node; });
  }
  cut_into_simplices(mesh, notices);
  std::map<std::set<Point>, int> lips;
  for (const std::vector<int>& facet : free_facets(mesh)) {
    if (std::ranges::all_of(facet, [&](int node) { return mesh.coordinates[node][2] == 1; })) {
      ++lips[{mesh.coordinates[facet[0]], mesh.coordinates[facet[1]], mesh.coordinates[facet[2]]}];
    }
  }
  EXPECT_EQ(lips.size(), 8);
  EXPECT_TRUE(std::ranges::all_of(lips, [](const auto& entry) { return entry.second == 2; }));
}

}  // namespace
}  // namespace cleave
