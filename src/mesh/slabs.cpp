#include "cleave/mesh/slabs.hpp"

#include <algorithm>
#include <numeric>

#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/record_type.hpp"

namespace cleave {

Slabs::Slabs(MPI_Comm comm, PetscInt total, std::vector<int> items, std::vector<PetscInt> ids)
    : is_serial_(size_of(comm) == 1), items_(std::move(items)), ids_(std::move(ids)) {
  Handle<PetscLayout, PetscLayoutDestroy> layout;
  check(PetscLayoutCreateFromSizes(comm, PETSC_DECIDE, total, 1, layout.out()));
  PetscInt first = 0;
  PetscInt end = 0;
  check(PetscLayoutGetRange(layout, &first, &end));
  rows_ = {first, total};
  size_ = end - first;
  if (!is_serial_) {
    check(PetscSFCreate(comm, star_forest_.out()));
    check(PetscSFSetGraphLayout(star_forest_, layout, static_cast<PetscInt>(ids_.size()), nullptr,
                                PETSC_COPY_VALUES, ids_.data()));
  }
}

Slabs Slabs::of_ids(MPI_Comm comm, PetscInt total, std::span<const PetscInt> ids) {
  std::vector<int> items(ids.size());
  std::iota(items.begin(), items.end(), 0);
  return {comm, total, std::move(items), {ids.begin(), ids.end()}};
}

Slabs Slabs::of_nodes(const Mesh& mesh) {
  return of_ids(mesh.comm, mesh.global_nodes, std::span(mesh.node_ids).first(mesh.owned_nodes));
}

Slabs Slabs::of_owned_cells(const Mesh& mesh) { return of_cells(mesh, false); }

Slabs Slabs::of_local_cells(const Mesh& mesh) { return of_cells(mesh, true); }

Slabs Slabs::of_cells(const Mesh& mesh, bool with_ghosts) {
  std::vector<int> items;
  std::vector<PetscInt> ids;
  for (std::size_t i = 0; i < mesh.cells.size(); ++i) {
    if (with_ghosts || mesh.cells[i].owned) {
      items.push_back(static_cast<int>(i));
      ids.push_back(mesh.cells[i].id);
    }
  }
  return {mesh.comm, mesh.global_cells, std::move(items), std::move(ids)};
}

void Slabs::send(std::size_t row_bytes, const void* outgoing, void* slab) const {
  const RecordType row(row_bytes);
  check(PetscSFReduceBegin(star_forest_, row.get(), outgoing, slab, MPI_REPLACE));
  check(PetscSFReduceEnd(star_forest_, row.get(), outgoing, slab, MPI_REPLACE));
}

std::vector<int> Slabs::largest(const std::vector<int>& values) const {
  std::vector<int> slab(size_);
  if (is_serial_) {
    for (std::size_t k = 0; k < ids_.size(); ++k) {
      slab[ids_[k]] = std::max(slab[ids_[k]], values[k]);
    }
  } else {
    check(PetscSFReduceBegin(star_forest_, MPI_INT, values.data(), slab.data(), MPI_MAX));
    check(PetscSFReduceEnd(star_forest_, MPI_INT, values.data(), slab.data(), MPI_MAX));
  }
  return slab;
}

void Slabs::fetch(std::size_t row_bytes, const void* slab, void* incoming) const {
  const RecordType row(row_bytes);
  check(PetscSFBcastBegin(star_forest_, row.get(), slab, incoming, MPI_REPLACE));
  check(PetscSFBcastEnd(star_forest_, row.get(), slab, incoming, MPI_REPLACE));
}

}  // namespace cleave
