// Nodes that lie at the same place, as on the two lips of a slit.
#pragma once

#include <vector>

#include "cleave/mesh/whole_mesh.hpp"

namespace cleave {

// The distance along a direction that no rows of a mesh are normal to, so that round-off decides no order.
inline double skew_height(const Point& point) {
  return dot(point, {0.7853981634, 0.5436563657, 0.2960331173});
}

// For each node, the one that stands for all nodes at its place.
std::vector<int> find_twins(const WholeMesh& mesh);

}  // namespace cleave
