// Cutting quadrilaterals into triangles and other solids into tetrahedra.
#pragma once

#include <string>
#include <vector>

#include "cleave/mesh/whole_mesh.hpp"

namespace cleave {

// The result conforms, has the same nodes, and keeps groups and tags. The lips of a slit are cut alike.
// Throws InputError if a solid is too distorted.
void cut_into_simplices(WholeMesh& mesh, std::vector<std::string>& notices);

}  // namespace cleave
