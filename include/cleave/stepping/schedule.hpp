// Chooses the time of each load step. It never solves, so a made-up load curve can test it.
#pragma once

#include <functional>
#include <optional>

#include "cleave/record/load_curve.hpp"

namespace cleave {

// The first time in (from, to] at which the load turns round, halts or sets off again.
using TurnFinder = std::function<std::optional<double>(double from, double to)>;

// Uniform steps end on the multiples of dt; cut ones divide those steps.
//
// An adaptive step extrapolates the load curve from the last four steps. It is rejected if the
// extrapolation rises above every force seen, its own included, since the peak may then lie inside it.
class Schedule {
 public:
  // The settings and the curve must outlive this.
  Schedule(const LoadSettings& load, const LoadCurve& curve, const LoadState& state, TurnFinder find_turn);

  void restore(const LoadState& state);

  [[nodiscard]] const LoadState& state() const { return state_; }
  [[nodiscard]] bool at_end() const;
  [[nodiscard]] double next() const;

  // Whether an adaptive step to t is long enough to pass over a new peak.
  [[nodiscard]] bool may_hide_peak(double t) const;
  [[nodiscard]] bool can_back_off(double t) const;

  // Each of these three, when it returns true, has made the next attempt shorter than the one to t.
  bool reject(double t, const StepValues& values);  // if the converged attempt may have passed the peak
  bool back_off(double t);                          // if an adaptive step can be usefully shortened
  bool cut(double t);                               // down to dt / 1024

  // Call it before the curve gets the step.
  void accept(double t, const StepValues& values);

 private:
  [[nodiscard]] double first_increment() const;
  [[nodiscard]] double missed_peak(double t, const StepValues& values) const;
  [[nodiscard]] double force_drop(const StepValues& values) const;

  const LoadSettings& load_;
  const LoadCurve& curve_;
  LoadState state_;
  TurnFinder find_turn_;
};

}  // namespace cleave
