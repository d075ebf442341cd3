// A direct solve on a few nodes, added to multigrid's cycle.
//
// A closed crack that keeps its bulk modulus has no stiffness in shear. No smoother reduces the flows in it,
// which cost next to no energy, but the crack is thin, and so cheap to factor.
#pragma once

#include <functional>

#include "cleave/linear/multigrid/multigrid.hpp"

namespace cleave {

// A preconditioner for attach_shell. All functions are collective.
class MultigridWithBand {
 public:
  // The owned nodes of the band as it is now, in rising order.
  using FindBand = std::function<std::vector<int>()>;

  // The multigrid and its matrix must outlive this.
  MultigridWithBand(multigrid::Multigrid& multigrid, NodalMatrix& matrix, FindBand find_band)
      : multigrid_(multigrid), matrix_(matrix), find_band_(std::move(find_band)) {}

  bool update();
  void solve(Vec rhs, Vec solution);

 private:
  void factor_band();

  multigrid::Multigrid& multigrid_;
  NodalMatrix& matrix_;
  FindBand find_band_;
  std::vector<int> nodes_;
  Handle<PC, PCDestroy> factor_;  // null if there is no band
  VecHandle rhs_;
  VecHandle solution_;
};

}  // namespace cleave
