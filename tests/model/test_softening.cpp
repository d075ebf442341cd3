// The cohesive model's softening curves, from the exact solution for a bar with one band of damage.
#include <gtest/gtest.h>

#include <functional>
#include <map>
#include <numbers>

#include "cleave/model/damage.hpp"
#include "cleave/model/damage/czm.hpp"

namespace cleave {
namespace {

const Material mortar = with_value({.lambda = 6, .mu = 11, .gc = 1e-4, .ell = 5}, tensile_strength, 3e-3);

ModelChoice softening_choice(std::string_view softening) {
  return {.damage = "czm", .split = "none", .softening = std::string(softening)};
}

Law law_of(std::string_view softening, const Material& material = mortar) {
  Law law = make_law(material, softening_choice(softening), 3);
  law.kappa = 0;
  return law;
}

// In units of f_t and G_c / f_t.
struct Cohesion {
  double stress;
  double opening;
};

// With h = 1/g - 1 and φ = peak in the band's middle, the equation for φ has the first integral
//   ℓ² φ'² = w - h σ² c_w ℓ / (2 E G_c),
// and the opening is the integral of h σ / E across the band.
Cohesion cohesion_at(const Law& law, double peak) {
  const Material& material = law.material;
  const auto h = [&](double phi) { return 1 / degradation(law, phi).value - 1; };
  const double ratio = crack_function(law, peak).value / h(peak);
  const double stress =
      std::sqrt(2 * material.young() * material.gc * ratio / (law.shape.c_w * material.ell));
  constexpr int samples = 2000;
  constexpr double step = std::numbers::pi / 2 / samples;
  double integral = 0;
  for (int i = 0; i < samples; ++i) {
    // This substitution takes out the singularities at both ends.
    const double angle = (i + 0.5) * step;
    const double phi = peak * std::pow(std::sin(angle), 2);
    const double slope = std::sqrt(crack_function(law, phi).value - ratio * h(phi)) / material.ell;
    integral += h(phi) / slope * peak * std::sin(2 * angle) * step;
  }
  return {stress / material[tensile_strength],
          2 * integral * stress / material.young() * material[tensile_strength] / material.gc};
}

double cornelissen(double opening) {
  const double r = std::min(opening / 5.1361, 1.0);
  return (1 + 27 * r * r * r) * std::exp(-6.93 * r) - 28 * r * std::exp(-6.93);
}

TEST(Softening, ABarFollowsItsCurveFromTheStrengthAndTakesGcToBreak) {
  // The linear law is exact. The others are fitted at their ends only, and Wu's own integral for the opening
  // puts them up to 0.0026 and 0.0493 from their curves.
  const std::map<std::string_view, std::pair<std::function<double(double)>, double>> curves{
      {"linear", {[](double opening) { return 1 - opening / 2; }, 1e-5}},
      {"exponential", {[](double opening) { return std::exp(-opening); }, 0.003}},
      {"cornelissen", {cornelissen, 0.05}}};
  for (const SofteningLaw& softening : softening_laws()) {
    SCOPED_TRACE(softening.name);
    const Law law = law_of(softening.name);
    const auto& [curve, tolerance] = curves.at(softening.name);
    constexpr int samples = 500;
    Cohesion before{1, 0};
    double work = 0;
    for (int i = 1; i < samples; ++i) {
      const Cohesion now = cohesion_at(law, static_cast<double>(i) / samples);
      ASSERT_NEAR(now.stress, curve(now.opening), tolerance);
      work += (now.stress + before.stress) / 2 * (now.opening - before.opening);
      before = now;
    }
    EXPECT_NEAR(work, 1, 1e-3);
    const Cohesion first = cohesion_at(law, 1e-4);
    EXPECT_NEAR((1 - first.stress) / (1 - curve(first.opening)), 1, 1e-3);
  }
  EXPECT_NEAR(cohesion_at(law_of("cornelissen"), 0.99999).opening, 5.1361, 5e-3);
}

TEST(Softening, DerivativesMatchFiniteDifferences) {
  constexpr double step = 1e-8;
  for (const SofteningLaw& softening : softening_laws()) {
    const Law law = law_of(softening.name);
    for (const double phi : {0.0, 0.1, 0.5, 0.9, 0.999}) {
      const auto at = degradation(law, phi);
      const auto high = degradation(law, phi + step);
      const auto low = degradation(law, phi - step);
      EXPECT_NEAR((high.value - low.value) / (2 * step) / at.first, 1, 1e-6);
      EXPECT_NEAR((high.first - low.first) / (2 * step) / at.second, 1, 1e-6);
    }
    for (const double phi : {1.0, 1 + 1e-15}) {
      const auto broken = degradation(law, phi);
      EXPECT_NEAR(broken.value, 0, 1e-15);
      EXPECT_NEAR(broken.first, 0, 1e-15);
      EXPECT_GE(broken.second, 0);
    }
  }
}

TEST(Softening, ALengthIsRefusedJustWhenTheDegradationIsNotConvex) {
  for (const SofteningLaw& softening : softening_laws()) {
    for (int step = 0; step < 100; ++step) {
      Material material = mortar;
      material.ell = 50 * std::pow(1.02, step);
      const Law law = law_of(softening.name, material);
      bool convex = true;
      for (int i = 0; i <= 200; ++i) {
        convex = convex && degradation(law, i / 200.0).second >= 0;
      }
      EXPECT_NE(objection(law, softening_choice(softening.name)).has_value(), convex) << softening.name;
    }
  }
}

}  // namespace
}  // namespace cleave
