// What fixed and adaptive steps have in common: t is prescribed and rises to the final load, and the options
// -staggered_retry and -staggered_on_failure say what follows a failed attempt.
#pragma once

#include "cleave/stepping/schedule.hpp"

namespace cleave {

class TimeSchedule : public Schedule {
 public:
  [[nodiscard]] RunEnd end() const override;
  Decision judge(const Trial& trial) override;
  [[nodiscard]] bool prescribes_loads() const override { return true; }
  [[nodiscard]] std::string cure_for_breakdown() const override;
  void save(FieldSet& fields) const override;
  void load(const State& state) override;

 protected:
  static constexpr double round_off = 1e-6;  // as a share of dt

  TimeSchedule(const Problem& problem, double first_increment)
      : load_(problem.load), increment_(first_increment), staggered_(problem.staggered) {}

  // Returns t, or the limit if t passes it or nearly reaches it.
  [[nodiscard]] double limited(double t, double limit) const {
    return t > limit - round_off * load_.dt ? limit : t;
  }

  // Returns the increment that follows a trial which is accepted. `t_` is still that of the step before.
  [[nodiscard]] virtual double increment_after(const Trial& trial) const = 0;

  const LoadSettings& load_;
  double t_ = 0;      // of the last accepted step
  double increment_;  // of the next attempt

 private:
  [[nodiscard]] bool may_plain_sweeps_help(Verdict verdict) const;
  bool cut(double t);

  const StaggeredSettings& staggered_;
};

}  // namespace cleave
