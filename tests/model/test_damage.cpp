#include <gtest/gtest.h>

#include <numbers>

#include "cleave/model/damage.hpp"
#include "cleave/model/damage/czm.hpp"

namespace cleave {
namespace {

const Material concrete = with_value({.lambda = 6, .mu = 11, .gc = 1e-4, .ell = 5}, tensile_strength, 3e-3);

ModelChoice choice_of(std::string_view damage, std::string_view split = "none") {
  return {.damage = std::string(damage), .split = std::string(split), .kappa = 0};
}

TEST(Damage, DerivativesMatchFiniteDifferences) {
  constexpr double step = 1e-7;
  for (const DamageModel& model : damage_models()) {
    const Law law = make_law(concrete, choice_of(model.name), 3);
    for (const auto function : {degradation<double, double>, crack_function<double, double>}) {
      for (const double phi : {0.0, 0.1, 0.5, 0.9, 1.0}) {
        const auto at = function(law, phi);
        const auto high = function(law, phi + step);
        const auto low = function(law, phi - step);
        EXPECT_NEAR(at.first, (high.value - low.value) / (2 * step), 1e-6 * (1 + std::abs(at.first)));
        EXPECT_NEAR(at.second, (high.first - low.first) / (2 * step), 1e-6 * (1 + std::abs(at.second)));
      }
    }
  }
}

TEST(Damage, EachCrackDensityIntegratesToOne) {
  constexpr int samples = 100000;
  for (const DamageModel& model : damage_models()) {
    const Law law = make_law(concrete, choice_of(model.name), 3);
    double integral = 0;
    for (int i = 0; i < samples; ++i) {
      integral += std::sqrt(crack_function(law, (i + 0.5) / samples).value) / samples;
    }
    EXPECT_NEAR(4 * integral, law.shape.c_w, 1e-6) << model.name;
  }
}

TEST(Damage, ImpliedStrengthsMatchTheirClosedForms) {
  const double scale = std::sqrt(concrete.young() * concrete.gc / concrete.ell);
  EXPECT_NEAR(implied_strength(concrete, choice_of("at2"), 3) / scale, std::sqrt(27.0 / 256), 1e-6);
  EXPECT_NEAR(implied_strength(concrete, choice_of("at1"), 3) / scale, std::sqrt(3.0 / 8), 1e-6);
  for (const Split& split : splits()) {
    EXPECT_NEAR(implied_strength(concrete, choice_of("czm", split.name), 2), concrete[tensile_strength],
                1e-9);
    for (const int dimension : {2, 3}) {
      ModelChoice choice = choice_of("at1", split.name);
      choice.driving_force = DrivingForce::rankine;
      EXPECT_NEAR(implied_strength(concrete, choice, dimension) / scale, std::sqrt(3.0 / 8), 1e-6);
      choice.damage = "czm";
      for (const SofteningLaw& softening : softening_laws()) {
        choice.softening = softening.name;
        EXPECT_NEAR(implied_strength(concrete, choice, dimension), concrete[tensile_strength], 1e-9);
      }
    }
  }
  EXPECT_NEAR(make_law(concrete, choice_of("czm"), 3).shape.slope,
              4 / std::numbers::pi * std::pow(scale / concrete[tensile_strength], 2), 1e-9);
}

TEST(Damage, SenselessCombinationsAreRefused) {
  const auto is_refused = [](const Material& material, const ModelChoice& choice) {
    return objection(make_law(material, choice, 2), choice).has_value();
  };
  EXPECT_FALSE(is_refused(concrete, choice_of("czm", "spectral")));
  Material wide = concrete;
  wide.ell = 500;
  EXPECT_TRUE(is_refused(wide, choice_of("czm")));
  Material auxetic = concrete;
  auxetic.lambda = -2;
  EXPECT_TRUE(is_refused(auxetic, choice_of("at2", "spectral")));
  EXPECT_FALSE(is_refused(auxetic, choice_of("at2", "voldev")));
  EXPECT_FALSE(is_refused(auxetic, choice_of("at2", "hybrid")));
}

}  // namespace
}  // namespace cleave
