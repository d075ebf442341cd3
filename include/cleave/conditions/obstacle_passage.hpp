// Contact looks only at where a node is, and pushes it out by the shortest way. That is the way back only
// while the node has not gone too far into the obstacle.
#pragma once

#include "cleave/problem/expression.hpp"

namespace cleave {

// A point moves along a straight line while t changes evenly.
struct PointPath {
  Point from;
  Point to;
  double from_t;
  double to_t;
};

// A point that is less deep in an obstacle than this share of the part's size only touches it.
inline constexpr double touching_depth = 1e-5;

// Returns whether, somewhere on the path, the obstacle would no longer push the point back to where it
// entered. `size` is that of the part. Throws as `nearness_to` does.
bool passes_through(const Expression& obstacle, const PointPath& path, int dimension, double size);

}  // namespace cleave
