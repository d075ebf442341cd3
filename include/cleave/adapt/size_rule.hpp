// The largest cell that can carry the damage and the energy in it. Pointwise, like a law.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "cleave/model/damage.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {

// No cell of this size or less is cut for its own sake. A cut takes off about 30 % in 2D and 20 % in 3D, so
// that the sizes in the crack scatter about h.
inline double finest_for(double h, int dimension) { return h * (dimension == 2 ? 1.15 : 1.1); }

class SizeRule {
 public:
  // The law must outlive this.
  SizeRule(const RefineSettings& refine, const Law& law, int dimension)
      : law_(law), h_(refine.h_in(law.material)), finest_(finest_for(h_, dimension)) {}

  [[nodiscard]] bool can_break() const { return !law_.material.unbreakable; }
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
  const Law& law_;
  double h_;
  double finest_;
};

inline double finest_size(const Problem& problem, int dimension) {
  const Material sharpest = std::ranges::min(materials_of(problem), {}, &Material::ell);
  return finest_for(problem.refine.value_or(RefineSettings{}).h_in(sharpest), dimension);
}

}  // namespace cleave
