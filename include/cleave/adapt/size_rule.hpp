// The largest cell that can carry the damage and the energy in it. Pointwise, like a law.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "cleave/model/damage.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {

class SizeRule {
 public:
  SizeRule(const Problem& problem, const Material& material, int dimension)
      : law_(make_law(material, problem.model, dimension)),
        h_(problem.refine.value_or(RefineSettings{}).h_in(material)),
        finest_(h_ * (dimension == 2 ? 1.15 : 1.1)) {}

  [[nodiscard]] const Law& law() const { return law_; }
  [[nodiscard]] bool can_break() const { return !law_.material.unbreakable; }

  // No cell of this size or less is cut for its own sake. A cut takes off about 30 % in 2D and 20 % in 3D,
  // so that the sizes in the crack scatter about h.
  [[nodiscard]] double finest() const { return finest_; }

  // φ, or for a law that loses its stiffness sooner, the φ at which (1 - φ)² would have lost as much.
  [[nodiscard]] double damage(double phi) const {
    return law_.shape.is_quadratic() ? phi : std::max(phi, 1 - std::sqrt(degradation(law_, phi).value));
  }

  // h in the crack's core, and larger the less damage there is.
  [[nodiscard]] double for_crack(double damage) const {
    constexpr double core = 0.5;
    return h_ * core * core / (damage * damage);
  }

  // Linear cells miss the profile's energy by (size · damage / ℓ)², which is to stay well below the
  // core's h / ℓ.
  [[nodiscard]] double for_profile(double damage) const {
    constexpr double share = 0.16;
    return std::min(for_crack(damage), std::sqrt(share * h_ * law_.material.ell) / damage);
  }

  // At this distance from a crack that is yet to come, whose profile will be exp(-distance / ℓ).
  [[nodiscard]] double beside_crack(double distance) const {
    constexpr double reach = 4;  // in ℓ; the damage is under 2 % there
    const double in_ell = std::max(distance, 0.0) / law_.material.ell;
    return in_ell < reach ? for_profile(std::exp(-in_ell)) : std::numeric_limits<double>::infinity();
  }

  // A cell hides a crack tip once the energy Ψ⁺ across it is a part of G_c. And a model with a threshold Ψ_t
  // has no damage to go by until Ψ⁺ reaches that. By then the cells must resolve Irwin's length G_c / 2Ψ_t,
  // and be narrower than the crack.
  [[nodiscard]] double for_energy(double energy) const {
    constexpr double part_of_gc = 0.08;
    const Material& material = law_.material;
    const double for_tip = part_of_gc * material.gc / energy;
    if (law_.shape.xi == 0) {
      return for_tip;
    }
    const double threshold = law_.shape.xi * material.gc / (law_.shape.c_w * material.ell * law_.shape.slope);
    const double share = std::min(energy / threshold, 1.0);
    const double irwin_length = material.gc / (2 * threshold);
    const double at_threshold = std::clamp(irwin_length / 10, material.ell / 2, 2 * material.ell);
    // A part can peak at little damage, so the last way to the threshold is steeper.
    const double finest = std::max(irwin_length / 20, h_);
    return std::min(for_tip, std::min(at_threshold, finest / (share * share)) / (share * share));
  }

 private:
  Law law_;
  double h_;
  double finest_;
};

// For each of materials_of(problem).
inline std::vector<SizeRule> size_rules(const Problem& problem, int dimension) {
  std::vector<SizeRule> rules;
  for (const Material& material : materials_of(problem)) {
    rules.emplace_back(problem, material, dimension);
  }
  return rules;
}

inline double finest_size(const Problem& problem, int dimension) {
  return std::ranges::min(size_rules(problem, dimension), {}, &SizeRule::finest).finest();
}

}  // namespace cleave
