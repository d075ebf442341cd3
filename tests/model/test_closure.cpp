#include <gtest/gtest.h>

#include "cleave/model/closure.hpp"

namespace cleave {
namespace {

TEST(Closure, CompressionLeavesNoSlackAndShearDoes) {
  EXPECT_LT(slack_of({-1, 0, 0, 0, 0, 0}), 0);
  EXPECT_LT(slack_of({-1, -1, -1, 0, 0, 0}), 0);
  EXPECT_GT(slack_of({-0.1, 0, 0, 1, 0, 0}), 0);
  EXPECT_GT(slack_of({1, 0, 0, 0, 0, 0}), 0);
  EXPECT_EQ(slack_of({}), 0);
}

TEST(Closure, APointShutsWithoutSlackAndOpensOnlyUnderTension) {
  EXPECT_EQ(next_closure(0.0, -1.0, 1.0), 0);
  EXPECT_EQ(next_closure(0.0, 1.0, -1.0), 0);
  const double shut = next_closure(0.0, -1.0, -1.0);
  EXPECT_GT(shut, 0);
  EXPECT_EQ(next_closure(shut, -1.0, 1.0), shut);
  EXPECT_LT(next_closure(shut, 1.0, 1.0), 0);
}

TEST(Closure, APointThatKeepsChangingEndsOpen) {
  double closure = 0;
  for (int review = 0; review < 20; ++review) {
    const double trace = closure > 0 ? 1 : -1;
    closure = next_closure(closure, trace, trace);
  }
  EXPECT_LT(closure, 0);
  EXPECT_EQ(next_closure(closure, -1.0, -1.0), closure);
}

}  // namespace
}  // namespace cleave
