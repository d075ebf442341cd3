#include <gtest/gtest.h>

#include "cleave/acceleration/extrapolation.hpp"

namespace cleave {
namespace {

using Values = std::vector<double>;

TEST(Extrapolation, IsExactForAPolynomialAtUnevenTimes) {
  const auto cubic = [](double t) { return Values{t * t * t - 2 * t, 4 - t}; };
  Extrapolation series(4);
  for (const double t : {-3.0, 0.0, 0.5, 2.0, 2.25, 4.0}) {
    series.add(t, cubic(t));
  }
  Values values(2);
  series.evaluate(3, 5, values);
  EXPECT_NEAR(values[0], 115, 1e-11);
  EXPECT_NEAR(values[1], -1, 1e-12);
}

TEST(Extrapolation, TheFirstTermLeftOutIsTheErrorForAPolynomialOfThatDegree) {
  Extrapolation series(3);
  for (const double t : {0.0, 1.0, 2.0, 4.0}) {
    series.add(t, Values{t * t});
  }
  EXPECT_EQ(series.points(), 3);
  Values line(1);
  series.evaluate(1, 5, line);
  EXPECT_DOUBLE_EQ(line[0], 22);  // through (2, 4) and (4, 16)
  EXPECT_DOUBLE_EQ(series.weight(2, 5) * series.difference(2)[0], 25 - 22);
}

}  // namespace
}  // namespace cleave
