// The user's description of a material and of the model that it follows.
#pragma once

#include <string>

namespace cleave {

struct Material {
  double lambda = 0;
  double mu = 0;
  double gc = 0;
  double ell = 0;
  double strength = 0;  // tensile; only for damage models that take one
  bool unbreakable = false;

  [[nodiscard]] double young() const { return mu * (3 * lambda + 2 * mu) / (lambda + mu); }
  [[nodiscard]] double poisson() const { return lambda / (2 * (lambda + mu)); }
  [[nodiscard]] double bulk() const { return lambda + 2 * mu / 3; }
};

enum class Irreversibility { history, bounds };

constexpr const char* name_of(Irreversibility kind) {
  return kind == Irreversibility::history ? "history" : "bounds";
}

enum class DrivingForce { energy, rankine };

constexpr const char* name_of(DrivingForce kind) {
  return kind == DrivingForce::energy ? "energy" : "rankine";
}

struct ModelChoice {
  std::string damage = "at2";      // a name in damage_models()
  std::string split = "spectral";  // a name in splits()
  double gamma = 0;                // the star-convex split's γ*, at least -1
  Irreversibility irreversibility = Irreversibility::history;
  double kappa = 1e-8;
  bool plane_stress = false;
  DrivingForce driving_force = DrivingForce::energy;
  std::string softening = "linear";  // a name in softening_laws(); only for damage models with a strength
};

}  // namespace cleave
