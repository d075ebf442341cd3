// Picks the reader or the mesher for a file, and returns the checked mesh. This runs on one rank, without
// MPI.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "cleave/formats/gmsh_model.hpp"
#include "cleave/mesh/whole_mesh.hpp"
#include "cleave/shape/true_shape.hpp"

namespace cleave {

// Reads a mesh, or meshes a geometry. Throws InputError. What the user should know is added to `notices`.
WholeMesh read_whole_mesh(const std::filesystem::path& file, const MeshOptions& options,
                          std::vector<std::string>& notices);

struct ShapedMesh {
  WholeMesh mesh;
  std::unique_ptr<TrueShape> shape;
};

// Reads the mesh in the same way, cuts it into triangles or tetrahedra, and finds its true shape.
ShapedMesh read_simplex_mesh(const std::filesystem::path& file, const MeshOptions& options,
                             std::vector<std::string>& notices);

}  // namespace cleave
