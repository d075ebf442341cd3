// How many cells Gmsh would make of a script, found in seconds however many they are.
#pragma once

#include <optional>
#include <string>

namespace cleave {

struct MeshingTraits {
  bool has_field;   // sizes may then be small where no point or curve shows it
  bool has_layers;  // of an extrusion, whose number does not follow the sizes
};

// Of the geometry that Gmsh has open, or else of `script`. Gmsh is left as it was. Nothing if the mesh is
// plainly far below the limit, or if no estimate could be had in time.
std::optional<double> estimate_cells(int dimension, MeshingTraits traits, const std::string& script = "");

}  // namespace cleave
