#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "cleave/stepping/adaptive_steps.hpp"
#include "cleave/stepping/fixed_steps.hpp"
#include "cleave/stepping/path_steps.hpp"

namespace cleave {
namespace {

Problem pulled(const LoadSettings& load) {
  Problem problem;
  problem.load = load;
  problem.conditions.emplace_back().name = "top";
  problem.conditions[0].displacement[1].emplace("t", "-bc_top_uy");
  return problem;
}

LoadCurve curve_for(const Problem& problem) {
  Bounds body;
  body.include(Point{0, 0, 0});
  body.include(Point{1, 1, 0});
  return {problem, {"top_fx", "top_fy", "top_fz", "top_ux", "top_uy", "top_uz"}, body};
}

StepValues with_force(double force) { return {0, 0, 0, 0, {0, force, 0, 0, 0, 0}}; }

std::optional<double> never(double /*from*/, double /*to*/) { return std::nullopt; }

LoadSettings uniform(int steps, double dt) {
  LoadSettings load;
  load.steps = steps;
  load.dt = dt;
  return load;
}

using Action = Decision::Action;

Action judge(Schedule& schedule, Verdict verdict, bool was_safe = false) {
  return schedule.judge({verdict, schedule.next().t, with_force(1), "", was_safe}).action;
}

LoadCurve follow_adaptively(const std::function<double(double)>& force) {
  Problem problem = pulled(uniform(100, 0.02));
  problem.load.adaptive = true;
  LoadCurve curve = curve_for(problem);
  AdaptiveSteps schedule(problem, curve, never);
  while (schedule.end() == RunEnd::not_yet) {
    const double t = schedule.next().t;
    const StepValues values = with_force(force(t));
    if (schedule.judge({Verdict::good, t, values}).action == Action::accept) {
      curve.add({curve.steps() + 1, t, 1, true, values});
    }
  }
  return curve;
}

TEST(Schedule, UniformStepsStayOnTheMultiplesOfDt) {
  const Problem problem = pulled(uniform(100000, 0.1));
  FixedSteps schedule(problem);
  for (int n = 1; n <= problem.load.steps; ++n) {
    ASSERT_EQ(schedule.end(), RunEnd::not_yet);
    ASSERT_EQ(schedule.next().t, n * 0.1);
    ASSERT_EQ(judge(schedule, Verdict::good), Action::accept);
  }
  EXPECT_EQ(schedule.end(), RunEnd::final_load);
}

TEST(Schedule, CutStepsGrowAgainAndReturnToTheGrid) {
  Problem problem = pulled(uniform(3, 1));
  problem.staggered.on_failure = OnFailure::cut;
  FixedSteps schedule(problem);
  for (int i = 0; i < 3; ++i) {
    ASSERT_EQ(judge(schedule, Verdict::unfinished), Action::try_safely);
    ASSERT_EQ(judge(schedule, Verdict::unfinished, true), Action::try_again);
  }
  for (const double t : {0.125, 0.375, 0.875, 1.0, 2.0}) {
    EXPECT_EQ(schedule.next().t, t);
    EXPECT_EQ(judge(schedule, Verdict::good), Action::accept);
  }
  for (int cuts = 0; cuts < 10; ++cuts) {
    ASSERT_EQ(judge(schedule, Verdict::unfinished, true), Action::try_again);
  }
  EXPECT_EQ(judge(schedule, Verdict::unfinished, true), Action::give_up);
}

TEST(Schedule, ARestartWithAnotherDtGoesOnFromTheSameTime) {
  const Problem before = pulled(uniform(9, 1));
  const Problem after = pulled(uniform(5, 4));
  for (const double t : {8, 9}) {
    State state{t, {}};
    FixedSteps(before).save(state.fields);
    FixedSteps schedule(after);
    schedule.load(state);
    EXPECT_EQ(schedule.next().t, 12);
  }
}

TEST(Schedule, APathLeadsInAndGivesUpAfterFourHalvings) {
  Problem problem = pulled(uniform(9, 1));
  problem.load.control = LoadControl{"", {}, 2.0};
  const LoadCurve curve = curve_for(problem);
  PathSteps schedule(problem, curve, 1);
  EXPECT_DOUBLE_EQ(schedule.next().path->rise, 0.02);
  EXPECT_EQ(judge(schedule, Verdict::good), Action::lead_in);
  EXPECT_EQ(judge(schedule, Verdict::abandoned), Action::try_safely);
  for (const double rise : {1.98, 0.99, 0.495, 0.2475}) {
    EXPECT_DOUBLE_EQ(schedule.next().path->rise, rise);
    EXPECT_EQ(judge(schedule, Verdict::broken_down), Action::try_again);
  }
  EXPECT_EQ(judge(schedule, Verdict::broken_down), Action::give_up);
}

// Uniform steps are sure of 0.5 % only if there are 200 of them before the break.
TEST(Schedule, FindsASuddenPeakWhereverItIs) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 500; ++trial) {
    const double at = std::uniform_real_distribution(0.2, 1.9)(random);
    const double softening = std::uniform_real_distribution(0.0, 0.25)(random);
    const double left = std::uniform_real_distribution(0.0, 0.45)(random);
    const auto intact = [&](double t) { return -t * (1 - softening * t * t / (at * at)); };
    const LoadCurve curve =
        follow_adaptively([&](double t) { return t < at ? intact(t) : left * intact(at); });
    ASSERT_NEAR(curve.main_peak()->force / intact(at), 1, 0.005) << at << ' ' << softening;
    ASSERT_LE(curve.steps(), 40);
  }
}

// The uniform AT2 bar: ε / (1 + ε²/3)², which peaks at ε = 1 with 9/16.
TEST(Schedule, FindsASmoothPeakWhereverItIs) {
  for (int percent = 20; percent < 190; ++percent) {
    const LoadCurve curve = follow_adaptively([&](double t) {
      const double strain = t / (0.01 * percent);
      return strain / std::pow(1 + strain * strain / 3, 2);
    });
    ASSERT_NEAR(curve.main_peak()->force / (9.0 / 16), 1, 0.005) << percent;
    ASSERT_LE(curve.steps(), 30);
  }
}

// The load rises as a power of the dissipation, and falls steeply from a sharp peak.
TEST(Schedule, APathEndsAStepOnItsPeakWhereverThatIs) {
  std::mt19937 random(1);
  Problem problem = pulled(uniform(30, 1));
  problem.load.control = LoadControl{};
  for (int trial = 0; trial < 500; ++trial) {
    const double at = std::uniform_real_distribution(2.0, 300.0)(random);
    const double power = std::uniform_real_distribution(0.05, 0.3)(random);
    const double fall = std::uniform_real_distribution(0.05, 0.6)(random);
    LoadCurve curve = curve_for(problem);
    PathSteps schedule(problem, curve, 1);
    for (double reached = 0; reached < 2 * at && schedule.end() == RunEnd::not_yet;) {
      const double energy = reached + schedule.next().path->rise;
      const double t = std::pow(energy / at, energy < at ? power : -fall);
      const StepValues values{1e5 * t * t, energy, 0, 0, {0, t, 0, 0, t, 0}};
      const Action action = schedule.judge({Verdict::good, t, values}).action;
      reached = action == Action::try_again ? reached : energy;
      if (action == Action::accept) {
        curve.add({curve.steps() + 1, t, 1, true, values});
      }
    }
    ASSERT_NEAR(curve.main_peak()->force, 1, 0.008) << at << ' ' << power << ' ' << fall;
    ASSERT_LE(curve.main_peak()->step, 14);
  }
}

TEST(LoadCurve, AForceHasFallenOnlyAfterARealPeak) {
  Problem problem = pulled(uniform(9, 1));
  problem.load.stop_force = "top_fx";
  problem.load.stop_fraction = 0.5;
  LoadCurve curve = curve_for(problem);
  int step = 0;
  for (const auto& [force, fallen] :
       {std::pair{1e-16, false}, {0.0, false}, {-4.0, false}, {-2.1, false}, {-1.9, true}}) {
    ++step;
    curve.add({step, 1.0 * step, 1, true, {0, 0, 0, 0, {force, 1, 0, 0, 0, 0}}});
    EXPECT_EQ(curve.load().has_fallen(), fallen) << step;
  }
  EXPECT_EQ(curve.main_peak()->force, -4);
}

}  // namespace
}  // namespace cleave
