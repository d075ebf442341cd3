#include "cleave/record/load_curve.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "cleave/base/error.hpp"
#include "cleave/base/point.hpp"
#include "cleave/base/text.hpp"

namespace cleave {
namespace {

bool acts_along(const ConditionValue& value, int axis) {
  return value.acts == Acts::along_normal || (value.acts == Acts::along_axis && value.axis == axis);
}

bool acts_about(const ConditionValue& value, int axis) {
  return value.acts == Acts::about_axis && value.axis == axis;
}

// The stresses of an eigenstrain balance within the body. They show in a support only if something else acts
// against it.
bool may_react(const Problem& problem, const Condition& condition, int axis) {
  const auto acts = [&](const Condition& other) {
    return std::ranges::any_of(other.values(),
                               [&](const ConditionValue& value) { return acts_along(value, axis); });
  };
  return !has_eigenstrain(problem) ||
         (acts(condition) &&
          (problem.body_force[axis] || std::ranges::count_if(problem.conditions, acts) > 1));
}

bool has_given_way(const Peak& peak, const StepValues& then, const StepValues& now, bool follows_path) {
  const double reached = then.gauges[peak.displacement_column];
  return std::abs(now.gauges[peak.column]) < 0.95 * std::abs(peak.force) &&
         (follows_path || (now.gauges[peak.displacement_column] - reached) * reached >= 0) &&
         now.fracture_energy - then.fracture_energy > 0.01 * then.elastic_energy;
}

}  // namespace

double opening_in(const LoadSettings& load, const std::vector<std::string>& columns,
                  const std::vector<double>& gauges) {
  double opening = 0;
  double sign = 1;
  for (const std::string& name : load.control ? load.control->columns : std::vector<std::string>{}) {
    opening += std::exchange(sign, -1) * gauges[std::ranges::find(columns, name) - columns.begin()];
  }
  return opening;
}

LoadCurve::LoadCurve(const Problem& problem, std::vector<std::string> columns)
    : columns_(std::move(columns)),
      stop_fraction_(problem.load.stop_fraction),
      follows_path_(problem.load.control.has_value()) {
  const std::string& stop_force = problem.load.stop_force;
  std::string names;
  std::vector<std::size_t> reactions;  // in forces_
  for (const Condition& condition : problem.conditions) {
    const std::vector<ConditionValue> values = condition.values();
    const auto add = [&](Kind kind, int axis) {
      const bool is_force = kind == Kind::force;
      const std::string name = concat(condition.name, is_force ? "_f" : "_m", axis_name(axis));
      const std::string motion = concat(condition.name, is_force ? "_u" : "_r", axis_name(axis));
      const auto drives = [&](const ConditionValue& value) {
        return value.formula.uses_time() && (is_force ? acts_along(value, axis) : acts_about(value, axis));
      };
      watch({.column = column(name), .displacement_column = column(motion)},
            std::ranges::any_of(values, drives), kind, stop_force);
      names += (names.empty() ? "" : ", ") + name;
    };
    for (int axis = 0; axis < 3; ++axis) {
      if (may_react(problem, condition, axis)) {
        reactions.push_back(forces_.size());
      }
      add(Kind::force, axis);
      if (condition.rigid) {
        add(Kind::moment, axis);
      }
    }
  }
  for (const CoupledLoad& load : coupled_loads(problem)) {
    reactions = {forces_.size()};
    watch({.column = column(load.force_column),
           .displacement_column = column(load.displacement_column),
           .noun = load.noun},
          load.given.uses_time(), Kind::coupled, stop_force);
  }
  if (!problem.load.stop_force.empty() && !stop_force_) {
    throw InputError(concat("-load_stop_force: '", problem.load.stop_force,
                            "' is no force column of steps.csv. Choose one of: ", names, "."));
  }
  // Under a body force or a constant load, the reactions are all there is to watch.
  if (std::ranges::none_of(forces_, &Force::drives)) {
    for (const std::size_t reaction : reactions) {
      forces_[reaction].drives = true;
    }
  }
}

void LoadCurve::watch(const Peak& columns, bool drives, Kind kind, const std::string& stop_force) {
  if (columns_[columns.column] == stop_force) {
    stop_force_ = forces_.size();
  }
  forces_.push_back({columns, drives, kind});
}

int LoadCurve::column(const std::string& name) const {
  const auto found = std::ranges::find(columns_, name);
  if (found == columns_.end()) {
    throw std::out_of_range("there is no column " + name);
  }
  return static_cast<int>(found - columns_.begin());
}

void LoadCurve::add(const Step& step) {
  for (Force& force : forces_) {
    const double value = step.values.gauges[force.peak.column];
    if (std::abs(value) > std::abs(force.peak.force)) {
      force.peak.force = value;
      force.peak.step = step.number;
      force.peak.t = step.t;
      force.at_peak = step.values;
      force.has_passed_peak = false;
    } else if (force.peak.step > 0 && has_given_way(force.peak, force.at_peak, step.values, follows_path_)) {
      force.has_passed_peak = true;
      force.first_failure = force.first_failure.value_or(force.peak);
    }
  }
  sweeps_ += step.sweeps;
  unconverged_steps_ += step.converged ? 0 : 1;
  largest_elastic_energy_ = std::max(largest_elastic_energy_, step.values.elastic_energy);
  const std::array<double, 2> point = path_point(step.t, step.values);
  path_extent_ = {std::max(path_extent_[0], point[0]), std::max(path_extent_[1], point[1])};
  first_slope_ = recent_.empty() ? point[1] / point[0] : first_slope_;
  recent_.push_back(step);
  if (recent_.size() > 4) {
    recent_.pop_front();
  }
}

double LoadCurve::stiffness_left(double t, const StepValues& values) const {
  const double ratio = path_point(t, values)[1] / t / first_slope_;
  return std::min(ratio, 1 / ratio);
}

double LoadCurve::largest_force() const {
  double largest = 0;
  for (const Force& force : forces_) {
    largest = std::max(largest, force.kind == Kind::force ? std::abs(force.peak.force) : 0);
  }
  return largest;
}

std::vector<Peak> LoadCurve::peaks() const {
  const double largest = largest_force();
  double largest_driving = 0;
  for (const Force& force : forces_) {
    largest_driving = std::max(largest_driving, force.drives ? std::abs(force.peak.force) : 0);
  }
  std::vector<Peak> peaks;
  for (std::size_t i = 0; i < forces_.size(); ++i) {
    const double size = std::abs(forces_[i].peak.force);
    const bool is_noise = size <= (forces_[i].kind == Kind::coupled ? 0 : 1e-6 * largest);
    if (!is_noise && (stop_force_ == i || (forces_[i].drives && size >= largest_driving / 10))) {
      peaks.push_back(forces_[i].peak);
    }
  }
  return peaks;
}

std::optional<Peak> LoadCurve::main_peak() const {
  std::optional<Peak> main;
  for (const Peak& peak : peaks()) {
    if (stop_force_ && peak.column == forces_[*stop_force_].peak.column) {
      return peak;
    }
    // Forces that balance each other must not take turns by round-off.
    if (!main || std::abs(peak.force) > 1.01 * std::abs(main->force)) {
      main = peak;
    }
  }
  return main;
}

const LoadCurve::Force* LoadCurve::main_force() const {
  const std::optional<Peak> peak = main_peak();
  return peak ? &*std::ranges::find(forces_, peak->column,
                                    [](const Force& force) { return force.peak.column; })
              : nullptr;
}

std::optional<Peak> LoadCurve::first_failure() const {
  const Force* force = main_force();
  return force != nullptr ? force->first_failure : std::nullopt;
}

bool LoadCurve::has_passed_main_peak() const {
  const Force* force = main_force();
  return force != nullptr && force->has_passed_peak;
}

bool LoadCurve::has_fallen() const {
  const std::optional<Peak> peak = main_peak();
  return stop_force_ && peak && peak->column == forces_[*stop_force_].peak.column &&
         std::abs(recent_.back().values.gauges[peak->column]) < stop_fraction_ * std::abs(peak->force);
}

}  // namespace cleave
