// The model AT1 has w = φ and g = (1 - φ)². The material is elastic until Ψ⁺ = 3 G_c / (16 ℓ).
#pragma once

#include "cleave/model/catalogue.hpp"

namespace cleave {

inline DamageShape at1_shape(const Material& /*material*/, const StretchedBar& /*bar*/) {
  return {.xi = 1, .c_w = 8.0 / 3, .slope = 2};
}

}  // namespace cleave
