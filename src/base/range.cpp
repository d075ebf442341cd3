#include "cleave/base/range.hpp"

#include <cmath>

#include "cleave/base/words.hpp"

namespace cleave {

bool Range::holds(double value) const {
  return (with_low ? value >= low : value > low) && (with_high ? value <= high : value < high);
}

std::string Range::text() const {
  if (with_low && with_high) {
    return "from " + to_text(low) + " to " + to_text(high);
  }
  Words parts;
  if (std::isfinite(low)) {
    parts.push_back((with_low ? "at least " : "above ") + to_text(low));
  }
  if (std::isfinite(high)) {
    parts.push_back((with_high ? "at most " : "below ") + to_text(high));
  }
  return join(parts, " and ");
}

}  // namespace cleave
