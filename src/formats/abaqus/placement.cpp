#include "cleave/formats/abaqus/placement.hpp"

#include <numbers>

namespace cleave::abaqus {
namespace {

Point point_at(const Lines& lines, std::size_t field) {
  return {lines.real(field), lines.real(field + 1), lines.real(field + 2)};
}

// The values are exact at right angles, so that a face that is rotated onto x = 0 lies exactly there.
// Abaqus/CAE writes such angles as 89.9999990194245 and the like.
std::pair<double, double> cosine_and_sine(double degrees) {
  const double right_angles = std::round(degrees / 90);
  if (std::abs(degrees - 90 * right_angles) < 1e-5) {
    const double angle = right_angles * std::numbers::pi / 2;
    return {std::round(std::cos(angle)), std::round(std::sin(angle))};
  }
  const double angle = degrees * std::numbers::pi / 180;
  return {std::cos(angle), std::sin(angle)};
}

Point direction_of(const Lines& lines, const Point& vector) {
  if (!std::isnormal(norm(vector))) {
    lines.fail("these points give no direction: they coincide, or lie in one line. Move one of them.");
  }
  return unit_along(vector);
}

}  // namespace

Point Placement::operator()(const Point& local) const {
  Point position = origin;
  for (int i = 0; i < 3; ++i) {
    add_scaled(position, local[i], axes[i]);
  }
  return position;
}

// The data give a translation, and then a rotation about the line through two points.
Placement read_instance_placement(Lines& lines) {
  Placement placement;
  while (lines.next_data()) {
    if (lines.fields().size() <= 3) {
      add_scaled(placement.origin, 1, point_at(lines, 0));
      continue;
    }
    if (lines.fields().size() != 7) {
      lines.fail(
          "an instance is placed by a line of 3 numbers, the shift, and one of 7, two points on an axis "
          "and the angle. Complete this one.");
    }
    if (lines.real(6) == 0) {
      continue;
    }
    const Point pivot = point_at(lines, 0);
    const Point axis = direction_of(lines, difference(point_at(lines, 3), pivot));
    const auto turned = [&, turn = cosine_and_sine(lines.real(6))](const Point& vector) {
      Point result{};
      add_scaled(result, turn.first, vector);
      add_scaled(result, turn.second, cross(axis, vector));
      add_scaled(result, (1 - turn.first) * dot(axis, vector), axis);
      return result;
    };
    placement.origin = turned(difference(placement.origin, pivot));
    add_scaled(placement.origin, 1, pivot);
    for (Point& vector : placement.axes) {
      vector = turned(vector);
    }
  }
  return placement;
}

// The data give the origin, a point on the x axis and a point in the xy plane. Without the last point, the z
// axis does not change.
Placement read_local_system(Lines& lines) {
  Placement system;
  if (!lines.next_data()) {
    return system;
  }
  system.origin = point_at(lines, 0);
  if (lines.fields().size() <= 3) {
    return system;
  }
  auto& [x, y, z] = system.axes;
  x = direction_of(lines, difference(point_at(lines, 3), system.origin));
  if (lines.next_data()) {
    z = direction_of(lines, cross(x, difference(point_at(lines, 0), system.origin)));
  }
  y = direction_of(lines, cross(z, x));
  x = cross(y, z);
  return system;
}

Point read_position(const Lines& lines, char system) {
  const Point given = point_at(lines, 1);
  if (system == 'r') {
    return given;
  }
  const auto [cosine, sine] = cosine_and_sine(given[1]);
  if (system == 'c') {
    return {given[0] * cosine, given[0] * sine, given[2]};
  }
  const auto [across, up] = cosine_and_sine(given[2]);
  return {given[0] * across * cosine, given[0] * across * sine, given[0] * up};
}

}  // namespace cleave::abaqus
