// A law: the constants from which the stress and the damage at a point are computed.
#pragma once

#include "cleave/base/lanes.hpp"
#include "cleave/model/material.hpp"

namespace cleave {

// These Lamé parameters depend on the sign of the trace and of each principal strain:
//   Ψ = λ_tension <tr ε>₊²/2 + λ_compression <tr ε>₋²/2 + μ_tension |ε₊|² + μ_compression |ε₋|².
template <class Number>
struct SignedModuliOf {
  Number lambda_tension;
  Number lambda_compression;
  Number mu_tension;
  Number mu_compression;
};

using SignedModuli = SignedModuliOf<double>;

// Wu's degradation is (1 - φ)^p / ((1 - φ)^p + slope φ (1 + a₂ φ + a₃ φ²)). The defaults soften linearly.
struct Softening {
  double power = 2;  // p: 2, or 2.5 for a stress that never quite vanishes
  double a2 = -0.5;
  double a3 = 0;

  bool operator==(const Softening&) const = default;
};

// The crack density (w(φ)/ℓ + ℓ |∇φ|²) / c_w with w = ξ φ + (1 - ξ) φ², and the degradation.
template <class Number>
struct DamageShapeOf {
  double xi;
  double c_w;
  Number slope;
  Softening softening{};

  // Returns whether the degradation is (1 - φ)².
  [[nodiscard]] bool is_quadratic() const { return slope == 2 && softening == Softening{}; }
};

using DamageShape = DamageShapeOf<double>;

// Tells which function gives a split's response.
enum class SplitForm { moduli, hybrid, no_tension };

// It holds all that the pointwise physics needs to know of one material under one model. make_law builds it.
template <class Number>
struct LawOf {
  MaterialOf<Number> material;
  SignedModuliOf<Number> degraded;  // the moduli of Ψ⁺
  DamageShapeOf<Number> shape;
  double kappa;  // the residual stiffness
  bool plane_stress;
  SplitForm form = SplitForm::moduli;
  DrivingForce driving_force = DrivingForce::energy;
};

using Law = LawOf<double>;
using LaneLaw = LawOf<Lanes>;

// Returns the laws of four cells as one. They must belong to the same region.
LaneLaw side_by_side(const std::array<const Law*, lane_count>& laws);

}  // namespace cleave
