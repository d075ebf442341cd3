// Loads a distributed mesh from a file. Both functions are collective.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "cleave/formats/gmsh_model.hpp"
#include "cleave/mesh/mesh.hpp"
#include "cleave/shape/true_shape.hpp"

namespace cleave {

// Reads a mesh, or meshes a geometry, on rank 0 and distributes it. Throws InputError on every rank. What the
// user should know about an accepted mesh is added to `notices`.
Mesh load_mesh(MPI_Comm comm, const std::filesystem::path& file, const MeshOptions& options,
               std::vector<std::string>& notices);

struct RefinableMesh {
  Mesh mesh;                         // It consists of simplices, and has subcells for its curved shapes.
  std::unique_ptr<TrueShape> shape;  // Only rank 0 has the shape.
};

// Loads the mesh as load_mesh does, but for a run that refines it.
RefinableMesh load_refinable_mesh(MPI_Comm comm, const std::filesystem::path& file,
                                  const MeshOptions& options, std::vector<std::string>& notices);

}  // namespace cleave
