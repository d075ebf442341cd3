#include "cleave/stepping/peak_search.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

namespace cleave {

PeakSearch::PeakSearch(const std::vector<Sample>& steps, double peak) : peak_(peak) {
  // Refinement can lower the fracture energy by more than a step raises it. Such steps give no slope.
  for (const Sample& step : steps) {
    if (!samples_.empty() && step.rise <= samples_.back().rise) {
      samples_.clear();
    }
    samples_.push_back(step);
  }
  start_ = samples_.size() - 1;
}

std::optional<double> PeakSearch::add(const Sample& attempt) {
  constexpr double tolerance = 0.003;
  constexpr std::size_t most_attempts = 10;
  if (has_chosen_) {
    return std::nullopt;
  }
  samples_.insert(std::ranges::upper_bound(samples_, attempt.rise, {}, &Sample::rise), attempt);
  const auto attempts = std::span(samples_).subspan(start_ + 1);
  const Sample best = std::ranges::max(attempts, {}, &Sample::load);

  std::size_t gap = start_;
  for (std::size_t other = start_ + 1; other + 1 < samples_.size(); ++other) {
    gap = highest_in(other) > highest_in(gap) ? other : gap;
  }
  if (attempts.size() < most_attempts && highest_in(gap) > (1 + tolerance) * std::max(peak_, best.load)) {
    return (samples_[gap].rise + samples_[gap + 1].rise) / 2;
  }
  has_chosen_ = true;
  has_found_summit_ = best.load > (1 + tolerance / 3) * std::max(peak_, samples_.back().load);
  const double rise = has_found_summit_ ? best.rise : samples_.back().rise;
  return rise == attempt.rise ? std::nullopt : std::optional(rise);
}

double PeakSearch::slope(std::size_t gap) const {
  return (samples_[gap + 1].load - samples_[gap].load) / (samples_[gap + 1].rise - samples_[gap].rise);
}

double PeakSearch::highest_in(std::size_t gap) const {
  const Sample& from = samples_[gap];
  const Sample& to = samples_[gap + 1];
  if (gap == 0) {
    // Nothing is known of the curve before, so the next gap must tell whether it still rises.
    if (samples_.size() == 2) {
      return std::numeric_limits<double>::infinity();
    }
    return slope(1) > 0 ? to.load
                        : std::max(from.load, to.load) + std::abs(to.load - from.load) -
                              slope(1) * (to.rise - from.rise);
  }
  double expected = std::max(slope(gap - 1), 0.0);
  if (gap > 1 && expected > 0 && slope(gap - 2) > expected) {
    // As the load levels off, the reciprocal of its slope grows about linearly.
    const double reach = (to.rise - samples_[gap - 1].rise) / (from.rise - samples_[gap - 2].rise);
    expected = 1 / (1 / expected + reach * (1 / expected - 1 / slope(gap - 2)));
  }
  return from.load + expected * (to.rise - from.rise);
}

}  // namespace cleave
