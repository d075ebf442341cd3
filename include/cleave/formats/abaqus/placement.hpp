// Where an instance, or a local system of coordinates, puts a node.
#pragma once

#include "cleave/base/point.hpp"
#include "cleave/formats/abaqus/lines.hpp"

namespace cleave::abaqus {

struct Placement {
  Point origin{};
  std::array<Point, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

  Point operator()(const Point& local) const;
};

// From the data lines of *Instance and of *System.
Placement read_instance_placement(Lines& lines);
Placement read_local_system(Lines& lines);

// The position on a data line of *Node. Its `system` is 'r', 'c' for cylindrical or 's' for spherical.
Point read_position(const Lines& lines, char system);

}  // namespace cleave::abaqus
