// Chooses the steps of -load_control. It never solves, so a made-up load curve can test it.
#pragma once

#include "cleave/record/load_curve.hpp"

namespace cleave {

// A step's length is measured in the plane of the load factor t and its conjugate 2 W / t, each as a share of
// its largest value. Unless the user gives the rise, steps dissipate up to 3 % of the elastic energy W, or
// open by a tenth, while the force is at its peak, and after that have a length of 0.05.
class PathSchedule {
 public:
  // The settings and the curve must outlive this. `least_crack` is the energy of a crack that is just too
  // small to matter.
  PathSchedule(const LoadSettings& load, const LoadCurve& curve, double least_crack);

  void restore(const LoadState& state) { state_ = state; }
  [[nodiscard]] const LoadState& state() const { return state_; }

  // With no rise given, the first step goes by dissipation, since nothing is known of the opening yet.
  [[nodiscard]] PathStep next() const;

  // A first step of dissipation could pass the peak, and its work be summed along a short cut. So it has a
  // lead-in, with a hundredth of its rise, which is solved and kept but is no step of its own.
  [[nodiscard]] bool is_leading_in() const { return state_.t == 0 && next().by_dissipation; }
  void accept_lead_in(double t) { state_.t = t; }

  // Whether a converged step went too far to be kept.
  [[nodiscard]] bool is_too_long(double t, const StepValues& values) const;

  // Halves the next attempt, unless that has been done `most` times since the last step.
  bool halve(int most);

  // Call it before the curve gets the step.
  void accept(double t, const StepValues& values);

  // Whether the part has a hundredth of its stiffness left, so that nothing is left to dissipate.
  [[nodiscard]] bool is_spent() const;
  [[nodiscard]] bool is_spent(double t, const StepValues& values) const;

 private:
  [[nodiscard]] double rise_at_peak(const StepValues& values) const;
  [[nodiscard]] double length_to(double t, const StepValues& values) const;

  const LoadSettings& load_;
  LoadControl control_;
  const LoadCurve& curve_;
  double least_crack_;
  LoadState state_;
  int halvings_ = 0;
};

}  // namespace cleave
