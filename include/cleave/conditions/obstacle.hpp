// A rigid obstacle, from a formula that is negative inside it.
#pragma once

#include <optional>

#include "cleave/problem/expression.hpp"

namespace cleave {

struct Nearness {
  double gap;    // negative inside
  Point normal;  // out of the obstacle
};

// The formula is divided by its slope, so it need not be a true distance. Nothing where it has no slope.
// `size` is that of the part. Throws InputError, on the calling rank alone, if the formula is not finite.
inline std::optional<Nearness> nearness_to(const Expression& obstacle, const Point& point, double t,
                                           int dimension, double size) {
  const double step = 1e-6 * size;
  Point slope{};
  for (int i = 0; i < dimension; ++i) {
    Point ahead = point;
    Point behind = point;
    ahead[i] += step;
    behind[i] -= step;
    slope[i] = (obstacle(ahead, t) - obstacle(behind, t)) / (ahead[i] - behind[i]);
  }
  if (norm(slope) == 0) {
    return std::nullopt;
  }
  return Nearness{obstacle(point, t) / norm(slope), unit_along(slope)};
}

}  // namespace cleave
