// Steps that end on the multiples of dt. A step that has been cut grows again until it reaches the next
// multiple.
#pragma once

#include <cmath>

#include "cleave/stepping/time_schedule.hpp"

namespace cleave {

class FixedSteps final : public TimeSchedule {
 public:
  explicit FixedSteps(const Problem& problem) : TimeSchedule(problem, problem.load.dt) {}

  [[nodiscard]] StepTarget next() const override {
    return {limited(t_ + increment_, (std::floor(t_ / load_.dt + round_off) + 1) * load_.dt)};
  }

  // A restart may have changed dt, so it begins by trying for the next multiple of that.
  void load(const State& state) override {
    TimeSchedule::load(state);
    increment_ = load_.dt;
  }

 private:
  [[nodiscard]] double increment_after(const Trial& trial) const override {
    const bool is_on_grid = std::abs(std::remainder(trial.t, load_.dt)) < round_off * load_.dt;
    return is_on_grid ? load_.dt : 2 * (trial.t - t_);
  }
};

}  // namespace cleave
