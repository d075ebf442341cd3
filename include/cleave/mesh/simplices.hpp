// Cutting quadrilaterals into triangles and hexahedra into tetrahedra.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "cleave/mesh/whole_mesh.hpp"

namespace cleave {

// Each runs anticlockwise, seen from outside.
inline constexpr std::array<std::array<int, 4>, 6> hexahedron_faces{
    {{0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}}};

// The result conforms, has the same nodes, and keeps groups and tags. The lips of a slit are cut alike.
// Throws InputError if a hexahedron is too distorted.
void cut_into_simplices(WholeMesh& mesh, std::vector<std::string>& notices);

}  // namespace cleave
