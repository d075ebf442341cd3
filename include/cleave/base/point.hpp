// Points and vectors in space.
#pragma once

#include <array>
#include <cmath>

namespace cleave {

using Point = std::array<double, 3>;

inline Point difference(const Point& a, const Point& b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }
inline double dot(const Point& a, const Point& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
inline Point cross(const Point& a, const Point& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}
inline void add_scaled(Point& sum, double factor, const Point& term) {
  for (int i = 0; i < 3; ++i) {
    sum[i] += factor * term[i];
  }
}

inline double norm(const Point& a) { return std::sqrt(dot(a, a)); }
inline double distance(const Point& a, const Point& b) { return norm(difference(a, b)); }

inline Point unit_vector(int axis) {
  Point unit{};
  unit[axis] = 1;
  return unit;
}

inline Point unit_along(const Point& vector) {
  Point unit{};
  add_scaled(unit, 1 / norm(vector), vector);
  return unit;
}

inline char axis_name(int axis) { return static_cast<char>('x' + axis); }

}  // namespace cleave
