// A mesh as the files of results hold it.
#pragma once

#include <map>
#include <memory>

#include "cleave/mesh/slabs.hpp"
#include "cleave/output/hdf5.hpp"

namespace cleave {

// A mesh, and the way from its nodes and cells to their rows in a file. Making one is collective.
struct FiledMesh {
  explicit FiledMesh(std::shared_ptr<const Mesh> shared)
      : mesh(std::move(shared)), nodes(Slabs::of_nodes(*mesh)), cells(Slabs::of_owned_cells(*mesh)) {}

  std::shared_ptr<const Mesh> mesh;
  Slabs nodes;
  Slabs cells;
};

// What solution.xdmf has to know of a file with a mesh.
struct MeshFile {
  std::string name;  // relative to the folder
  std::string fingerprint;
  std::int64_t nodes = 0;
  std::map<CellType, std::int64_t> cells;  // of each type that it has
};

// For a file that holds more than the mesh.
struct MeshAnnex {
  std::string format = "cleave mesh";
  std::vector<Attribute> attributes;
  std::vector<Array> arrays;
};

// These two are collective.
MeshFile describe_mesh_file(std::string name, const Mesh& mesh);
void write_mesh_file(const Path& folder, const MeshFile& file, std::int64_t version, const FiledMesh& filed,
                     std::span<const int> cell_regions, const MeshAnnex& annex = {});

// Of a file of version 2. Throws std::runtime_error if it cannot be read.
MeshFile read_mesh_file(const Path& folder, std::string name);

}  // namespace cleave
