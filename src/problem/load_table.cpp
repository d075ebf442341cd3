#include "cleave/problem/load_table.hpp"

#include <algorithm>
#include <cmath>

#include "cleave/base/words.hpp"

namespace cleave {

bool LoadTable::covers(double t) const {
  const double slack = 1e-9 * (times_.back() - times_.front());
  return t >= times_.front() - slack && t <= times_.back() + slack;
}

std::string LoadTable::extent() const {
  return "the table " + file_ + " goes from " + to_text(times_.front()) + " to " + to_text(times_.back());
}

double LoadTable::operator()(double t) const {
  const std::size_t right = std::lower_bound(times_.begin() + 1, times_.end() - 1, t) - times_.begin();
  const double share = (t - times_[right - 1]) / (times_[right] - times_[right - 1]);
  return std::lerp(values_[right - 1], values_[right], std::clamp(share, 0.0, 1.0));
}

}  // namespace cleave
