// From a file to a checked mesh, on one rank and without MPI.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "cleave/formats/gmsh_model.hpp"
#include "cleave/mesh/whole_mesh.hpp"
#include "cleave/shape/true_shape.hpp"

namespace cleave {

// Reads a mesh, or meshes a geometry. Throws InputError. `notices` gains what the user should know.
WholeMesh read_whole_mesh(const std::filesystem::path& file, const MeshOptions& options,
                          std::vector<std::string>& notices);

struct ShapedMesh {
  WholeMesh mesh;
  std::unique_ptr<TrueShape> shape;
};

// The same, cut into triangles or tetrahedra, with its true shape.
ShapedMesh read_simplex_mesh(const std::filesystem::path& file, const MeshOptions& options,
                             std::vector<std::string>& notices);

}  // namespace cleave
