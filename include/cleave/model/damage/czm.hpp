// The phase-field cohesive zone model of Wu (2017) has w = 2φ - φ². The slope of its degradation at φ = 0
// lets damage begin at the material's strength, whatever ℓ is. With Ψ⁺ = f_t² / 2E that slope is Wu's 4 E G_c
// / (π ℓ f_t²).
#pragma once

#include <numbers>

#include "cleave/model/catalogue.hpp"

namespace cleave {

inline const Parameter tensile_strength{
    .name = "strength", .symbol = "FT", .help = "tensile strength", .range = positive};

inline DamageShape czm_shape(const Material& material, const StretchedBar& bar) {
  const double energy_at_strength = bar.driving_energy_at(material[tensile_strength]);
  constexpr double pi = std::numbers::pi;
  return {.xi = 2, .c_w = pi, .slope = 2 * material.gc / (pi * material.ell * energy_at_strength)};
}

// Wu fits a softening curve at its ends. If it starts k times as steeply as the linear one, and ends at an
// opening w times as wide, then a₂ = 2 k^(2/3) - p - 1/2, and for p = 2, a₃ = w²/2 - 1 - a₂.

// σ = f_t exp(-f_t opening / G_c): k = 2, and no end.
inline constexpr Softening exponential_softening{.power = 2.5, .a2 = 0.1748, .a3 = 0};

// Cornelissen's curve for normal concrete: k = 2.7092 and w = 2.5681.
inline constexpr Softening cornelissen_softening{.power = 2, .a2 = 1.3868, .a3 = 0.9106};

}  // namespace cleave
