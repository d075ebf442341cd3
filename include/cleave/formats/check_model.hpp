// Turns the model that a reader or the mesher returns into a checked mesh.
#pragma once

#include <string>
#include <vector>

#include "cleave/formats/gmsh_model.hpp"
#include "cleave/mesh/whole_mesh.hpp"

namespace cleave {

// Merges cells that are listed twice, drops the nodes that no cell uses, and checks the geometry. Throws an
// InputError that starts with `file` if the solver cannot use the mesh. Adds what the user should know to
// `notices`.
WholeMesh check_model(const std::string& file, GmshModel model, std::vector<std::string>& notices);

}  // namespace cleave
