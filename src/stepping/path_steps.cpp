#include "cleave/stepping/path_steps.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "cleave/base/text.hpp"

namespace cleave {
namespace {

constexpr double wanted_length = 0.05;
constexpr double most_length = 0.25;

// Returns a hash of all that gives t and the rise of a step their meaning. A double holds it exactly.
double signature_of(const Problem& problem, const LoadControl& control) {
  std::string text;
  for (const std::string& column : control.columns) {
    text += column + ';';
  }
  for (const Condition& condition : problem.conditions) {
    for (const ConditionValue& value : condition.values()) {
      text += concat(condition.name, '_', value.name, '=', value.formula.text(), ';');
    }
  }
  for (const std::optional<Expression>& value : problem.body_force) {
    text += (value ? value->text() : "") + ';';
  }
  for (const Coupling& coupling : problem.couplings) {
    for (const Expression& value : coupling.proportional_values) {
      text += value.text() + ';';
    }
  }
  std::erase(text, ' ');
  std::uint64_t hash = 0;
  for (const unsigned char letter : text) {
    hash = (257 * hash + letter) % 1'000'000'000'039;
  }
  return static_cast<double>(hash + 1);
}

}  // namespace

PathSteps::PathSteps(const Problem& problem, const LoadCurve& curve, double least_crack)
    : load_(problem.load),
      staggered_(problem.staggered),
      control_(load_.control.value_or(LoadControl{})),
      curve_(curve),
      least_crack_(least_crack),
      signature_(signature_of(problem, control_)) {}

RunEnd PathSteps::end() const {
  const bool is_broken = !path().empty() && is_spent(curve_.recent().back().t, curve_.recent().back().values);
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
    lead_in_ = path_point(trial.t, trial.values);
    return {lead_in};
  }
  if (may_start_past_peak(trial) && halve(most_halvings)) {
    return {try_again};
  }
  if (!probe_ && is_too_long(trial.t, trial.values)) {
    if (halve(most_halvings)) {
      return {try_again};
    }
    // Either the path itself jumps, as it does where a crack breaks into a hole, or it has ended.
    has_ended_ = is_spent(trial.t, trial.values);
    if (has_ended_) {
      return {end_run};
    }
  }
  if (looks_for_peak(trial)) {
    return {try_again};
  }
  is_on_summit_ = search_ && search_->has_found_summit();
  rise_ = is_on_summit_ ? whole_rise().rise / 2 : rise_after(trial.t, trial.values);
  search_.reset();
  t_ = trial.t;
  halvings_ = 0;
  return {accept};
}

// Even the least crack may lie beyond the peak, in a part that is small beside ℓ or that softens at once. The
// force is one of the two coordinates of the path.
bool PathSteps::may_start_past_peak(const Trial& trial) const {
  if (curve_.steps() > 0 || control_.increment) {
    return false;
  }
  const PathPoint point = path_point(trial.t, trial.values);
  return next_rise().rise > 0.1 * trial.values.elastic_energy || point[0] < 0.995 * lead_in_[0] ||
         point[1] < 0.995 * lead_in_[1];
}

// Returns whether the step needs another attempt, because a new peak may lie inside it.
bool PathSteps::looks_for_peak(const Trial& trial) {
  const std::optional<Peak> peak = curve_.load().peak();
  if (control_.increment || !peak || is_on_summit_ ||
      next_rise().by_dissipation != control_.columns.empty()) {
    return false;
  }
  if (!search_) {
    const double start = controlled(curve_.recent().back().values);
    std::vector<PeakSearch::Sample> steps;
    for (const Step& step : curve_.recent()) {
      if (step.number > steps_before_ || step.number == curve_.steps()) {
        steps.push_back({controlled(step.values) - start, std::abs(peak->load_in(step.t, step.values))});
      }
    }
    search_.emplace(steps, std::abs(peak->force));
  }
  probe_ = search_->add({next_rise().rise, std::abs(peak->load_in(trial.t, trial.values))});
  return probe_.has_value();
}

// Along a path no crack runs, so in a long step the mixing goes in circles.
std::optional<int> PathSteps::patience(double /*t*/, int /*usual_sweeps*/) const {
  return staggered_.retry && staggered_.scheme != Scheme::plain ? std::optional(1000) : std::nullopt;
}

std::string PathSteps::cure_for_breakdown() const {
  if (!control_.columns.empty()) {
    return "Control an opening that grows with the crack, or use -load_control dissipation.";
  }
  return concat(control_.increment ? "Change" : "Choose the steps with",
                " -load_increment, or control an opening across the crack in place of the dissipation.");
}

void PathSteps::save(FieldSet& fields) const {
  fields.add_number("path_increment", rise_);
  fields.add_number("path_signature", signature_);
  fields.add_number("path_steps_before", steps_before_);
  fields.add_number("path_summit", is_on_summit_ ? 1 : 0);
}

// A restart from ordinary steps, or with other loads, begins a new path. The checkpoints of earlier releases
// have no signature.
void PathSteps::load(const State& state) {
  t_ = state.t;
  const double rise = state.fields.number("path_increment");
  const double signature = state.fields.number("path_signature");
  const bool goes_on = rise > 0 && (signature == 0 || signature == signature_);
  rise_ = goes_on ? rise : 0;
  steps_before_ = goes_on ? static_cast<int>(state.fields.number("path_steps_before")) : curve_.steps();
  is_on_summit_ = goes_on && state.fields.number("path_summit") > 0;
}

PathStep PathSteps::next_rise() const {
  const PathStep whole = whole_rise();
  return {probe_.value_or(whole.rise), whole.by_dissipation};
}

// If the user gives no rise, the first step goes by dissipation, since nothing is known of the opening yet.
PathStep PathSteps::whole_rise() const {
  double share = std::ldexp(1, -halvings_);
  if (curve_.steps() == 0 && (!control_.increment || control_.columns.empty())) {
    share *= t_ == 0 ? 0.01 : 0.99;
  }
  if (control_.increment) {
    return {share * *control_.increment, control_.columns.empty()};
  }
  if (rise_ > 0) {
    return {share * rise_, control_.columns.empty()};
  }
  // A restart has begun a new path, or this is the first step.
  const double rise = curve_.steps() > 0 ? rise_at_peak(curve_.recent().back().values) : 0;
  if (control_.columns.empty() || rise == 0) {
    return {share * std::max(rise, least_crack_), true};
  }
  return {share * rise, false};
}

double PathSteps::controlled(const StepValues& values) const {
  return control_.columns.empty() ? values.fracture_energy
                                  : std::abs(opening_in(load_, curve_.columns(), values.gauges));
}

double PathSteps::rise_at_peak(const StepValues& values) const {
  return control_.columns.empty() ? 0.03 * values.elastic_energy : 0.1 * controlled(values);
}

double PathSteps::length_to(double t, const StepValues& values) const {
  const PathPoint to = path_point(t, values);
  double length = 0;
  for (int i = 0; i < 2; ++i) {
    const double extent = std::ranges::max(path(), {}, [&](const PathPoint& point) { return point[i]; })[i];
    length = std::max(length, std::abs(to[i] - path().back()[i]) / extent);
  }
  return length;
}

// A broken part meets any goal of dissipation, by damaging what is left of it under a huge load.
bool PathSteps::is_too_long(double t, const StepValues& values) const {
  if (path().empty() || (control_.increment && !control_.columns.empty())) {
    return false;
  }
  const Step& last = curve_.recent().back();
  const double stiffening = values.elastic_energy / last.values.elastic_energy * (last.t / t) * (last.t / t);
  const bool is_nearly_elastic = stiffening > 0.8 && stiffening < 1.25;
  return !is_nearly_elastic && length_to(t, values) > (control_.increment ? 1 : most_length);
}

// Halves the next attempt, unless that has been done `most` times since the last step.
bool PathSteps::halve(int most) {
  const bool may = halvings_ < most;
  halvings_ += may ? 1 : 0;
  search_.reset();
  probe_.reset();
  return may;
}

double PathSteps::rise_after(double t, const StepValues& values) const {
  const std::optional<Peak> peak = curve_.load().peak();
  const bool is_at_peak =
      !peak || path().empty() || std::abs(peak->load_in(t, values)) > 0.98 * std::abs(peak->force);
  const double rise = next_rise().rise;
  if (!is_at_peak) {
    return rise * std::clamp(wanted_length / length_to(t, values), 0.5, 1.5);
  }
  return control_.columns.empty() ? std::min(rise_at_peak(values), 1.5 * rise) : rise_at_peak(values);
}

// Returns whether the part has only a hundredth of its stiffness left, so that nothing is left to dissipate.
bool PathSteps::is_spent(double t, const StepValues& values) const {
  // This is the secant stiffness under a displacement, and the secant compliance under a force.
  const double ratio = path_point(t, values)[1] / t / (path().front()[1] / path().front()[0]);
  return control_.columns.empty() && std::min(ratio, 1 / ratio) < 0.01;
}

}  // namespace cleave
