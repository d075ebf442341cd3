// Where in the mesh a probe lies.
#pragma once

#include "cleave/fem/placement.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {

// Collective; empty on all ranks but one. Throws InputError on every rank if the probe is outside the mesh,
// or on both lips of a slit.
Location locate(const Mesh& mesh, const Probe& probe);

}  // namespace cleave
