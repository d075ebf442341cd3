// Only nodes feel an obstacle, so on coarse cells a roller would sink in between two before it touched.
#pragma once

#include <vector>

#include "cleave/mesh/mesh.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {

// Collective. For each local cell, the size that brings nodes to where the obstacles will touch first.
std::vector<double> sizes_for_obstacles(const Problem& problem, const Mesh& mesh, double finest);

}  // namespace cleave
