// Maps the nodes of an instance, or of a local coordinate system, to global coordinates.
#pragma once

#include "cleave/base/point.hpp"
#include "cleave/formats/abaqus/lines.hpp"

namespace cleave::abaqus {

struct Placement {
  Point origin{};
  std::array<Point, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

  Point operator()(const Point& local) const;
};

// These read the data lines of *Instance and of *System.
Placement read_instance_placement(Lines& lines);
Placement read_local_system(Lines& lines);

// Reads the position on a data line of *Node. `system` is 'r' for rectangular, 'c' for cylindrical or 's' for
// spherical coordinates.
Point read_position(const Lines& lines, char system);

}  // namespace cleave::abaqus
