// The laws as a kernel reads them. The hottest kernels are compiled twice, so that basic laws, with signed
// moduli, their own energy as the driving force and linear softening, do not pay for the others' branches.
#pragma once

#include <algorithm>
#include <span>

#include "cleave/model/catalogue.hpp"

namespace cleave {

// Spells out what makes a law basic, so that the compiler can drop the rest.
struct BasicLaws {
  const Law* laws;

  Law operator[](int index) const {
    Law law = laws[index];
    law.form = SplitForm::moduli;
    law.driving_force = DrivingForce::energy;
    law.shape.softening = {};
    return law;
  }
};

using AnyLaws = const Law*;

// Calls `work` with BasicLaws if they will do, and otherwise with AnyLaws.
template <class Work>
void with_laws(std::span<const Law> laws, const Work& work) {
  const auto is_basic = [](const Law& law) {
    return law.form == SplitForm::moduli && law.driving_force == DrivingForce::energy &&
           law.shape.softening == Softening{};
  };
  if (std::ranges::all_of(laws, is_basic)) {
    work(BasicLaws{laws.data()});
  } else {
    work(laws.data());
  }
}

}  // namespace cleave
