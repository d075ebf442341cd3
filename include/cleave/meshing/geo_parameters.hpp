// Checks the values of -mesh_parameters against the text of a .geo script.
#pragma once

#include <string>

#include "cleave/formats/gmsh_model.hpp"

namespace cleave {

// Throws InputError if a parameter cannot affect the mesh, because the script overwrites it or never uses it.
void check_geo_parameters(const std::string& file, const MeshParameters& parameters);

}  // namespace cleave
