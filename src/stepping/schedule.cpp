#include "cleave/stepping/schedule.hpp"

#include <algorithm>
#include <cmath>

namespace cleave {
namespace {

constexpr double peak_tolerance = 0.003;  // leaves room for the extrapolation's own error within 0.5 %
constexpr double wanted_drop = 0.15;      // of the peak force, in one step of a falling curve
constexpr double largest_growth = 4;
constexpr double longest_step = 0.2;    // of the whole load
constexpr double shortest_step = 1e-4;  // of the time reached
constexpr double round_off = 1e-6;      // of dt

struct Forecast {
  double highest = 0;  // on the way
  double last = 0;
};

// A force's magnitude up to time t, by Newton's polynomial through the last steps.
// Damage only bends the curve down, so terms that bend it up are left out.
Forecast extrapolate(const std::deque<Step>& steps, int column, std::size_t points, double t) {
  points = std::min(points, steps.size());
  std::vector<double> times;
  std::vector<double> differences;
  for (auto step = steps.rbegin(); times.size() < points; ++step) {
    times.push_back(step->t);
    differences.push_back(std::abs(step->values.gauges[column]));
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

}  // namespace

Schedule::Schedule(const LoadSettings& load, const LoadCurve& curve, const LoadState& state,
                   TurnFinder find_turn)
    : load_(load), curve_(curve), find_turn_(std::move(find_turn)) {
  restore(state);
}

void Schedule::restore(const LoadState& state) {
  state_ = state;
  // A restart may have changed dt, so uniform steps begin by trying for its next multiple.
  if (state_.increment == 0 || !load_.adaptive) {
    state_.increment = first_increment();
  }
}

double Schedule::first_increment() const {
  return load_.adaptive ? std::min(load_.dt, load_.final_t() / 100) : load_.dt;
}

bool Schedule::at_end() const { return state_.t >= load_.final_t() - round_off * load_.dt; }

double Schedule::next() const {
  double t = state_.t + state_.increment;
  double limit =
      load_.adaptive ? load_.final_t() : (std::floor(state_.t / load_.dt + round_off) + 1) * load_.dt;
  if (load_.adaptive) {
    if (state_.barrier > state_.t && may_hide_peak(state_.barrier)) {
      t = std::min(t, (state_.t + state_.barrier) / 2);
    } else if (state_.barrier > state_.t) {
      limit = std::min(limit, state_.barrier);
    }
    limit = find_turn_(state_.t, std::min(t, limit)).value_or(limit);
  }
  return t > limit - round_off * load_.dt ? limit : t;
}

bool Schedule::may_hide_peak(double t) const {
  if (!load_.adaptive || t - state_.t <= shortest_step * t) {
    return false;
  }
  return std::ranges::any_of(curve_.peaks(), [&](const Peak& peak) {
    const double highest = extrapolate(curve_.recent(), peak.column, 2, t).highest;
    return highest > (1 + peak_tolerance) * std::abs(peak.force);
  });
}

// By how much, relative to the peak, the curve may have risen above all that was seen.
double Schedule::missed_peak(double t, const StepValues& values) const {
  double missed = 0;
  for (const Peak& peak : curve_.peaks()) {
    const double force = std::abs(values.gauges[peak.column]);
    const Forecast forecast = extrapolate(curve_.recent(), peak.column, 4, t);
    // A summit inside the step is known no better than the step's end was foreseen.
    const double doubt = forecast.highest > forecast.last ? std::abs(force - forecast.last) : 0;
    const double highest =
        std::min(forecast.highest + doubt, extrapolate(curve_.recent(), peak.column, 2, t).highest);
    missed = std::max(missed, highest / std::max(std::abs(peak.force), force) - 1);
  }
  return missed;
}

double Schedule::force_drop(const StepValues& values) const {
  double drop = 0;
  for (const Peak& peak : curve_.peaks()) {
    const double before = std::abs(curve_.recent().back().values.gauges[peak.column]);
    drop = std::max(drop, (before - std::abs(values.gauges[peak.column])) / std::abs(peak.force));
  }
  return drop;
}

bool Schedule::reject(double t, const StepValues& values) {
  if (!may_hide_peak(t) || missed_peak(t, values) <= peak_tolerance) {
    return false;
  }
  state_.increment = (t - state_.t) / 2;
  if (force_drop(values) > peak_tolerance) {
    state_.barrier = t;
  }
  return true;
}

bool Schedule::can_back_off(double t) const {
  return load_.adaptive && t - state_.t > std::max(peak_tolerance * t, first_increment() / 1024);
}

bool Schedule::back_off(double t) {
  if (!can_back_off(t)) {
    return false;
  }
  state_.increment = (t - state_.t) / 2;
  state_.barrier = t;
  return true;
}

bool Schedule::cut(double t) {
  const double half = (t - state_.t) / 2;
  if (half < (1.0 / 1024 - round_off) * load_.dt) {
    return false;
  }
  state_.increment = half;
  return true;
}

void Schedule::accept(double t, const StepValues& values) {
  const double taken = t - state_.t;
  if (!load_.adaptive) {
    const bool on_grid = std::abs(std::remainder(t, load_.dt)) < round_off * load_.dt;
    state_.increment = on_grid ? load_.dt : 2 * taken;
  } else if (find_turn_(state_.t, t)) {
    state_.increment = first_increment();  // the curve so far says nothing of what follows a turn
  } else {
    // The extrapolation's error goes with about the cube of the step.
    const double for_peak = 0.85 * std::cbrt(peak_tolerance / std::max(missed_peak(t, values), 1e-12));
    const double for_drop = wanted_drop / std::max(force_drop(values), 1e-12);
    const double growth = std::clamp(std::min(for_peak, for_drop), 0.5, largest_growth);
    state_.increment = std::min({std::max(growth * taken, peak_tolerance * t), longest_step * load_.final_t(),
                                 load_.may_exceed_dt ? load_.final_t() : load_.dt});
  }
  state_.t = t;
  if (state_.barrier <= t) {
    state_.barrier = 0;
  }
}

}  // namespace cleave
