// The rules at work, on one displacement that stays and one value of φ. There Anderson mixing is the secant
// method, and lands on the fixed point of a linear map.
#include <gtest/gtest.h>

#include <array>

#include "cleave/acceleration/auto_scheme.hpp"

namespace cleave {
namespace {

class AutoSchemeOnALine : public testing::Test {
 protected:
  void SetUp() override { scheme.begin_step(); }

  // A sweep that adds this to φ. Returns the step that the scheme makes of it.
  double sweep(double increment) {
    const std::array before{1.0, phi};
    std::array after{1.0, phi + increment};
    scheme.improve(before, after);
    phi = after[1];
    return phi - before[1];
  }

  // Growing increments put the fixed point behind.
  void start_running() {
    sweep(0.001);
    sweep(0.002);
    ASSERT_EQ(scheme.mode(), "relaxation");
  }

  AutoScheme scheme{PETSC_COMM_SELF, 2, 1};
  double phi = 0;
};

constexpr double round_off = 1e-12;

TEST_F(AutoSchemeOnALine, MixesToAStableFixedPoint) {
  sweep(0.01);
  sweep(0.005);
  EXPECT_NEAR(phi, 0.02, round_off);
  EXPECT_EQ(scheme.mode(), "anderson");
  EXPECT_EQ(scheme.omega(), 1);
}

TEST_F(AutoSchemeOnALine, StopsAtTheTrustRegionShortOfAFarFixedPoint) {
  sweep(0.01);
  EXPECT_NEAR(sweep(0.0099), 0.05, round_off);
}

TEST_F(AutoSchemeOnALine, LeavesAnUnstableFixedPointByRelaxation) {
  sweep(0.001);
  EXPECT_NEAR(sweep(0.002), 0.002, round_off);
  EXPECT_EQ(scheme.omega(), 1.85);
  sweep(0.4);
  EXPECT_EQ(scheme.omega(), 1.6);
}

TEST_F(AutoSchemeOnALine, RelaxesWhenMixingStagnates) {
  for (const double increment : {0.001, -0.002, 0.003}) {
    sweep(increment);
    EXPECT_EQ(scheme.mode(), "anderson");
  }
  sweep(-0.004);
  EXPECT_EQ(scheme.mode(), "relaxation");
}

TEST_F(AutoSchemeOnALine, RecyclesSecantsForShortStepsOnly) {
  sweep(0.01);
  sweep(0.005);
  scheme.begin_step();
  EXPECT_NEAR(sweep(0.004), 0.008, round_off);
  scheme.begin_step();
  EXPECT_NEAR(sweep(0.015), 0.015, round_off);
  scheme.begin_step();
  EXPECT_NEAR(sweep(0.004), 0.004, round_off);
}

TEST_F(AutoSchemeOnALine, ExtrapolatesSteadyGrowthInEveryOtherSweep) {
  start_running();
  for (const double sweeps_taken : {1, 1, 11, 1, 11}) {
    EXPECT_NEAR(sweep(0.002), sweeps_taken * 0.002, round_off);
  }
}

TEST_F(AutoSchemeOnALine, MixesAgainWhenTheCrackArrests) {
  start_running();
  for (const double increment : {0.1, 0.06, 0.04}) {
    sweep(increment);
    EXPECT_EQ(scheme.mode(), "relaxation");
  }
  sweep(0.03);
  EXPECT_EQ(scheme.mode(), "anderson");
}

TEST_F(AutoSchemeOnALine, MixesAgainWhenRelaxationOscillates) {
  start_running();
  sweep(0.01);
  sweep(-0.01);
  EXPECT_EQ(scheme.mode(), "anderson");
}

}  // namespace
}  // namespace cleave
