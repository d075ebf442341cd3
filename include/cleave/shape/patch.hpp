// Represents curved edges and triangles as polynomials.
#pragma once

#include <array>
#include <span>

#include "cleave/base/point.hpp"

namespace cleave::shape {

// A bow is the offset of a curved edge from its chord. At t in [0, 1] it is t (1 - t) q(2t - 1), where q is a
// cubic polynomial.
struct Bow {
  std::array<Point, 4> q{};

  // Returns the cubic curve with these unit tangents at its ends, which must both point forwards along the
  // chord. It approximates a circular arc to sixth order.
  static Bow with_tangents(const Point& chord, const Point& first, const Point& last);
  // Returns the curve through up to four inner points, which lie at equal steps of t between the ends.
  static Bow through(const Point& start, const Point& end, std::span<const Point> inner);

  [[nodiscard]] Point factor(double s) const;  // It returns q(s).
  [[nodiscard]] Point at(double t) const;
  [[nodiscard]] Bow reversed() const;
  [[nodiscard]] bool is_straight() const { return q == decltype(q){}; }
};

// A patch is the curved edge or triangle x = Σ λi xi + Σ λi λj q_ij(λj - λi), in barycentric coordinates λ.
// Each side depends only on its own bow, so neighbouring patches meet without a gap.
struct Patch {
  int corner_count = 0;
  std::array<Point, 3> corners{};
  std::array<Bow, 3> bows{};  // Each runs from a corner to the next. An edge uses only the first.

  [[nodiscard]] Point midpoint(const Point& a, const Point& b) const;
  [[nodiscard]] bool is_flat_triangle() const;

 private:
  // A place holds the barycentric coordinates λ1 and λ2.
  using Place = std::array<double, 2>;
  // Returns the position of a place relative to the first corner.
  [[nodiscard]] Point offset(const Place& place) const;
  [[nodiscard]] Place locate(const Point& point) const;
};

}  // namespace cleave::shape
