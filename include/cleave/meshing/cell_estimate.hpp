// Estimates how many cells Gmsh would make from a script. This takes seconds, however large the number is.
#pragma once

#include <optional>
#include <string>

namespace cleave {

struct MeshingTraits {
  bool has_field;   // With a size field, cells may be small where no point or curve shows it.
  bool has_layers;  // The number of layers in an extrusion does not depend on the cell sizes.
};

// Returns the estimate for `script` or, if that is empty, for the geometry that is open in Gmsh. Gmsh's state
// does not change. Returns nothing if the mesh is clearly far below the limit on cells, or if no estimate was
// found in time.
std::optional<double> estimate_cells(int dimension, MeshingTraits traits, const std::string& script = "");

}  // namespace cleave
