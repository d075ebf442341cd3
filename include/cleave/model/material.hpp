// The user's description of a material and of the model that it follows.
#pragma once

#include <string>

namespace cleave {

// `Number` is a double, or Lanes for cells whose values differ.
template <class Number>
struct MaterialOf {
  Number lambda = 0;
  Number mu = 0;
  Number gc = 0;
  double ell = 0;
  Number strength = 0;  // tensile; only for damage models that take one
  bool unbreakable = false;
  Number expansion = 0;  // thermal
  Number conductivity = 0;
  Number capacity = 0;  // of heat, per volume

  [[nodiscard]] Number young() const { return mu * (3 * lambda + 2 * mu) / (lambda + mu); }
  [[nodiscard]] Number poisson() const { return lambda / (2 * (lambda + mu)); }
  [[nodiscard]] Number bulk() const { return lambda + 2 * mu / 3; }
};

using Material = MaterialOf<double>;

// Calls `work` on each value that may vary within a region, with its fellow in another material.
template <class First, class Second, class Work>
void for_each_value(First& a, Second& b, const Work& work) {
  work(a.lambda, b.lambda);
  work(a.mu, b.mu);
  work(a.gc, b.gc);
  work(a.strength, b.strength);
  work(a.expansion, b.expansion);
  work(a.conductivity, b.conductivity);
  work(a.capacity, b.capacity);
}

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
  bool axisymmetric = false;
};

// As -plane spells it.
inline const char* plane_of(const ModelChoice& model) {
  if (model.axisymmetric) {
    return "axisymmetric";
  }
  return model.plane_stress ? "stress" : "strain";
}

}  // namespace cleave
