#include <gtest/gtest.h>

#include <algorithm>
#include <functional>

#include "cleave/conditions/supports.hpp"

namespace cleave {
namespace {

constexpr int side = 5;  // nodes each way, one `unit` apart

Mesh grid(int dimension, double unit = 1, double shift = 0) {
  Mesh mesh;
  mesh.comm = PETSC_COMM_SELF;
  mesh.dimension = dimension;
  mesh.owned_nodes = side * side * (dimension == 3 ? side : 1);
  mesh.global_nodes = mesh.owned_nodes;
  for (int n = 0; n < mesh.owned_nodes; ++n) {
    const std::array index{n % side, n / side % side, n / side / side};
    mesh.coordinates.push_back({shift + unit * index[0], shift + unit * index[1], unit * index[2]});
    mesh.node_ids.push_back(n);
    if (std::ranges::max(index) < side - 1) {
      const int m = n + side * side;
      mesh.cells.push_back({dimension == 3 ? CellType::hexahedron : CellType::quadrilateral,
                            true,
                            static_cast<PetscInt>(mesh.cells.size()),
                            {n, n + 1, n + side + 1, n + side, m, m + 1, m + side + 1, m + side}});
    }
  }
  return mesh;
}

using Held = std::function<bool(const Point& position, int axis)>;

std::vector<std::uint8_t> flags(const Mesh& mesh, const Held& held) {
  std::vector<std::uint8_t> fixed;
  for (const Point& position : mesh.coordinates) {
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      fixed.push_back(held(position, axis) ? 1 : 0);
    }
  }
  return fixed;
}

std::string motion(const Mesh& mesh, const Held& held) {
  const std::optional<FreePiece> piece = find_free_piece(mesh, flags(mesh, held));
  return piece ? piece->motion : "held";
}

TEST(Supports, NameTheFreeMotionsOfAPlate) {
  const Mesh mesh = grid(2);
  EXPECT_EQ(motion(mesh, [](auto p, int i) { return p[i] == 0; }), "held");
  EXPECT_EQ(motion(mesh, [](auto p, int i) { return p[1] == 0 && i == 1; }), "move along x");
  EXPECT_EQ(motion(mesh, [](auto p, int) { return p[0] == 1 && p[1] == 3; }), "turn about (1, 3)");
  EXPECT_EQ(motion(mesh, [](auto p, int i) { return p[1] == 0 && i == 0; }),
            "move along y, and turn about (2, 0)");
}

TEST(Supports, NameTheFreeMotionsOfABlock) {
  const Mesh mesh = grid(3);
  EXPECT_EQ(motion(mesh, [](auto p, int i) { return p[i] == 0; }), "held");
  EXPECT_EQ(motion(mesh, [](auto p, int i) { return p[0] == 0 && i < 2; }), "move along z");
  EXPECT_EQ(motion(mesh, [](auto p, int) { return p[0] == 4 && p[1] == 0; }),
            "turn about the axis along z through (4, 0, 2)");
  EXPECT_EQ(motion(mesh, [](auto p, int) { return p[0] == p[1] && p[2] == 0; }),
            "turn about the axis along (1, 1, 0) through (2, 2, 0)");
  EXPECT_EQ(motion(mesh, [](auto p, int) { return dot(p, p) == 0; }), "turn about any axis");
  EXPECT_EQ(motion(mesh, [](auto p, int i) { return p[0] == 0 && p[1] == 0 && i == 0; }),
            "move along y and z, and turn about any axis at right angles to y");
}

TEST(Supports, DependOnNeitherUnitsNorPlaceNorRoundOff) {
  for (const double unit : {1e-9, 1.0, 1e6}) {
    Mesh mesh = grid(2, unit, 1e4 * unit);
    const Point first = mesh.coordinates[0];
    const Point second = mesh.coordinates[1];
    EXPECT_EQ(motion(mesh, [&](auto p, int i) { return p == first || (p == second && i == 1); }), "held");
    const auto in_line = flags(mesh, [&](auto p, int i) { return p == first || (p == second && i == 0); });
    mesh.coordinates[1][1] += 1e-9 * unit;
    EXPECT_TRUE(find_free_piece(mesh, in_line));
  }
}

TEST(Supports, ACrackFreesAPieceOnlyWhenItRunsThrough) {
  const Mesh mesh = grid(2);
  const auto clamp = flags(mesh, [](auto p, int) { return p[1] == 0; });
  const auto grips = flags(mesh, [](auto p, int i) { return p[1] == 0 || (p[1] == 4 && i == 1); });
  std::vector<double> phase_field(mesh.coordinates.size());
  const auto row = std::span(phase_field).subspan(std::size_t{2} * side, side);

  std::ranges::fill(row.first(side - 1), 1);
  EXPECT_FALSE(find_free_piece(mesh, clamp, phase_field));

  row.back() = 1;
  const FreePiece loose = find_free_piece(mesh, clamp, phase_field).value_or(FreePiece{});
  EXPECT_EQ(loose.extent, "x = 0 to 4, y = 3 to 4");
  EXPECT_TRUE(loose.unsupported);
  EXPECT_EQ(find_free_piece(mesh, grips, phase_field).value_or(FreePiece{}).motion, "move along x");
}

TEST(Supports, DebrisWithinACrackIsNoPiece) {
  const Mesh mesh = grid(2);
  std::vector<double> phase_field(mesh.coordinates.size(), 1);
  std::fill_n(phase_field.begin(), side, 0);
  phase_field[3 * side + 2] = 0.9;
  EXPECT_FALSE(find_free_piece(mesh, flags(mesh, [](auto p, int) { return p[1] == 0; }), phase_field));
}

}  // namespace
}  // namespace cleave
