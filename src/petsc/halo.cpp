#include "cleave/petsc/halo.hpp"

#include "cleave/petsc/collective.hpp"

namespace cleave {

Halo::Halo(MPI_Comm comm, int owned_nodes, std::span<const PetscInt> rows) : owned_nodes_(owned_nodes) {
  if (size_of(comm) == 1) {
    return;
  }
  Handle<PetscLayout, PetscLayoutDestroy> layout;
  check(PetscLayoutCreateFromSizes(comm, owned_nodes, PETSC_DETERMINE, 1, layout.out()));
  const auto ghosts = rows.subspan(owned_nodes_);
  check(PetscSFCreate(comm, graph_.out()));
  check(PetscSFSetGraphLayout(graph_, layout, static_cast<PetscInt>(ghosts.size()), nullptr,
                              PETSC_COPY_VALUES, ghosts.data()));
}

void Halo::spread_records(void* records, std::size_t bytes) const {
  if (graph_ != nullptr) {
    MPI_Datatype type = copied_types_.try_emplace(bytes, bytes).first->second.get();
    void* const ghosts = static_cast<std::byte*>(records) + owned_nodes_ * bytes;
    check(PetscSFBcastBegin(graph_, type, records, ghosts, MPI_REPLACE));
    check(PetscSFBcastEnd(graph_, type, records, ghosts, MPI_REPLACE));
  }
}

void Halo::collect(std::vector<double>& values, int per_node) const {
  if (graph_ != nullptr) {
    // PETSc cannot sum records of one entry.
    MPI_Datatype type = per_node == 1
                            ? MPI_DOUBLE
                            : summed_types_.try_emplace(per_node, per_node, MPI_DOUBLE).first->second.get();
    const double* const ghosts = values.data() + owned_nodes_ * per_node;
    check(PetscSFReduceBegin(graph_, type, ghosts, values.data(), MPI_SUM));
    check(PetscSFReduceEnd(graph_, type, ghosts, values.data(), MPI_SUM));
  }
}

}  // namespace cleave
