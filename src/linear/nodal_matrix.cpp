#include "cleave/linear/nodal_matrix.hpp"

#include <algorithm>

#include "cleave/petsc/collective.hpp"

namespace cleave {

NodalMatrix::NodalMatrix(const NodeGraph& graph, int block_size, Storage storage)
    : graph_(graph), block_size_(block_size), storage_(storage), changed_(graph.size(), 1) {
  const Mesh& mesh = graph.mesh();
  const PetscInt rows = static_cast<PetscInt>(block_size) * graph.size();
  check(MatCreate(mesh.comm, mat_.out()));
  check(MatSetSizes(mat_, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE));
  check(MatSetType(mat_, storage == Storage::blocks ? MATBAIJ : MATAIJ));

  std::vector<PetscInt> owned(graph.size());
  std::vector<PetscInt> ghosts(graph.size());
  for (int node = 0; node < graph.size(); ++node) {
    owned[node] = static_cast<PetscInt>(graph.neighbours(node, false).size());
    ghosts[node] = static_cast<PetscInt>(graph.neighbours(node, true).size());
  }
  check(MatXAIJSetPreallocation(mat_, block_size, owned.data(), ghosts.data(), nullptr, nullptr));
  check(MatSetOption(mat_, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));

  std::vector<PetscInt> columns;
  std::vector<double> zeros;
  for (int node = 0; node < graph.size(); ++node) {
    columns.clear();
    for (const bool ghost : {false, true}) {
      for (const int other : graph.neighbours(node, ghost)) {
        columns.push_back(mesh.node_rows[other]);
      }
    }
    zeros.resize(columns.size() * block_size * block_size);
    check(MatSetValuesBlocked(mat_, 1, &mesh.node_rows[node], static_cast<PetscInt>(columns.size()),
                              columns.data(), zeros.data(), INSERT_VALUES));
  }
  check(MatAssemblyBegin(mat_, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(mat_, MAT_FINAL_ASSEMBLY));
  if (storage == Storage::rows) {
    for (const MatOption option : {MAT_SPD, MAT_SYMMETRY_ETERNAL, MAT_SPD_ETERNAL}) {
      check(MatSetOption(mat_, option, PETSC_TRUE));
    }
  }

  if (size_of(mesh.comm) == 1) {
    parts_[0] = mat_;
  } else {
    check((storage == Storage::blocks ? MatMPIBAIJGetSeqBAIJ : MatMPIAIJGetSeqAIJ)(mat_, parts_.data(),
                                                                                   &parts_[1], nullptr));
  }
  // A BAIJ matrix of fixed pattern keeps its entries in one place, and nothing that depends on them.
  for (int part = 0; storage == Storage::blocks && part < 2 && parts_[part] != nullptr; ++part) {
    double* values = nullptr;
    check(MatSeqBAIJGetArray(parts_[part], &values));
    values_[part] = values;
    check(MatSeqBAIJRestoreArray(parts_[part], &values));
  }
}

void NodalMatrix::open() {
  for (int part = 0; storage_ == Storage::rows && part < 2 && parts_[part] != nullptr; ++part) {
    check(MatSeqAIJGetArray(parts_[part], &values_[part]));
  }
}

void NodalMatrix::close() {
  for (int part = 0; storage_ == Storage::rows && part < 2 && parts_[part] != nullptr; ++part) {
    check(MatSeqAIJRestoreArray(parts_[part], &values_[part]));
  }
  check(MatAssemblyBegin(mat_, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(mat_, MAT_FINAL_ASSEMBLY));
}

void NodalMatrix::clear() {
  ++clearings_;
  for (const bool ghosts : {false, true}) {
    const std::ptrdiff_t blocks = graph_.start(graph_.size(), ghosts);
    std::fill_n(values_[ghosts ? 1 : 0], blocks * block_size_ * block_size_, 0.0);
  }
  std::fill(changed_.begin(), changed_.end(), 1);
}

}  // namespace cleave
