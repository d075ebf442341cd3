// Finds the last step in which some formulas of the load changed, which tells a preload from a rising load.
#pragma once

#include <vector>

#include "cleave/mesh/geometry.hpp"
#include "cleave/problem/expression.hpp"
#include "cleave/record/step.hpp"

namespace cleave {

class LoadChanges {
 public:
  // Formulas that do not use t are left out. The others are tried at a few places in the body's box.
  LoadChanges(std::vector<Expression> formulas, const Bounds& body);

  void add(const Step& step);

  [[nodiscard]] bool uses_time() const { return !formulas_.empty(); }

  // Returns 0 if no change has been seen.
  [[nodiscard]] int last_step() const { return last_step_; }

 private:
  [[nodiscard]] bool differs(const Expression& formula, double t) const;

  std::vector<Expression> formulas_;
  Bounds body_;
  double t_ = 0;
  int last_step_ = 0;
};

}  // namespace cleave
