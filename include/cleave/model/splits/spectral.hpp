// The split of Miehe, Welschinger and Hofacker (2010) has Ψ⁺ = λ <tr ε>₊²/2 + μ |ε₊|².
#pragma once

#include "cleave/model/law.hpp"

namespace cleave {

inline SignedModuli spectral_split(const Material& material, double /*gamma*/) {
  return {material.lambda, 0, material.mu, 0};
}

}  // namespace cleave
