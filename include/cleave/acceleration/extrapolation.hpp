// Polynomial extrapolation of a vector through its last few values, by Newton's divided differences:
// x(t) = Σₖ x[t₀, ..., tₖ] (t - t₀) ... (t - tₖ₋₁), where t₀ is the latest time.
#pragma once

#include <deque>
#include <span>
#include <vector>

namespace cleave {

class Extrapolation {
 public:
  explicit Extrapolation(int most_points) : most_points_(most_points) {}

  void clear();
  void add(double t, std::span<const double> values);

  [[nodiscard]] int points() const { return static_cast<int>(times_.size()); }

  // The term of this order in the series at time t is weight(order, t) times difference(order).
  [[nodiscard]] double weight(int order, double t) const;
  [[nodiscard]] std::span<const double> difference(int order) const { return differences_[order]; }

  // The series up to and including `order`.
  void evaluate(int order, double t, std::span<double> values) const;

 private:
  int most_points_;
  std::deque<double> times_;  // the latest first
  std::vector<std::vector<double>> differences_;
};

}  // namespace cleave
