// Steps along the equilibrium path, for -load_control.
//
// A step's length is measured in the plane of the load factor t and its conjugate 2 W / t, each as a share of
// its largest value. Unless the user gives the rise, a step dissipates up to 3 % of the elastic energy W, or
// opens by a tenth, while the force is at its peak. A step that passes a new peak is shortened to end on it.
// After the peak, steps have a length of 0.05.
#pragma once

#include "cleave/stepping/peak_search.hpp"
#include "cleave/stepping/schedule.hpp"

namespace cleave {

class PathSteps final : public Schedule {
 public:
  // `least_crack` is the energy of a crack that is just too small to matter.
  PathSteps(const Problem& problem, const LoadCurve& curve, double least_crack);

  [[nodiscard]] RunEnd end() const override;
  [[nodiscard]] StepTarget next() const override { return {t_ > 0 ? t_ : 1, next_rise()}; }
  Decision judge(const Trial& trial) override;
  [[nodiscard]] std::optional<int> patience(double t, int usual_sweeps) const override;
  [[nodiscard]] bool prescribes_loads() const override { return false; }
  [[nodiscard]] std::string cure_for_breakdown() const override;
  void save(FieldSet& fields) const override;
  void load(const State& state) override;

 private:
  [[nodiscard]] std::span<const PathPoint> path() const { return curve_.path().subspan(steps_before_); }
  [[nodiscard]] PathStep whole_rise() const;
  [[nodiscard]] PathStep next_rise() const;
  [[nodiscard]] double controlled(const StepValues& values) const;
  [[nodiscard]] bool may_start_past_peak(const Trial& trial) const;
  bool looks_for_peak(const Trial& trial);
  [[nodiscard]] double rise_at_peak(const StepValues& values) const;
  [[nodiscard]] double rise_after(double t, const StepValues& values) const;
  [[nodiscard]] double length_to(double t, const StepValues& values) const;
  [[nodiscard]] bool is_too_long(double t, const StepValues& values) const;
  [[nodiscard]] bool is_spent(double t, const StepValues& values) const;
  bool halve(int most);

  const LoadSettings& load_;
  const StaggeredSettings& staggered_;
  LoadControl control_;
  const LoadCurve& curve_;
  double least_crack_;
  double signature_;           // of the loads and the control
  int steps_before_ = 0;       // those of ordinary stepping or of other loads, in which t had another meaning
  bool is_on_summit_ = false;  // whether a search has put the last step on a peak
  PathPoint lead_in_{};
  std::optional<PeakSearch> search_;
  std::optional<double> probe_;  // the rise that the search asks for
  double t_ = 0;                 // of the last accepted state
  double rise_ = 0;              // of the next step; 0 if it is not known yet
  int halvings_ = 0;
  bool has_ended_ = false;
};

}  // namespace cleave
