// The laws as a kernel reads them. The hottest kernels are compiled for each of these three, so that a basic
// run does not pay for the others' branches.
#pragma once

#include <span>

#include "cleave/model/response_term.hpp"

namespace cleave {

// A basic law has signed moduli, their own energy as the driving force and linear softening. It is the same
// in a whole region, and no term or eigenstrain is added to it. This type states those facts, so that the
// compiler can drop all other code.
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

// These serve plane cells with an elastic strain across the plane: a hoop strain, or an eigenstrain that is
// held back.
using SolidLaws = LaneLaws<3>;

// What the stress depends on, beside what the blocks keep. The fields include the ghosts.
template <class Laws>
struct ElasticFields {
  Laws laws;
  const double* displacement;
  const double* phase_field;
  std::span<const PlacedTerm> terms;
};

}  // namespace cleave
