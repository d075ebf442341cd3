// Where in the mesh a probe lies.
#pragma once

#include <utility>
#include <vector>

#include "cleave/mesh/mesh.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {

// Local nodes with their shape functions' values at the point; empty on all ranks but one.
using Location = std::vector<std::pair<int, double>>;

// Collective. Throws InputError on every rank if the probe is outside the mesh, or on both lips of a slit.
Location locate(const Mesh& mesh, const Probe& probe);

// In 2D the point has the z of the mesh.
bool lies_in(const Mesh& mesh, const Cell& cell, const Point& point);

}  // namespace cleave
