// Steps whose size follows the load curve, so that its peak is found with few of them.
//
// The curve is extrapolated from the last four steps. A step is rejected if that extrapolation rises above
// every force that has been seen, its own included, since the peak may then lie inside the step.
#pragma once

#include <functional>

#include "cleave/stepping/time_schedule.hpp"

namespace cleave {

// Returns the first time in (from, to] at which the load reverses, halts or starts again.
using TurnFinder = std::function<std::optional<double>(double from, double to)>;

class AdaptiveSteps final : public TimeSchedule {
 public:
  AdaptiveSteps(const Problem& problem, const LoadCurve& curve, TurnFinder find_turn);

  [[nodiscard]] StepTarget next() const override;
  Decision judge(const Trial& trial) override;
  [[nodiscard]] std::optional<int> patience(double t, int usual_sweeps) const override;
  void save(FieldSet& fields) const override;
  void load(const State& state) override;

 private:
  [[nodiscard]] double increment_after(const Trial& trial) const override;
  [[nodiscard]] bool may_hide_peak(double t) const;
  [[nodiscard]] bool can_back_off(double t) const;
  [[nodiscard]] double missed_peak(double t, const StepValues& values) const;
  [[nodiscard]] double force_drop(const Trial& trial) const;

  const LoadCurve& curve_;
  TurnFinder find_turn_;
  double barrier_ = 0;  // if it is beyond t_, the part gave way in an attempt that went to this time
};

}  // namespace cleave
