// Cuts quadrilaterals into triangles, and all solids into tetrahedra.
#pragma once

#include <string>
#include <vector>

#include "cleave/mesh/whole_mesh.hpp"

namespace cleave {

// Replaces the cells by simplices. The result is conforming, has the same nodes, and keeps the groups and
// tags. Both faces of a slit are cut in the same way. Throws InputError if a solid is too distorted.
void cut_into_simplices(WholeMesh& mesh, std::vector<std::string>& notices);

}  // namespace cleave
