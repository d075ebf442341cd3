// Provides the vector algebra and the angles that the fitting of shapes uses.
#pragma once

#include <numbers>

#include "cleave/base/point.hpp"

namespace cleave::shape {

constexpr double degree = std::numbers::pi / 180;

// A bend above this angle is a corner or a sharp edge. The angle lies between the bend of a hexagon and that
// of a circle with 7 edges, which is the fewest that Gmsh makes.
constexpr double corner_angle = 55 * degree;
// A bend below this angle is round-off, even in a file that was written in single precision.
constexpr double negligible_angle = 1e-4;

inline Point scaled(double factor, const Point& a) { return {factor * a[0], factor * a[1], factor * a[2]}; }
inline Point unit(const Point& a) { return scaled(1 / norm(a), a); }
inline Point plus(Point a, double factor, const Point& b) {
  add_scaled(a, factor, b);
  return a;
}
inline Point halfway(const Point& a, const Point& b) { return scaled(0.5, plus(a, 1, b)); }
inline double angle(const Point& a, const Point& b) { return std::atan2(norm(cross(a, b)), dot(a, b)); }

// Returns the component of `a` that is normal to the unit vector `direction`.
inline Point normal_component(const Point& a, const Point& direction) {
  return plus(a, -dot(a, direction), direction);
}

// Returns the tangent at one end of a circular arc, given the tangent at the other end.
inline Point other_tangent(const Point& tangent, const Point& chord) {
  return plus(scaled(-1, tangent), 2 * dot(tangent, chord) / dot(chord, chord), chord);
}

// Returns the x and y that bring x u + y v nearest to `target`. For a curve, v is zero and so is y.
inline std::array<double, 2> components(const Point& target, const Point& u, const Point& v) {
  const double uu = dot(u, u);
  const double uv = dot(u, v);
  const double vv = v == Point{} ? 1 : dot(v, v);
  const double determinant = uu * vv - uv * uv;
  return {(vv * dot(target, u) - uv * dot(target, v)) / determinant,
          (uu * dot(target, v) - uv * dot(target, u)) / determinant};
}

}  // namespace cleave::shape
