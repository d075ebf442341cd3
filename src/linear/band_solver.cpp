#include "cleave/linear/band_solver.hpp"

#include <algorithm>

#include "cleave/linear/preconditioner.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/log.hpp"

namespace cleave {

bool MultigridWithBand::update() {
  std::vector<int> nodes = find_band_();
  const bool is_stale =
      nodes != nodes_ || std::ranges::any_of(nodes, [&](int node) { return matrix_.changed()[node] != 0; });
  nodes_ = std::move(nodes);
  if (on_any_rank(matrix_.graph().mesh().comm, is_stale)) {
    factor_band();
  }
  return multigrid_.update();
}

// The cycle does without the band if that cannot be factored.
void MultigridWithBand::factor_band() {
  static const Event event("BandFactor");
  const Timed timed(event);
  const Mesh& mesh = matrix_.graph().mesh();
  factor_ = {};
  if (!on_any_rank(mesh.comm, !nodes_.empty())) {
    return;
  }
  std::vector<PetscInt> rows(nodes_.size());
  std::ranges::transform(nodes_, rows.begin(), [&](int node) { return mesh.node_rows[node]; });
  IsHandle band;
  check(ISCreateBlock(mesh.comm, matrix_.block_size(), static_cast<PetscInt>(rows.size()), rows.data(),
                      PETSC_COPY_VALUES, band.out()));
  MatHandle blocks;
  MatHandle part;
  check(MatCreateSubMatrix(matrix_.mat(), band, band, MAT_INITIAL_MATRIX, blocks.out()));
  check(MatConvert(blocks, MATAIJ, MAT_INITIAL_MATRIX, part.out()));
  check(MatSetOption(part, MAT_SPD, PETSC_TRUE));
  check(MatCreateVecs(part, solution_.out(), rhs_.out()));

  check(PCCreate(mesh.comm, factor_.out()));
  check(PCSetOperators(factor_, part, part));
  use_cholesky(factor_, part);
  check(PCSetUp(factor_));
  PCFailedReason failure = PC_NOERROR;
  check(PCGetFailedReason(factor_, &failure));
  if (on_any_rank(mesh.comm, failure != PC_NOERROR)) {
    factor_ = {};
  }
}

void MultigridWithBand::solve(Vec rhs, Vec solution) {
  multigrid_.solve(rhs, solution);
  if (factor_ == nullptr) {
    return;
  }
  const std::size_t block = matrix_.block_size();
  const auto place = [&](std::size_t i) { return block * nodes_[i / block] + i % block; };
  {
    const VecReader whole(rhs);
    const VecWriter part(rhs_);
    for (std::size_t i = 0; i < part.size(); ++i) {
      part[i] = whole[place(i)];
    }
  }
  check(PCApply(factor_, rhs_, solution_));
  const VecReader part(solution_);
  const VecWriter whole(solution);
  for (std::size_t i = 0; i < part.size(); ++i) {
    whole[place(i)] += part[i];
  }
}

}  // namespace cleave
