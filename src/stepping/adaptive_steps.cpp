#include "cleave/stepping/adaptive_steps.hpp"

#include <algorithm>
#include <cmath>

namespace cleave {
namespace {

constexpr double peak_tolerance = 0.003;  // leaves room for the extrapolation's own error within 0.5 %
constexpr double wanted_drop = 0.15;      // of the peak force, in one step of a falling curve
constexpr double largest_growth = 4;
constexpr double longest_step = 0.2;    // of the whole load
constexpr double shortest_step = 1e-4;  // of the time reached

struct Forecast {
  double highest = 0;  // on the way
  double last = 0;
};

// Extrapolates the magnitude of a force up to time t, by Newton's polynomial through the last steps.
// Damage only bends the curve down, so terms that bend it up are left out.
Forecast extrapolate(const std::deque<Step>& steps, const Peak& peak, std::size_t points, double t) {
  points = std::min(points, steps.size());
  std::vector<double> times;
  std::vector<double> differences;
  for (auto step = steps.rbegin(); times.size() < points; ++step) {
    times.push_back(step->t);
    differences.push_back(std::abs(peak.load_in(step->t, step->values)));
  }
  for (std::size_t order = 1; order < points; ++order) {
    for (std::size_t i = points - 1; i >= order; --i) {
      differences[i] = (differences[i] - differences[i - 1]) / (times[i] - times[i - order]);
    }
  }
  constexpr int samples = 32;
  Forecast forecast;
  for (int k = 0; k <= samples; ++k) {
    const double time = std::lerp(times[0], t, 1.0 * k / samples);
    double force = 0;
    for (std::size_t i = points; i-- > 0;) {
      force = force * (time - times[i]) + (i < 2 ? differences[i] : std::min(differences[i], 0.0));
    }
    forecast = {std::max(forecast.highest, force), force};
  }
  return forecast;
}

double first_increment(const LoadSettings& load) { return std::min(load.dt, load.final_t() / 100); }

}  // namespace

AdaptiveSteps::AdaptiveSteps(const Problem& problem, const LoadCurve& curve, TurnFinder find_turn)
    : TimeSchedule(problem, first_increment(problem.load)), curve_(curve), find_turn_(std::move(find_turn)) {}

StepTarget AdaptiveSteps::next() const {
  double t = t_ + increment_;
  double limit = load_.final_t();
  if (barrier_ > t_ && may_hide_peak(barrier_)) {
    t = std::min(t, (t_ + barrier_) / 2);
  } else if (barrier_ > t_) {
    limit = std::min(limit, barrier_);
  }
  return {limited(t, find_turn_(t_, std::min(t, limit)).value_or(limit))};
}

Decision AdaptiveSteps::judge(const Trial& trial) {
  const double t = trial.t;
  const bool is_good = trial.verdict == Verdict::good;
  const bool must_shorten = is_good ? may_hide_peak(t) && missed_peak(t, trial.values) > peak_tolerance
                                    : !trial.was_safe && can_back_off(t);
  if (must_shorten) {
    increment_ = (t - t_) / 2;
    barrier_ = !is_good || force_drop(trial) > peak_tolerance ? t : barrier_;
    return {Decision::Action::try_again};
  }
  Decision decision = TimeSchedule::judge(trial);
  barrier_ = barrier_ > t_ ? barrier_ : 0;
  // The breaking force is known as well as any peak, so cutting the step further would only cost time.
  if (trial.verdict == Verdict::collapsed && decision.action == Decision::Action::try_again &&
      !can_back_off(t)) {
    return {Decision::Action::give_up};
  }
  return decision;
}

// A crack that starts to run shows in the number of sweeps. To finish it would be a waste in a step that is
// then rejected for passing the peak.
std::optional<int> AdaptiveSteps::patience(double t, int usual_sweeps) const {
  return may_hide_peak(t) && can_back_off(t) ? std::optional(30 + 4 * usual_sweeps) : std::nullopt;
}

double AdaptiveSteps::increment_after(const Trial& trial) const {
  if (find_turn_(t_, trial.t)) {
    return first_increment(load_);  // the curve so far says nothing of what follows a turn
  }
  // The error of the extrapolation grows with about the cube of the step.
  const double for_peak =
      0.85 * std::cbrt(peak_tolerance / std::max(missed_peak(trial.t, trial.values), 1e-12));
  const double for_drop = wanted_drop / std::max(force_drop(trial), 1e-12);
  const double growth = std::clamp(std::min(for_peak, for_drop), 0.5, largest_growth);
  return std::min({std::max(growth * (trial.t - t_), peak_tolerance * trial.t),
                   longest_step * load_.final_t(), load_.may_exceed_dt ? load_.final_t() : load_.dt});
}

// Returns whether a step to t is long enough to pass over a new peak.
bool AdaptiveSteps::may_hide_peak(double t) const {
  if (t - t_ <= shortest_step * t) {
    return false;
  }
  return std::ranges::any_of(curve_.load().peaks(), [&](const Peak& peak) {
    const double highest = extrapolate(curve_.recent(), peak, 2, t).highest;
    return highest > (1 + peak_tolerance) * std::abs(peak.force);
  });
}

// Returns whether a step to t is long enough that a shorter one would be of use.
bool AdaptiveSteps::can_back_off(double t) const {
  return t - t_ > std::max(peak_tolerance * t, first_increment(load_) / 1024);
}

// Returns by how much, relative to the peak, the curve may have risen above all that was seen.
double AdaptiveSteps::missed_peak(double t, const StepValues& values) const {
  double missed = 0;
  for (const Peak& peak : curve_.load().peaks()) {
    const double force = std::abs(peak.load_in(t, values));
    const Forecast forecast = extrapolate(curve_.recent(), peak, 4, t);
    // A summit inside the step is known no better than the step's end was foreseen.
    const double doubt = forecast.highest > forecast.last ? std::abs(force - forecast.last) : 0;
    const double highest =
        std::min(forecast.highest + doubt, extrapolate(curve_.recent(), peak, 2, t).highest);
    missed = std::max(missed, highest / std::max(std::abs(peak.force), force) - 1);
  }
  return missed;
}

double AdaptiveSteps::force_drop(const Trial& trial) const {
  double drop = 0;
  for (const Peak& peak : curve_.load().peaks()) {
    const Step& last = curve_.recent().back();
    const double before = std::abs(peak.load_in(last.t, last.values));
    drop = std::max(drop, (before - std::abs(peak.load_in(trial.t, trial.values))) / std::abs(peak.force));
  }
  return drop;
}

void AdaptiveSteps::save(FieldSet& fields) const {
  TimeSchedule::save(fields);
  fields.add_number("barrier", barrier_);
}

void AdaptiveSteps::load(const State& state) {
  TimeSchedule::load(state);
  barrier_ = state.fields.number("barrier");
}

}  // namespace cleave
