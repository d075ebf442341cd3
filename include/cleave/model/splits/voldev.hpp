// The split of Amor, Marigo and Maurini (2009) has Ψ⁺ = K <tr ε>₊²/2 + μ |dev ε|², where |dev ε|² = |ε|² -
// (tr ε)²/3.
#pragma once

#include "cleave/model/law.hpp"

namespace cleave {

inline SignedModuli voldev_split(const Material& material, double /*gamma*/) {
  return {material.lambda, -2 * material.mu / 3, material.mu, material.mu};
}

}  // namespace cleave
