// Algebraic multigrid for the two fields of a cracked part, as a preconditioner for CG.
//
// PETSc's GAMG cannot see a crack in the matrix, where a split keeps the broken cells stiff along it, and its
// set-up is too dear to follow a crack that runs. Here the aggregates come from the degradation itself.
#pragma once

#include <deque>
#include <functional>
#include <optional>

#include "cleave/linear/multigrid/coarsening.hpp"
#include "cleave/linear/multigrid/coarsest.hpp"
#include "cleave/linear/multigrid/smoother.hpp"
#include "cleave/linear/nodal_matrix.hpp"

namespace cleave::multigrid {

class Multigrid {
 public:
  // Adds up the couplings of the node graph's links as they are now.
  using AddCouplings = std::function<void(const LinkValues&)>;

  // The matrix is stored in blocks, for a scalar or a displacement at each node. It and `fixed` must outlive
  // this. Collective.
  Multigrid(NodalMatrix& matrix, std::span<const std::uint8_t> fixed, AddCouplings add_couplings);

  // The next update makes them anew. Until then only the finest level follows the matrix.
  void discard_coarse_levels() { is_built_ = false; }

  // Takes in the matrix. False if it is far from positive definite. Collective.
  bool update();

  // One cycle from zero. Collective.
  void solve(Vec rhs, Vec solution);

 private:
  struct Level : Coarsening {
    // The coarse correction passes these unknowns by.
    struct Fixed {
      int place;
      float value;
    };
    std::vector<Fixed> fixed;
    Smoother smoother;
    std::vector<float> rhs;
    std::vector<float> x;
    std::vector<float> work;
    std::vector<double> sums;
  };

  bool build_coarse_levels();
  void cycle(std::size_t depth);

  NodalMatrix& matrix_;
  std::span<const std::uint8_t> fixed_;
  AddCouplings add_couplings_;
  bool is_built_ = false;
  double scale_ = 0;  // so that any units fit single precision
  std::deque<Level> levels_;
  std::optional<Coarsest> coarsest_;  // unless the last level is too large for it
};

}  // namespace cleave::multigrid
