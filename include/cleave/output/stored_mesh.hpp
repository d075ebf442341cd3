// A refined mesh as a checkpoint holds it: with all that it takes to go on refining.
#pragma once

#include "cleave/mesh/balance.hpp"
#include "cleave/output/hdf5.hpp"

namespace cleave {

class StoredMesh {
 public:
  explicit StoredMesh(const Mesh& mesh);  // collective

  // Reads this rank's share, without communication. Throws std::runtime_error with what is wrong.
  StoredMesh(const Hdf5Reader& file, const Mesh& start);

  // Collective. The arrays point into this.
  void add_to(std::vector<Attribute>& attributes, std::vector<Array>& arrays) const;
  [[nodiscard]] std::string checksum() const;

  // Collective.
  [[nodiscard]] Mesh mesh(const Mesh& start) const;

 private:
  // Whole numbers are held as doubles too, which is exact.
  struct Table {
    const char* name;
    int width;
    Rows rows{};
    std::vector<double> entries{};
  };

  MPI_Comm comm_;
  Table nodes_{"mesh_nodes", 3};
  Table cells_{"mesh_cells", 6};        // 4 corners, the tag, whether it is in an initial crack
  Table subcells_{"mesh_subcells", 7};  // the number of corners, 3 corners, on the boundary, group, shape
};

}  // namespace cleave
