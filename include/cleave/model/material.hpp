// The user's description of a material and of the model that it follows.
#pragma once

#include <array>
#include <string>

#include "cleave/model/parameter.hpp"

namespace cleave {

// `Number` is a double, or Lanes for four cells side by side. Only the code in model/ reads λ and μ. All
// other code asks the functions of stiffness.hpp.
template <class Number>
struct MaterialOf {
  Number lambda = 0;
  Number mu = 0;
  Number gc = 0;
  double ell = 0;
  bool unbreakable = false;
  std::array<Number, parameter_slots> slots{};  // the parameters that laws and couplings declare

  [[nodiscard]] const Number& operator[](const Parameter& declared) const { return slots[declared.slot]; }
  [[nodiscard]] Number& operator[](const Parameter& declared) { return slots[declared.slot]; }

  [[nodiscard]] Number young() const { return mu * (3 * lambda + 2 * mu) / (lambda + mu); }
  [[nodiscard]] Number poisson() const { return lambda / (2 * (lambda + mu)); }
  [[nodiscard]] Number bulk() const { return lambda + 2 * mu / 3; }
};

using Material = MaterialOf<double>;

// Every law has these two parameters.
inline const Parameter fracture_toughness{.name = "gc",
                                          .symbol = "GC",
                                          .help = "toughness: energy per crack area",
                                          .range = positive,
                                          .fallback = "(required)",
                                          .member = &Material::gc};
inline const Parameter regularisation_length{.name = "ell",
                                             .symbol = "ELL",
                                             .help = "regularisation length",
                                             .range = positive,
                                             .fallback = "(required)",
                                             .may_vary = false,
                                             .member = &Material::ell};

// Returns the value of a parameter that a material stores, whether in a member or in a slot.
inline double value_of(const Material& material, const Parameter& parameter) {
  return parameter.member != nullptr ? material.*parameter.member : material[parameter];
}

// Returns the material with that parameter set to the value.
inline Material with_value(Material material, const Parameter& parameter, double value) {
  (parameter.member != nullptr ? material.*parameter.member : material[parameter]) = value;
  return material;
}

// Calls `work` on each value that may vary within a region, together with the same value of another material.
template <class First, class Second, class Work>
void for_each_value(First& a, Second& b, const Work& work) {
  work(a.lambda, b.lambda);
  work(a.mu, b.mu);
  work(a.gc, b.gc);
  for (int slot = 0; slot < parameter_slots; ++slot) {
    work(a.slots[slot], b.slots[slot]);
  }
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

// Returns the value of the option -plane that gives this model.
inline const char* plane_of(const ModelChoice& model) {
  if (model.axisymmetric) {
    return "axisymmetric";
  }
  return model.plane_stress ? "stress" : "strain";
}

}  // namespace cleave
