#include "cleave/shape/patch.hpp"

#include <algorithm>

#include "cleave/shape/vectors.hpp"

namespace cleave::shape {

Bow Bow::with_tangents(const Point& chord, const Point& first, const Point& last) {
  // With dx/dt = L / cos²(α/2), for an angle α to the chord, the cubic meets an arc in its middle too.
  const double length = norm(chord);
  const auto velocity = [&](const Point& tangent) {
    return scaled(2 * length / (1 + dot(tangent, chord) / length), tangent);
  };
  const Point start = velocity(first);
  const Point end = velocity(last);
  return {{scaled(0.5, difference(start, end)), difference(chord, halfway(start, end))}};
}

Bow Bow::through(const Point& start, const Point& end, std::span<const Point> inner) {
  const int count = static_cast<int>(inner.size());
  const auto t_of = [&](int k) { return (k + 1.0) / (count + 1); };
  Bow bow;
  for (int k = 0; k < count; ++k) {
    std::array<double, 4> lagrange{1};  // in powers of s = 2t - 1
    for (int j = 0; j < count; ++j) {
      for (int power = 3; power >= 0 && j != k; --power) {
        const double raised = power > 0 ? lagrange[power - 1] : 0;
        lagrange[power] = (raised - (2 * t_of(j) - 1) * lagrange[power]) / (2 * (t_of(k) - t_of(j)));
      }
    }
    const double t = t_of(k);
    const Point departure = plus(difference(inner[k], start), -t, difference(end, start));
    for (int power = 0; power < 4; ++power) {
      add_scaled(bow.q[power], lagrange[power] / (t * (1 - t)), departure);
    }
  }
  return bow;
}

Point Bow::factor(double s) const { return plus(q[0], s, plus(q[1], s, plus(q[2], s, q[3]))); }

Point Bow::at(double t) const { return scaled(t * (1 - t), factor(2 * t - 1)); }

Bow Bow::reversed() const { return {{q[0], scaled(-1, q[1]), q[2], scaled(-1, q[3])}}; }

Point Patch::offset(const Place& place) const {
  const std::array weights{1 - place[0] - place[1], place[0], place[1]};
  Point sum{};
  for (int i = 0; i < corner_count; ++i) {
    const int j = (i + 1) % 3;
    add_scaled(sum, weights[i], difference(corners[i], corners[0]));
    add_scaled(sum, weights[i] * weights[j], bows[i].factor(weights[j] - weights[i]));
  }
  return sum;
}

// Gauss-Newton steps from the place on the flat element.
Patch::Place Patch::locate(const Point& point) const {
  const Point target = difference(point, corners[0]);
  const bool is_edge = corner_count == 2;
  Place place = components(target, difference(corners[1], corners[0]),
                           is_edge ? Point{} : difference(corners[2], corners[0]));
  for (int iteration = 0; iteration < 20; ++iteration) {
    const double step = 1e-7;
    const Point here = offset(place);
    const auto [u, v] = place;
    const auto [du, dv] = components(difference(target, here), difference(offset({u + step, v}), here),
                                     is_edge ? Point{} : difference(offset({u, v + step}), here));
    place = {u + step * du, v + step * dv};
    if (step * std::hypot(du, dv) < 1e-9) {
      break;
    }
  }
  return place;
}

Point Patch::midpoint(const Point& a, const Point& b) const {
  const Point plain = halfway(a, b);
  if (std::ranges::all_of(bows, &Bow::is_straight)) {
    return plain;
  }
  const Place from = locate(a);
  const Place to = locate(b);
  const Point point = plus(corners[0], 1, offset({(from[0] + to[0]) / 2, (from[1] + to[1]) / 2}));
  // A patch that folds over may have led the search astray.
  return distance(point, plain) <= distance(a, b) ? point : plain;
}

bool Patch::is_flat_triangle() const {
  const Point area = cross(difference(corners[1], corners[0]), difference(corners[2], corners[0]));
  const double tolerance = 1e-6 * std::sqrt(norm(area));
  const auto in_plane = [&](const Point& term) { return std::abs(dot(term, unit(area))) <= tolerance; };
  return std::ranges::all_of(bows, [&](const Bow& bow) { return std::ranges::all_of(bow.q, in_plane); });
}

}  // namespace cleave::shape
