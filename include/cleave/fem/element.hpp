// Linear reference elements, with nodes in Gmsh's order.
//
// Each has two quadrature rules. Terms in φ use `points`, exact for φ² on affine cells. The strain, and so
// the history, lives at `strain_points`: the same points, but only one on a simplex, where it is constant.
// The points of a rule have equal weights. Where the Jacobian varies, the origin is the element's centroid.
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

// A triangle times a line, in its shapes and in its rule.
struct Prism {
  static constexpr int dim = 3;
  static constexpr int nodes = 6;
  static constexpr int points = nodes;
  static constexpr int strain_points = nodes;
  static constexpr double reference_volume = 1;
  using Position = std::array<double, dim>;

  static constexpr Triangle::Position in_triangle(const Position& xi) {
    return {xi[0] + 1.0 / 3, xi[1] + 1.0 / 3};
  }

  static constexpr Position point(int q) {
    const Triangle::Position across = Triangle::point(q % 3);
    return {across[0] - 1.0 / 3, across[1] - 1.0 / 3, Line::point(q / 3)[0]};
  }

  static constexpr double shape(int a, const Position& xi) {
    return Triangle::shape(a % 3, in_triangle(xi)) * Line::shape(a / 3, {xi[2]});
  }

  static constexpr double derivative(int a, int i, const Position& xi) {
    return i < 2 ? Triangle::derivative(a % 3, i, {}) * Line::shape(a / 3, {xi[2]})
                 : Triangle::shape(a % 3, in_triangle(xi)) * Line::derivative(a / 3, 0, {});
  }
};

// The base [-1, 1]² lies one unit below the apex. No polynomials are both bilinear on the base and linear on
// the triangles, so the shapes are rational.
struct Pyramid {
  static constexpr int dim = 3;
  static constexpr int nodes = 5;
  static constexpr int points = 8;
  static constexpr int strain_points = 8;
  static constexpr double reference_volume = 4.0 / 3;
  static constexpr int apex = 4;
  using Position = std::array<double, dim>;

  static constexpr double below_apex(const Position& xi) { return 0.75 - xi[2]; }

  // Where the line from the apex through the point meets the base, towards the base's corner a.
  static constexpr double on_base(int a, int i, const Position& xi) {
    return below_apex(xi) > 1e-12 ? Quadrilateral::corner(a, i) * xi[i] / below_apex(xi) : 0;
  }

  // Gauss's points on two sections, which match the mean and the variance of the pyramid's height.
  static constexpr Position point(int q) {
    const double height = Hexahedron::corner(q, 2) * 0.1936491673103708443;  // √(3 / 80)
    const double width = below_apex({0, 0, height});
    return {width * Hexahedron::point(q)[0], width * Hexahedron::point(q)[1], height};
  }

  static constexpr double shape(int a, const Position& xi) {
    if (a == apex) {
      return 1 - below_apex(xi);
    }
    return (below_apex(xi) * (1 + on_base(a, 0, xi) * on_base(a, 1, xi)) +
            Quadrilateral::corner(a, 0) * xi[0] + Quadrilateral::corner(a, 1) * xi[1]) /
           4;
  }

  static constexpr double derivative(int a, int i, const Position& xi) {
    if (a == apex) {
      return i == 2 ? 1 : 0;
    }
    return i < 2 ? Quadrilateral::corner(a, i) * (1 + on_base(a, 1 - i, xi)) / 4
                 : (on_base(a, 0, xi) * on_base(a, 1, xi) - 1) / 4;
  }
};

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
    case CellType::prism:
      return work(Prism{});
    case CellType::pyramid:
      return work(Pyramid{});
    case CellType::point:
      break;
  }
  throw std::invalid_argument("there is no element for this type of cell");
}

}  // namespace cleave
