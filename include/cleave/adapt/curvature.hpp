// A coarse mesh makes a polygon of a hole. No estimate of the stress can see that error, so it is taken out
// before the first step.
#pragma once

#include <vector>

#include "cleave/mesh/mesh.hpp"
#include "cleave/shape/true_shape.hpp"

namespace cleave {

// Collective; only rank 0 has the shape. For each local cell, the size at which its edges on a curved shape
// span no more than `angle`, but no less than `least`. Infinite where they are short enough.
std::vector<double> sizes_for_curvature(const Mesh& mesh, const TrueShape* shape, double angle, double least);

}  // namespace cleave
