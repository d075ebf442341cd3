// Finds the highest load within one step along the path, by attempts that all start where the step does.
//
// Up to a peak the load is a concave function of the controlled quantity, and after it the load may fall at
// once. So the curve is only ever extrapolated forwards, and the gap in which it may be highest is halved.
#pragma once

#include <optional>
#include <vector>

namespace cleave {

class PeakSearch {
 public:
  struct Sample {
    double rise;  // of the controlled quantity, from the start of the step
    double load;  // its magnitude
  };

  // `steps` are the last accepted ones, in their order, and the last has a rise of 0. `peak` is the highest
  // load so far.
  PeakSearch(const std::vector<Sample>& steps, double peak);

  // Takes the result of an attempt; the first is the whole step. Returns the rise to try next, or nothing if
  // that attempt is the one to accept.
  std::optional<double> add(const Sample& attempt);

  // Returns whether the accepted attempt ends on a peak that lies inside the whole step.
  [[nodiscard]] bool has_found_summit() const { return has_found_summit_; }

 private:
  [[nodiscard]] double slope(std::size_t gap) const;
  [[nodiscard]] double highest_in(std::size_t gap) const;

  std::vector<Sample> samples_;  // by their rise; gap i lies between the samples i and i + 1
  std::size_t start_;            // the sample of the last accepted step
  double peak_;
  bool has_chosen_ = false;
  bool has_found_summit_ = false;
};

}  // namespace cleave
