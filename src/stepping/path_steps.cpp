#include "cleave/stepping/path_steps.hpp"

#include <algorithm>
#include <cmath>

namespace cleave {
namespace {

constexpr double wanted_length = 0.05;
constexpr double most_length = 0.25;

}  // namespace

PathSteps::PathSteps(const Problem& problem, const LoadCurve& curve, double least_crack)
    : load_(problem.load),
      staggered_(problem.staggered),
      control_(load_.control.value_or(LoadControl{})),
      curve_(curve),
      least_crack_(least_crack) {}

RunEnd PathSteps::end() const {
  const bool is_broken =
      curve_.steps() > 0 && is_spent(curve_.recent().back().t, curve_.recent().back().values);
  if (has_ended_ || (is_broken && load_.stop_force.empty())) {
    return RunEnd::part_is_broken;
  }
  return curve_.steps() >= load_.steps ? RunEnd::final_load : RunEnd::not_yet;
}

Decision PathSteps::judge(const Trial& trial) {
  using enum Decision::Action;
  constexpr int most_failures = 4;
  constexpr int most_halvings = 6;
  if (trial.verdict == Verdict::abandoned) {
    return {try_safely};
  }
  const bool is_kept = trial.verdict == Verdict::unfinished && staggered_.on_failure == OnFailure::carry_on;
  if (trial.verdict != Verdict::good && !is_kept) {
    return halve(most_failures) ? Decision{try_again, trial.detail + "; halving the step"}
                                : Decision{give_up};
  }
  // A first step of dissipation could pass the peak, and its work would then be summed along a short cut. So
  // it has a lead-in, with a hundredth of its rise.
  if (t_ == 0 && next_rise().by_dissipation) {
    t_ = trial.t;
    return {lead_in};
  }
  if (is_too_long(trial.t, trial.values)) {
    if (halve(most_halvings)) {
      return {try_again};
    }
    // Either the path itself jumps, as it does where a crack breaks into a hole, or it has ended.
    has_ended_ = is_spent(trial.t, trial.values);
    if (has_ended_) {
      return {end_run};
    }
  }
  rise_ = rise_after(trial.t, trial.values);
  t_ = trial.t;
  halvings_ = 0;
  return {accept};
}

// Along a path no crack runs, so in a long step the mixing goes in circles.
std::optional<int> PathSteps::patience(double /*t*/, int /*usual_sweeps*/) const {
  return staggered_.retry && staggered_.scheme != Scheme::plain ? std::optional(1000) : std::nullopt;
}

std::string PathSteps::cure_for_breakdown() const {
  return "Control an opening across the crack, or use -load_control dissipation with loads that depend on t.";
}

void PathSteps::save(FieldSet& fields) const { fields.add_number("path_increment", rise_); }

void PathSteps::load(const State& state) {
  t_ = state.t;
  rise_ = state.fields.number("path_increment");
}

// If the user gives no rise, the first step goes by dissipation, since nothing is known of the opening yet.
PathStep PathSteps::next_rise() const {
  double share = std::ldexp(1, -halvings_);
  if (curve_.steps() == 0 && (!control_.increment || control_.columns.empty())) {
    share *= t_ == 0 ? 0.01 : 0.99;
  }
  if (control_.increment) {
    return {share * *control_.increment, control_.columns.empty()};
  }
  if (curve_.steps() == 0) {
    return {share * least_crack_, true};
  }
  const bool is_known = rise_ > 0;  // not so after a restart from ordinary steps
  return {share * (is_known ? rise_ : rise_at_peak(curve_.recent().back().values)), control_.columns.empty()};
}

double PathSteps::rise_at_peak(const StepValues& values) const {
  return control_.columns.empty() ? 0.03 * values.elastic_energy
                                  : 0.1 * std::abs(opening_in(load_, curve_.columns(), values.gauges));
}

double PathSteps::length_to(double t, const StepValues& values) const {
  const Step& last = curve_.recent().back();
  const std::array<double, 2> from = path_point(last.t, last.values);
  const std::array<double, 2> to = path_point(t, values);
  double length = 0;
  for (int i = 0; i < 2; ++i) {
    length = std::max(length, std::abs(to[i] - from[i]) / curve_.path_extent()[i]);
  }
  return length;
}

// A broken part meets any goal of dissipation, by damaging what is left of it under a huge load.
bool PathSteps::is_too_long(double t, const StepValues& values) const {
  if (curve_.steps() == 0 || (control_.increment && !control_.columns.empty())) {
    return false;
  }
  const Step& last = curve_.recent().back();
  const std::optional<Peak> peak = curve_.main_peak();
  if (!control_.increment && peak && peak->step == last.number &&
      std::abs(values.gauges[peak->column]) < 0.98 * std::abs(peak->force)) {
    return true;  // the peak may lie inside it
  }
  const double stiffening = values.elastic_energy / last.values.elastic_energy * (last.t / t) * (last.t / t);
  const bool is_nearly_elastic = stiffening > 0.8 && stiffening < 1.25;
  return !is_nearly_elastic && length_to(t, values) > (control_.increment ? 1 : most_length);
}

// Halves the next attempt, unless that has been done `most` times since the last step.
bool PathSteps::halve(int most) {
  const bool may = halvings_ < most;
  halvings_ += may ? 1 : 0;
  return may;
}

double PathSteps::rise_after(double t, const StepValues& values) const {
  const std::optional<Peak> peak = curve_.main_peak();
  const bool is_at_peak = !peak || std::abs(values.gauges[peak->column]) > 0.98 * std::abs(peak->force);
  const double rise = next_rise().rise;
  if (!is_at_peak) {
    return rise * std::clamp(wanted_length / length_to(t, values), 0.5, 1.5);
  }
  return control_.columns.empty() ? std::min(rise_at_peak(values), 1.5 * rise) : rise_at_peak(values);
}

// Returns whether the part has only a hundredth of its stiffness left, so that nothing is left to dissipate.
bool PathSteps::is_spent(double t, const StepValues& values) const {
  return control_.columns.empty() && curve_.stiffness_left(t, values) < 0.01;
}

}  // namespace cleave
