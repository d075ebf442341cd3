// The direct solve on the last level, which every rank holds whole as a dense matrix.
#pragma once

#include "cleave/linear/multigrid/grid.hpp"

namespace cleave::multigrid {

class Coarsest {
 public:
  // Factors the matrix times `scale`. False if it is far from positive definite. Collective.
  bool set_up(const Grid& grid, const Entries& matrix, double scale);

  // The vectors are padded as the smoother's are. Collective.
  void solve(const Grid& grid, const std::vector<float>& rhs, std::vector<float>& x) const;

 private:
  int first_ = 0;  // of this rank's nodes
  int size_ = 0;
  std::vector<double> factor_;
};

}  // namespace cleave::multigrid
