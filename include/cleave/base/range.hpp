// The interval in which a number that the user gives must lie.
#pragma once

#include <limits>
#include <string>

namespace cleave {

struct Range {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
  bool with_low = false;  // whether the ends belong to the interval
  bool with_high = false;

  [[nodiscard]] bool holds(double value) const;

  // Returns words such as "above 0 and below 2", or an empty text if any number is allowed.
  [[nodiscard]] std::string text() const;
};

inline constexpr Range positive{.low = 0};

}  // namespace cleave
