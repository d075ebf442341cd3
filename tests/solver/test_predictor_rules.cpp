#include <gtest/gtest.h>

#include <cmath>

#include "cleave/solver/predictor_rules.hpp"

namespace cleave::predictor_rules {
namespace {

using Values = std::vector<double>;

// Prescribed displacements of norm t, at t = 1, ..., count.
Extrapolation ramp(std::size_t count) {
  Extrapolation loads(5);
  for (std::size_t t = 1; t <= count; ++t) {
    loads.add(static_cast<double>(t), LoadNorms{static_cast<double>(t), 0});
  }
  return loads;
}

// The order for the step after these values of φ under the ramp, if the load then changes by `load_step`.
int order_after(const Values& history, double load_step = 1) {
  Extrapolation fields(5);
  double t = 0;
  for (const double phi : history) {
    fields.add(++t, Values{phi});
  }
  return truncation_order(fields, ramp(history.size()), t + 1, {t + load_step, 0},
                          [](std::span<const double> x) { return std::abs(x[0]); });
}

TEST(PredictorRules, ALoadIsSmoothIfForeseenToAQuarterOfItsChange) {
  // The line foresees a step of 1, and |1 - s| ≤ s / 4 for 0.8 ≤ s ≤ 4 / 3.
  const auto smooth = [](double step) { return load_is_smooth(ramp(3), 1, 4, {3 + step, 0}); };
  EXPECT_TRUE(smooth(0.81));
  EXPECT_TRUE(smooth(1.33));
  EXPECT_FALSE(smooth(0.79));
  EXPECT_FALSE(smooth(1.34));
  EXPECT_FALSE(load_is_smooth(ramp(3), 1, 4, {4, 1}));  // a force sets in
}

TEST(PredictorRules, AHeldLoadIsSmoothDespiteRoundOff) {
  Extrapolation loads(5);
  loads.add(1, LoadNorms{1, 0});
  loads.add(2, LoadNorms{1, 0});
  EXPECT_TRUE(load_is_smooth(loads, 1, 3, {1 + 1e-12, 0}));
}

// At equal steps the term of order k is the backward difference of that order.
TEST(PredictorRules, TheSeriesEndsBeforeItsSmallestTerm) {
  EXPECT_EQ(order_after({7}), 0);
  EXPECT_EQ(order_after({1, 2}), 0);               // no term is left to judge order 1 by
  EXPECT_EQ(order_after({1, 2, 3}), 1);            // terms 1, 0
  EXPECT_EQ(order_after({9, 16, 25, 36}), 2);      // 11, 2, 0
  EXPECT_EQ(order_after({1, 8, 27, 64, 125}), 3);  // 61, 24, 6, 0
  EXPECT_EQ(order_after({0, 0, 10, 21}), 1);       // 11, 1, 9
}

TEST(PredictorRules, JerkyGrowthIsNotExtrapolated) {
  EXPECT_EQ(order_after({0, 71, 171}), 1);  // 100, 29
  EXPECT_EQ(order_after({0, 69, 169}), 0);  // 100, 31
}

TEST(PredictorRules, NothingIsExtrapolatedPastATurnOfTheLoad) {
  EXPECT_EQ(order_after({1, 2, 3}, -1), 0);
  EXPECT_EQ(order_after({1, 2, 3}, 0), 0);
}

TEST(PredictorRules, TheTrustRegionBoundsOnlyTheRiseOfThePhaseField) {
  const Values last{0.5, 0.5};
  EXPECT_FALSE(leaves_trust_region(largest_rise(Values{0.1, 0.519}, last)));
  EXPECT_TRUE(leaves_trust_region(largest_rise(Values{0.521, 0.5}, last)));
}

TEST(PredictorRules, OneKindOfLoadScalesTheDisplacement) {
  EXPECT_EQ(proportional_load_ratio({6, 4}, {}), 1.5);
  EXPECT_EQ(proportional_load_ratio({}, {-2, 4}), -0.5);
  EXPECT_EQ(proportional_load_ratio({10, 1}, {}), 10);
}

TEST(PredictorRules, OtherLoadsLeaveTheDisplacementAsItIs) {
  EXPECT_EQ(proportional_load_ratio({6, 4}, {6, 4}), 1);
  EXPECT_EQ(proportional_load_ratio({}, {}), 1);
  EXPECT_EQ(proportional_load_ratio({-10.1, 1}, {}), 1);
}

}  // namespace
}  // namespace cleave::predictor_rules
