// Each rule on both sides of its thresholds.
#include <gtest/gtest.h>

#include "cleave/acceleration/auto_rules.hpp"

namespace cleave::auto_rules {
namespace {

Step with_max_norm(double max_norm) { return {.norm = 1, .dot = 1, .max_norm = max_norm}; }

// An increment that follows `unit`.
constexpr Step unit{.norm = 1, .dot = 0, .max_norm = 0};
Step following(double rate, double cosine, double max_norm = 1e-4) {
  return {.norm = rate, .dot = rate * cosine, .max_norm = max_norm};
}

TEST(AutoRules, ScalingRemovesTheUnitOfLength) {
  EXPECT_DOUBLE_EQ(displacement_scale(2e-6) * 2e-6, 0.03);
  EXPECT_DOUBLE_EQ(displacement_scale(500) * 500, 0.03);
  EXPECT_EQ(displacement_scale(0), 0);
}

TEST(AutoRules, AScaleStaysWithinAFactorOfTwo) {
  EXPECT_FALSE(needs_rescaling(2, 1));
  EXPECT_FALSE(needs_rescaling(0.5, 1));
  EXPECT_TRUE(needs_rescaling(2.01, 1));
  EXPECT_TRUE(needs_rescaling(0.49, 1));
  EXPECT_TRUE(needs_rescaling(1e-9, 0));
}

TEST(AutoRules, AStepAgainstTheIncrementAscends) {
  EXPECT_TRUE(is_ascent_direction(following(1, -1e-9)));
  EXPECT_FALSE(is_ascent_direction(following(1, 0)));
}

TEST(AutoRules, RecycledSecantsMustGiveAShortDescentStep) {
  EXPECT_FALSE(rejects_recycled_secants(with_max_norm(0.02)));
  EXPECT_TRUE(rejects_recycled_secants(with_max_norm(0.021)));
  EXPECT_TRUE(rejects_recycled_secants(following(1, -0.1)));
}

TEST(AutoRules, DampingEndsAtTheEdgeOfTheTrustRegion) {
  EXPECT_FALSE(trust_region_damping(with_max_norm(0.01), with_max_norm(0.05)));
  EXPECT_DOUBLE_EQ(trust_region_damping(with_max_norm(0.01), with_max_norm(0.17)).value(), 0.25);
  EXPECT_FALSE(trust_region_damping(with_max_norm(0.2), with_max_norm(0.19)));
  EXPECT_EQ(trust_region_damping(with_max_norm(0.2), with_max_norm(0.3)), 0);
}

TEST(AutoRules, StagnationIsThreeSweepsWithNoNewLeastIncrement) {
  StagnationTest test;
  for (const double norm : {4, 5, 6, 3, 9, 8}) {
    test.observe(norm);
    EXPECT_FALSE(test.holds()) << norm;
  }
  test.observe(3);
  EXPECT_TRUE(test.holds());
}

TEST(AutoRules, BrutalGrowthIsRelaxedLess) {
  EXPECT_EQ(over_relaxation_factor(with_max_norm(0.3)), 1.85);
  EXPECT_EQ(over_relaxation_factor(with_max_norm(0.31)), 1.6);
}

TEST(AutoRules, ArrestIsThreeFallsToUnderHalfOfThePeak) {
  const auto arrests = [](std::initializer_list<double> norms) {
    CrackArrestTest test;
    double last = 0;
    for (const double norm : norms) {
      test.observe(norm, last);
      last = norm;
    }
    return test.holds();
  };
  EXPECT_TRUE(arrests({10, 9, 8, 4.9}));
  EXPECT_FALSE(arrests({10, 9, 8, 5}));
  EXPECT_FALSE(arrests({10, 2, 1}));
  EXPECT_FALSE(arrests({10, 3, 2, 4, 3, 2}));
}

TEST(AutoRules, OscillationIsAReversalBetweenRelaxedSweeps) {
  EXPECT_TRUE(oscillates(following(2, -0.31), unit, 2));
  EXPECT_FALSE(oscillates(following(2, -0.29), unit, 2));
  EXPECT_FALSE(oscillates(following(2, -1), unit, 1));
  EXPECT_TRUE(oscillates(following(0, 1), unit, 2));
}

TEST(AutoRules, ExtrapolationIsBoundedByACountTheRateAndATrustRegion) {
  EXPECT_EQ(extrapolation_length(following(1, 1), unit, 3), 10);
  EXPECT_NEAR(extrapolation_length(following(0.9, 1), unit, 3).value(), 3, 1e-12);
  EXPECT_NEAR(extrapolation_length(following(1.1, 1), unit, 3).value(), 3, 1e-12);
  EXPECT_NEAR(extrapolation_length(following(1, 1, 0.006), unit, 3).value(), 5, 1e-12);
}

TEST(AutoRules, OnlySteadyStraightGrowthIsExtrapolated) {
  EXPECT_TRUE(extrapolation_length(following(1, 0.996), unit, 3));
  EXPECT_FALSE(extrapolation_length(following(1, 0.994), unit, 3));
  EXPECT_FALSE(extrapolation_length(following(1, 1), unit, 2));
  EXPECT_FALSE(extrapolation_length(following(0.69, 1), unit, 3));
  EXPECT_FALSE(extrapolation_length(following(1, 1, 0.031), unit, 3));
}

}  // namespace
}  // namespace cleave::auto_rules
