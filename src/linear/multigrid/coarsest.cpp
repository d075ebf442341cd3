#include "cleave/linear/multigrid/coarsest.hpp"

#include <petscsys.h>
// After petscsys.h, which it needs and does not include.
#include <petscblaslapack.h>

#include <cmath>
#include <numeric>

#include "cleave/linear/multigrid/smoother.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave::multigrid {
namespace {

// Leaves L in the lower triangle. False unless the matrix is positive definite.
bool factor_in_place(std::vector<double>& matrix, PetscBLASInt order) {
  if (order == 0) {
    return true;
  }
  PetscBLASInt info = 0;
  LAPACKpotrf_("L", &order, matrix.data(), &order, &info);
  return info == 0 && std::isfinite(matrix.back());  // not every LAPACK stops at a NaN
}

}  // namespace

bool Coarsest::set_up(const Grid& grid, const Entries& matrix, double scale) {
  check(MPI_Scan(&grid.owned, &first_, 1, MPI_INT, MPI_SUM, grid.comm));
  first_ -= grid.owned;
  size_ = grid.block * static_cast<int>(global_sum(grid.comm, grid.owned));
  std::vector<int> rows(grid.local());
  std::iota(rows.begin(), rows.end(), first_);
  grid.halo.spread(rows);

  const std::ptrdiff_t size = size_;
  std::vector<double> whole(size * size);
  with_block(grid.block, [&](auto block) {
    for (int node = 0; node < grid.owned; ++node) {
      for (const bool ghosts : {false, true}) {
        for_each_coupling<block()>(grid, matrix, node, ghosts, [&](int other, auto coupling) {
          for (int i = 0; i < block; ++i) {
            for (int j = 0; j < block; ++j) {
              whole[(block * rows[node] + i) * size + block * rows[other] + j] = scale * coupling(i, j);
            }
          }
        });
      }
    }
  });
  global_sum(grid.comm, whole);

  // The aggregates' motions need not be independent, and one that is held has no stiffness at all.
  for (const double shift : {1e-12, 1e-8, 1e-4}) {
    factor_ = whole;
    for (std::ptrdiff_t i = 0; i < size; ++i) {
      double& diagonal = factor_[i * (size + 1)];
      diagonal = diagonal == 0 ? 1 : diagonal + shift * (diagonal + 1e-4);
    }
    if (!on_any_rank(grid.comm, !factor_in_place(factor_, size_))) {
      return true;
    }
  }
  return false;
}

void Coarsest::solve(const Grid& grid, const std::vector<float>& rhs, std::vector<float>& x) const {
  const std::ptrdiff_t size = size_;
  const auto padded = [&](int i) { return i / grid.block * padded_block(grid.block) + i % grid.block; };
  std::vector<double> values(size);
  const std::span own = std::span(values).subspan(grid.block * first_, grid.block * grid.owned);
  for (int i = 0; i < std::ssize(own); ++i) {
    own[i] = rhs[padded(i)];
  }
  global_sum(grid.comm, values);
  for (std::ptrdiff_t j = 0; j < size; ++j) {
    const double* const column = &factor_[j * size];
    const double solved = values[j] /= column[j];
    for (std::ptrdiff_t i = j + 1; i < size; ++i) {
      values[i] -= column[i] * solved;
    }
  }
  for (std::ptrdiff_t j = size - 1; j >= 0; --j) {
    const double* const column = &factor_[j * size];
    values[j] -= std::transform_reduce(column + j + 1, column + size, values.begin() + j + 1, 0.0);
    values[j] /= column[j];
  }
  for (int i = 0; i < std::ssize(own); ++i) {
    x[padded(i)] = static_cast<float>(own[i]);
  }
}

}  // namespace cleave::multigrid
