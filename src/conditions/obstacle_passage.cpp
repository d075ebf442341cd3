#include "cleave/conditions/obstacle_passage.hpp"

#include <algorithm>

#include "cleave/conditions/obstacle.hpp"

namespace cleave {

// Each stride changes the gap by less than the gap itself, so that it cannot leap over a convex obstacle.
bool passes_through(const Expression& obstacle, const PointPath& path, int dimension, double size) {
  constexpr double least_cosine = 0.94;  // of 20°
  constexpr double shortest_stride = 1e-4;
  constexpr double longest_stride = 0.25;
  const auto nearness_at = [&](double share) {
    Point place = path.from;
    add_scaled(place, share, difference(path.to, path.from));
    return nearness_to(obstacle, place, std::lerp(path.from_t, path.to_t, share), dimension, size)
        .value_or(Nearness{size, {}});
  };
  const double slight = touching_depth * size;
  Nearness before = nearness_at(0);
  Point at_entry = before.normal;
  double reached = 0;
  double stride = shortest_stride;
  while (reached < 1) {
    const double next = std::min(reached + stride, 1.0);
    const Nearness now = nearness_at(next);
    if (std::min(before.gap, now.gap) >= -slight) {
      at_entry = now.normal;
    } else if (dot(now.normal, at_entry) < least_cosine) {
      return true;
    }
    const double change = std::abs(now.gap - before.gap);
    const double wanted = 0.9 * (std::abs(now.gap) + slight) * stride;
    stride = wanted < longest_stride * change ? std::max(wanted / change, shortest_stride) : longest_stride;
    reached = next;
    before = now;
  }
  return false;
}

}  // namespace cleave
