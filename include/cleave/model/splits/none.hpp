// Without a split, damage degrades all of the energy, and compression cracks as tension does.
#pragma once

#include "cleave/model/law.hpp"

namespace cleave {

inline SignedModuli no_split(const Material& material, double /*gamma*/) {
  return {material.lambda, material.lambda, material.mu, material.mu};
}

}  // namespace cleave
