// Moves values between the solver's distribution and the order of the files. In that order each rank holds
// one slab, which is a range of consecutive ids. Files are therefore the same on any number of ranks, and no
// rank holds a whole field.
#pragma once

#include <algorithm>
#include <vector>

#include "cleave/mesh/mesh.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {

// All functions that create slabs or move values are collective.
class Slabs {
 public:
  // Creates the slabs for the local items 0, 1, ..., which have these ids.
  static Slabs of_ids(MPI_Comm comm, PetscInt total, std::span<const PetscInt> ids);
  static Slabs of_nodes(const Mesh& mesh);  // It covers only the owned nodes.
  static Slabs of_owned_cells(const Mesh& mesh);
  static Slabs of_local_cells(const Mesh& mesh);

  [[nodiscard]] Rows rows() const { return rows_; }
  [[nodiscard]] std::size_t size() const { return size_; }

  // Gathers this rank's slab, which has `width` entries in each row. fill(i, row) must write the row of the
  // local node or cell i.
  template <class Entry, class Fill>
  void collect(std::size_t width, std::vector<Entry>& slab, const Fill& fill) const {
    slab.resize(size_ * width);
    std::vector<Entry> outgoing(is_serial_ ? 0 : items_.size() * width);
    for (std::size_t k = 0; k < items_.size(); ++k) {
      fill(static_cast<std::size_t>(items_[k]), is_serial_ ? &slab[ids_[k] * width] : &outgoing[k * width]);
    }
    if (!is_serial_) {
      send(width * sizeof(Entry), outgoing.data(), slab.data());
    }
  }

  // Returns, for each row of this rank's slab, the largest value that any rank has for it, and at least 0.
  [[nodiscard]] std::vector<int> largest(const std::vector<int>& values) const;

  // Reverses `collect`. Returns the rows of this rank's nodes or cells, in their local order.
  template <class Entry>
  [[nodiscard]] std::vector<Entry> spread(std::size_t width, const std::vector<Entry>& slab) const {
    std::vector<Entry> rows(ids_.size() * width);
    if (is_serial_) {
      for (std::size_t k = 0; k < ids_.size(); ++k) {
        std::copy_n(&slab[ids_[k] * width], width, &rows[k * width]);
      }
    } else {
      fetch(width * sizeof(Entry), slab.data(), rows.data());
    }
    return rows;
  }

 private:
  Slabs(MPI_Comm comm, PetscInt total, std::vector<int> items, std::vector<PetscInt> ids);
  static Slabs of_cells(const Mesh& mesh, bool with_ghosts);
  void send(std::size_t row_bytes, const void* outgoing, void* slab) const;
  void fetch(std::size_t row_bytes, const void* slab, void* incoming) const;

  bool is_serial_;
  std::vector<int> items_;
  std::vector<PetscInt> ids_;
  Rows rows_{};
  std::size_t size_ = 0;
  SfHandle star_forest_;
};

}  // namespace cleave
