// Directions and angles.
#pragma once

#include <numbers>

#include "cleave/base/point.hpp"

namespace cleave::shape {

constexpr double degree = std::numbers::pi / 180;

// A bend above this is a corner or a sharp edge. It lies between a hexagon's, and that of the 7 edges that
// Gmsh gives a circle at the least.
constexpr double corner_angle = 55 * degree;
// A bend below this is round-off, even in a file that was written in single precision.
constexpr double no_angle = 1e-4;

inline Point scaled(double factor, const Point& a) { return {factor * a[0], factor * a[1], factor * a[2]}; }
inline Point unit(const Point& a) { return scaled(1 / norm(a), a); }
inline Point plus(Point a, double factor, const Point& b) {
  add_scaled(a, factor, b);
  return a;
}
inline Point halfway(const Point& a, const Point& b) { return scaled(0.5, plus(a, 1, b)); }
inline double angle(const Point& a, const Point& b) { return std::atan2(norm(cross(a, b)), dot(a, b)); }

// The part of `a` that is normal to a unit vector.
inline Point across(const Point& a, const Point& direction) { return plus(a, -dot(a, direction), direction); }

// A circular arc's tangent at one end, from that at the other.
inline Point other_tangent(const Point& tangent, const Point& chord) {
  return plus(scaled(-1, tangent), 2 * dot(tangent, chord) / dot(chord, chord), chord);
}

// The x and y that bring x u + y v nearest to `target`. For a curve v is zero, and so is y.
inline std::array<double, 2> components(const Point& target, const Point& u, const Point& v) {
  const double uu = dot(u, u);
  const double uv = dot(u, v);
  const double vv = v == Point{} ? 1 : dot(v, v);
  const double determinant = uu * vv - uv * uv;
  return {(vv * dot(target, u) - uv * dot(target, v)) / determinant,
          (uu * dot(target, v) - uv * dot(target, u)) / determinant};
}

}  // namespace cleave::shape
