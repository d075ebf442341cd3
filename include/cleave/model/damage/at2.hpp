// The model AT2 has w = φ² and g = (1 - φ)². Any strain does some damage.
#pragma once

#include "cleave/model/catalogue.hpp"

namespace cleave {

inline DamageShape at2_shape(const Material& /*material*/, const StretchedBar& /*bar*/) {
  return {.xi = 0, .c_w = 2, .slope = 2};
}

}  // namespace cleave
