// Trims an open surface, as Abaqus does. A surface that names a row of elements and no face would otherwise
// reach round the corners at the ends of the row.
#pragma once

#include "cleave/formats/abaqus/body.hpp"

namespace cleave::abaqus {

struct SurfaceFace {
  std::vector<int> nodes;
  int element;
  bool is_named;  // A face that the file names is never trimmed.
};

// Removes each face that reaches from the rim of the surface to a convex corner, until none is left. A closed
// surface has no rim, and stays whole. Returns the number of faces that were removed.
int trim_surface(std::vector<SurfaceFace>& faces, const Body& body);

}  // namespace cleave::abaqus
