// The splits, damage models and softening laws on offer, and the law that a choice of them gives a material.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "cleave/model/material.hpp"

namespace cleave {

// Lamé parameters that depend on the sign of the trace and of each principal strain:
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

  // Whether the degradation is (1 - φ)².
  [[nodiscard]] bool is_quadratic() const { return slope == 2 && softening == Softening{}; }
};

using DamageShape = DamageShapeOf<double>;

// Which function gives a split's response.
enum class SplitForm { moduli, hybrid, no_tension };

struct Split {
  std::string_view name;
  bool takes_gamma;
  // The moduli of Ψ⁺, the part of the energy that damage degrades; null if no moduli give it.
  SignedModuli (*degraded_part)(const Material& material, double gamma);
  SplitForm form = SplitForm::moduli;
};

struct DamageModel {
  std::string_view name;
  bool takes_strength;
  Irreversibility default_irreversibility;
  // `energy_at_strength` is the driving energy under a uniaxial stress equal to the material's strength.
  DamageShape (*shape)(const Material& material, double energy_at_strength);
};

struct SofteningLaw {
  std::string_view name;
  Softening softening;
};

std::span<const Split> splits();
std::span<const DamageModel> damage_models();
std::span<const SofteningLaw> softening_laws();

// All that the pointwise physics needs to know.
template <class Number>
struct LawOf {
  MaterialOf<Number> material;
  SignedModuliOf<Number> degraded;
  DamageShapeOf<Number> shape;
  double kappa;
  bool plane_stress;
  SplitForm form = SplitForm::moduli;
  DrivingForce driving_force = DrivingForce::energy;
};

using Law = LawOf<double>;

// `dimension` matters to models with a strength: a bar in plane strain is held across its thickness.
Law make_law(const Material& material, const ModelChoice& choice, int dimension);

// Why the material of this law cannot follow its model, with the cure; nothing if it can.
std::optional<std::string> objection(const Law& law, const ModelChoice& choice);

// The damage model with its softening and driving force, where those are not the defaults. Checkpoints hold
// this text.
std::string damage_title(const ModelChoice& choice);

// The peak stress of a uniform bar in tension.
double implied_strength(const Material& material, const ModelChoice& choice, int dimension);

}  // namespace cleave
