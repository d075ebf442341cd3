// Finds coincident nodes, such as those on the two faces of a slit. They are called twins.
#pragma once

#include <vector>

#include "cleave/mesh/whole_mesh.hpp"

namespace cleave {

// Returns the coordinate along a skew direction. No row of nodes in a real mesh is normal to it, so round-off
// does not decide the order of nodes that are sorted by it.
inline double skew_height(const Point& point) {
  return dot(point, {0.7853981634, 0.5436563657, 0.2960331173});
}

// Returns, for each node, the one node that represents all nodes at its position.
std::vector<int> find_twins(const WholeMesh& mesh);

}  // namespace cleave
