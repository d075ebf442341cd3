// Curved edges and triangles as polynomials.
#pragma once

#include <array>
#include <span>

#include "cleave/base/point.hpp"

namespace cleave::shape {

// How far an edge departs from its chord at t in [0, 1]: t (1 - t) q(2t - 1), with a cubic q.
struct Bow {
  std::array<Point, 4> q{};

  // The cubic with these unit tangents, both along the chord. It follows a circular arc to sixth order.
  static Bow with_tangents(const Point& chord, const Point& first, const Point& last);
  // Through up to four points at equal steps of t between the ends.
  static Bow through(const Point& start, const Point& end, std::span<const Point> inner);

  [[nodiscard]] Point factor(double s) const;  // q(s)
  [[nodiscard]] Point at(double t) const;
  [[nodiscard]] Bow reversed() const;
  [[nodiscard]] bool is_straight() const { return q == decltype(q){}; }
};

// x = Σ λi xi + Σ λi λj q_ij(λj - λi). On a side this depends on that side's bow alone, so neighbours agree.
struct Patch {
  int corner_count = 0;
  std::array<Point, 3> corners{};
  std::array<Bow, 3> bows{};  // from each corner to the next; an edge has only the first

  [[nodiscard]] Point midpoint(const Point& a, const Point& b) const;
  [[nodiscard]] bool is_flat_triangle() const;

 private:
  using Place = std::array<double, 2>;                   // λ1 and λ2
  [[nodiscard]] Point offset(const Place& place) const;  // from the first corner
  [[nodiscard]] Place locate(const Point& point) const;
};

}  // namespace cleave::shape
