// A problem for tests: any body, clamped at y = 0.
#pragma once

#include <algorithm>

#include "cleave/model/damage/czm.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {

inline Problem clamped_problem(int dimension, const std::string& damage) {
  Problem problem;
  problem.material = {.lambda = 1.5, .mu = 1, .gc = 1e-3, .ell = 0.2};
  problem.material[tensile_strength] = 0.02;
  problem.model.damage = damage;
  problem.load.steps = 1;
  Condition& base = problem.conditions.emplace_back();
  base.name = "base";
  base.selection.groups = {"base"};
  base.selection.where = Expression("y == 0", "test");
  std::fill_n(base.displacement.begin(), dimension, Expression("0", "test"));
  return problem;
}

}  // namespace cleave
