// The laws as a kernel reads them. The hottest kernels are compiled for each of these three, so that a basic
// run does not pay for the others' branches.
#pragma once

#include "cleave/base/lanes.hpp"
#include "cleave/model/catalogue.hpp"

namespace cleave {

using LaneLaw = LawOf<Lanes>;

// Signed moduli, their own energy as the driving force and linear softening, the same in a whole region; and
// no heat or fluid. This spells that out, so that the compiler can drop the rest.
struct BasicLaws {
  static constexpr bool is_basic = true;
  static constexpr int least_dimension = 2;
  const Law* laws;

  Law operator[](int index) const {
    Law law = laws[index];
    law.form = SplitForm::moduli;
    law.driving_force = DrivingForce::energy;
    law.shape.softening = {};
    return law;
  }
};

template <int LeastDimension>
struct LaneLaws {
  static constexpr bool is_basic = false;
  static constexpr int least_dimension = LeastDimension;  // of the strain
  const LaneLaw* laws;

  const LaneLaw& operator[](int index) const { return laws[index]; }
};

using AnyLaws = LaneLaws<2>;

// For plane cells with an elastic strain across the plane: a hoop strain, or an expansion that is held back.
using SolidLaws = LaneLaws<3>;

// What the stress depends on, with ghosts, beside what the blocks keep.
template <class Laws>
struct ElasticFields {
  Laws laws;
  const double* displacement;
  const double* phase_field;
  double crack_pressure;
};

}  // namespace cleave
