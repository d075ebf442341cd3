// The split of Vicentini et al. (2024) has Ψ⁺ = μ |dev ε|² + K (<tr ε>₊² - γ* <tr ε>₋²)/2.
// γ* = -1 is no split, 0 is Amor's, and more makes the material stronger in compression.
#pragma once

#include "cleave/model/law.hpp"

namespace cleave {

inline SignedModuli star_convex_split(const Material& material, double gamma) {
  return {material.lambda, -2 * material.mu / 3 - gamma * material.bulk(), material.mu, material.mu};
}

}  // namespace cleave
