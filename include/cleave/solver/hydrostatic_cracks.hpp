// What the staggered iteration must allow for in cracks that carry only pressure; see model/hydrostatic.hpp.
// Under other laws these functions do nothing.
#pragma once

#include <algorithm>

#include "cleave/fem/discretisation.hpp"
#include "cleave/model/damage_levels.hpp"
#include "cleave/model/hydrostatic.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {

class HydrostaticCracks {
 public:
  // The discretisation must outlive this.
  explicit HydrostaticCracks(const Discretisation& fem)
      : fem_(fem), may_occur_(std::ranges::any_of(fem.laws().typical(), turns_hydrostatic<double>)) {}

  // Collective. Returns whether more than a quarter of the broken material is closed and under pressure.
  [[nodiscard]] bool are_mostly_closed() const {
    if (!may_occur_) {
      return false;
    }
    const auto broken = std::ranges::count_if(fem_.owned_phase_field(), is_broken);
    std::array counts{static_cast<double>(fem_.hydrostatic_nodes().size()), static_cast<double>(broken)};
    global_sum(fem_.mesh().comm, counts);
    return counts[0] > counts[1] / 4 && counts[1] > 0;
  }

  // Such material flows under almost no force, so its position means nothing and never settles. This copies
  // its present displacement into `before`, so that its motion does not count as an increment.
  void ignore_flow(std::span<double> before) const {
    const std::size_t dimension = fem_.mesh().dimension;
    for (int node = 0; may_occur_ && node < fem_.mesh().owned_nodes; ++node) {
      if (is_broken(fem_.phase_field()[node])) {
        std::copy_n(&fem_.displacement()[dimension * node], dimension, &before[dimension * node]);
      }
    }
  }

 private:
  static bool is_broken(double phi) { return phi > damage_level::exhausted; }

  const Discretisation& fem_;
  bool may_occur_;
};

}  // namespace cleave
