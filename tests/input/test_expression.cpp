#include <cmath>
#include <numbers>

#include "cleave/problem/expression.hpp"
#include "scratch.hpp"

namespace cleave {
namespace {

TEST(Expression, FollowsOrdinaryMathematics) {
  const std::vector<std::pair<std::string, double>> cases{
      {"1.5e-3", 1.5e-3},
      {"-t*0.01", -0.04},
      {"x + 10*y + 100*z", 321},
      {"-y^2", -4},
      {"-2^2", -4},
      {"y^z^2", 512},
      {"y^-1", 0.5},
      {"t*-2", -8},
      {"1/2*t", 2},
      {"t - 2*t", -4},
      {"(1 - t)/2 - (t + 2)*3", -19.5},
      {"1 - t - x", -4},
      {"pi", std::numbers::pi},
      {"cos (pi*x)", -1},
      {"log(exp(t)) + log10(100)", 6},
      {"x < y && y <= 2", 1},
      {"x > y || z != 3", 0},
      {"(x < y) == (y < z)", 1},
      {"x == 1 ? t : -t", 4},
      {"t < 1 ? 0 : t < 5 ? 7 : 9", 7},
      {"min(t,1) + max(0,1-t) + max(1, 2, t)", 5},
      {"mod(-t, 3) + floor(2.5) + sign(-t) + pow(2,3)", 11},
      {"\u2212t\u00A0*\t2", -8},
  };
  for (const auto& [text, value] : cases) {
    EXPECT_DOUBLE_EQ(Expression(text, "-f")({1, 2, 3}, 4), value) << text;
  }
}

TEST(Expression, KnowsWhatItDependsOn) {
  EXPECT_FALSE(Expression("2*pi", "-f").uses_time());
  EXPECT_FALSE(Expression("exp(t)", "-f").uses_position());
  EXPECT_TRUE(Expression("exp(t)", "-f").uses_time());
  EXPECT_TRUE(Expression("z", "-f").uses_position());
}

TEST(Expression, DoesNotKeepAStaleValue) {
  const Expression formula("1/t", "-f");
  EXPECT_EQ(formula({}, 2), 0.5);
  for (int attempt = 0; attempt < 2; ++attempt) {
    EXPECT_TRUE(mentions(refusal([&] { formula({}, 0); }), "-f: '1/t' is not finite at t = 0"));
  }
  EXPECT_EQ(formula({}, 2), 0.5);
  EXPECT_EQ(formula({}, 4), 0.25);
}

TEST(Expression, ExplainsWhatItWouldMisread) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"x = 1", "single ="},
      {"0,5*t", "decimal point"},
      {"t*(0,5)", "decimal point"},
      {"max(0,5,t)", "decimal comma"},
      {"sin(0,5)", "decimal point"},
      {"0 < x < 1", "chained"},
      {"x > 0 and y > 0", "&&"},
      {"x > 0 & y > 0", "&&"},
      {"t**2", "^"},
      {"2t", "2*t"},
      {"0.01 mm", "no units"},
      {"5%", "unexpected character"},
      {"T", "lower case"},
      {"sine(t)", "Did you mean sin"},
      {"f(t)", "-tables"},
      {"sin", "needs an argument"},
      {"(t + 1", "parenthesis"},
      {"t +", "ends too early"},
      {"t ? 1", "else"},
      {"nan", "not a finite number"},
      {"1e999*t", "finite"},
      {"1/0", "not finite"},
      {"max(1, sqrt(-1))", "not finite"},
      {"sqrt(x - 2)", "not finite at (x, y, z) = (1, 2, 3)"},
      {std::string(10001, 't'), "limit of 10000"},
  };
  for (const auto& example : cases) {
    const std::string message = refusal([&] { Expression(example.first, "a:1: -f")({1, 2, 3}, 4); });
    EXPECT_TRUE(message.starts_with("a:1: -f: ")) << message;
    EXPECT_TRUE(mentions(message, example.second));
  }
}

TEST(Expression, TakesDeepNestingUpToTheLimit) {
  EXPECT_EQ(Expression(std::string(4999, '(') + "t" + std::string(4999, ')'), "-f")({}, 3), 3);
}

}  // namespace
}  // namespace cleave
