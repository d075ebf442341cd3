// From a file to a distributed mesh.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "cleave/formats/gmsh_model.hpp"
#include "cleave/mesh/mesh.hpp"
#include "cleave/shape/true_shape.hpp"

namespace cleave {

// Reads a mesh, or meshes a geometry, on rank 0 and distributes it. Throws InputError on every rank.
// What the user should know about an accepted mesh is added to `notices`.
Mesh load_mesh(MPI_Comm comm, const std::filesystem::path& file, const MeshOptions& options,
               std::vector<std::string>& notices);

struct RefinableMesh {
  Mesh mesh;                         // of simplices, with subcells for its curved shapes
  std::unique_ptr<TrueShape> shape;  // on rank 0
};

// As load_mesh, for a run that refines.
RefinableMesh load_refinable_mesh(MPI_Comm comm, const std::filesystem::path& file,
                                  const MeshOptions& options, std::vector<std::string>& notices);

}  // namespace cleave
