#include <gtest/gtest.h>

#include "cleave/adapt/crack_forecast.hpp"

namespace cleave {
namespace {

// Points of a crack along the x axis.
std::vector<Point> crack(int from, int to) {
  std::vector<Point> points;
  for (int x = 4 * from; x <= 4 * to; ++x) {
    points.push_back({x / 4.0, 0, 0});
  }
  return points;
}

TEST(CrackForecast, ExpectsOnlyTheTipThatMovedToGoOn) {
  CrackForecast forecast(PETSC_COMM_WORLD, 1);
  forecast.update(crack(0, 10), 2);
  EXPECT_GT(forecast.distance_to({11, 0, 0}), 1e9);
  forecast.update(crack(0, 14), 2);
  EXPECT_LE(forecast.distance_to({21, 0, 0}), 0);
  EXPECT_NEAR(forecast.distance_to({18, 3, 0}), 3, 0.5);
  EXPECT_NEAR(forecast.distance_to({30, 0, 0}), 8, 1);
  EXPECT_GT(forecast.distance_to({-2, 0, 0}), 10);
}

TEST(CrackForecast, FollowsBothTipsAndForgetsThemAtRest) {
  CrackForecast forecast(PETSC_COMM_WORLD, 1);
  forecast.update(crack(0, 10), 2);
  forecast.update(crack(-3, 13), 2);
  EXPECT_LE(forecast.distance_to({17, 0, 0}), 0);
  EXPECT_LE(forecast.distance_to({-7, 0, 0}), 0);
  forecast.update(crack(-3, 13), 2);
  EXPECT_GT(forecast.distance_to({17, 0, 0}), 1e9);
}

}  // namespace
}  // namespace cleave
