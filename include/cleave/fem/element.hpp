// Linear reference elements, with nodes in Gmsh's order.
//
// Each has two quadrature rules. Terms in φ use `points`, exact for φ² on affine cells. The strain, and so
// the history, lives at `strain_points`: the same points, but only one on a simplex, where it is constant.
#pragma once

#include <array>
#include <stdexcept>

#include "cleave/mesh/mesh.hpp"

namespace cleave {

template <int Dim>
struct Simplex {
  static constexpr int dim = Dim;
  static constexpr int nodes = Dim + 1;
  static constexpr int points = Dim + 1;
  static constexpr int strain_points = 1;
  static constexpr double reference_volume = Dim == 2 ? 1.0 / 2 : 1.0 / 6;
  using Position = std::array<double, Dim>;

  static constexpr Position point(int q) {
    constexpr double far = Dim == 2 ? 1.0 / 6 : 0.1381966011250105152;  // (5 - √5) / 20
    Position xi{};
    for (int i = 0; i < Dim; ++i) {
      xi[i] = q == i + 1 ? 1 - Dim * far : far;
    }
    return xi;
  }

  static constexpr double shape(int a, const Position& xi) {
    double rest = 1;
    for (const double coordinate : xi) {
      rest -= coordinate;
    }
    return a == 0 ? rest : xi[a - 1];
  }

  static constexpr double derivative(int a, int i, const Position& /*xi*/) {
    if (a == 0) {
      return -1;
    }
    return a == i + 1 ? 1 : 0;
  }
};

// [-1, 1]^Dim with two Gauss points each way.
template <int Dim>
struct Box {
  static constexpr int dim = Dim;
  static constexpr int nodes = 1 << Dim;
  static constexpr int points = nodes;
  static constexpr int strain_points = nodes;
  static constexpr double reference_volume = nodes;
  using Position = std::array<double, Dim>;

  static constexpr double corner(int a, int i) {
    return ((i == 0 ? (a + 1) >> 1 : a >> i) & 1) != 0 ? 1 : -1;
  }

  static constexpr Position point(int q) {
    Position xi{};
    for (int i = 0; i < Dim; ++i) {
      xi[i] = corner(q, i) * 0.5773502691896257645;  // 1 / √3
    }
    return xi;
  }

  static constexpr double shape(int a, const Position& xi) {
    double value = 1;
    for (int i = 0; i < Dim; ++i) {
      value *= (1 + corner(a, i) * xi[i]) / 2;
    }
    return value;
  }

  static constexpr double derivative(int a, int i, const Position& xi) {
    double value = 1;
    for (int j = 0; j < Dim; ++j) {
      value *= (j == i ? corner(a, j) : 1 + corner(a, j) * xi[j]) / 2;
    }
    return value;
  }
};

using Line = Box<1>;
using Triangle = Simplex<2>;
using Tetrahedron = Simplex<3>;
using Quadrilateral = Box<2>;
using Hexahedron = Box<3>;

// Calls `work` with the element of that type of cell or facet. Throws std::invalid_argument if it has none.
template <class Work>
constexpr auto with_element(CellType type, const Work& work) {
  switch (type) {
    case CellType::line:
      return work(Line{});
    case CellType::triangle:
      return work(Triangle{});
    case CellType::quadrilateral:
      return work(Quadrilateral{});
    case CellType::tetrahedron:
      return work(Tetrahedron{});
    case CellType::hexahedron:
      return work(Hexahedron{});
    case CellType::point:
      break;
  }
  throw std::invalid_argument("there is no element for this type of cell");
}

}  // namespace cleave
