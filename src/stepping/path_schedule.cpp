#include "cleave/stepping/path_schedule.hpp"

#include <algorithm>
#include <cmath>

namespace cleave {
namespace {

constexpr double wanted_length = 0.05;
constexpr double most_length = 0.25;

}  // namespace

PathSchedule::PathSchedule(const LoadSettings& load, const LoadCurve& curve, double least_crack)
    : load_(load), control_(load.control.value_or(LoadControl{})), curve_(curve), least_crack_(least_crack) {}

PathStep PathSchedule::next() const {
  double share = std::ldexp(1, -halvings_);
  if (curve_.steps() == 0 && (!control_.increment || control_.columns.empty())) {
    share *= state_.t == 0 ? 0.01 : 0.99;
  }
  if (control_.increment) {
    return {share * *control_.increment, control_.columns.empty()};
  }
  if (curve_.steps() == 0) {
    return {share * least_crack_, true};
  }
  const bool is_known = state_.path_increment > 0;  // not so after a restart from ordinary steps
  return {share * (is_known ? state_.path_increment : rise_at_peak(curve_.recent().back().values)),
          control_.columns.empty()};
}

double PathSchedule::rise_at_peak(const StepValues& values) const {
  return control_.columns.empty() ? 0.03 * values.elastic_energy
                                  : 0.1 * std::abs(opening_in(load_, curve_.columns(), values.gauges));
}

double PathSchedule::length_to(double t, const StepValues& values) const {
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
bool PathSchedule::is_too_long(double t, const StepValues& values) const {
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

bool PathSchedule::halve(int most) {
  const bool may = halvings_ < most;
  halvings_ += may ? 1 : 0;
  return may;
}

void PathSchedule::accept(double t, const StepValues& values) {
  const std::optional<Peak> peak = curve_.main_peak();
  const bool is_at_peak = !peak || std::abs(values.gauges[peak->column]) > 0.98 * std::abs(peak->force);
  const double rise = next().rise;
  if (!is_at_peak) {
    state_.path_increment = rise * std::clamp(wanted_length / length_to(t, values), 0.5, 1.5);
  } else {
    state_.path_increment =
        control_.columns.empty() ? std::min(rise_at_peak(values), 1.5 * rise) : rise_at_peak(values);
  }
  state_.t = t;
  halvings_ = 0;
}

bool PathSchedule::is_spent() const {
  return curve_.steps() > 0 && is_spent(curve_.recent().back().t, curve_.recent().back().values);
}

bool PathSchedule::is_spent(double t, const StepValues& values) const {
  return control_.columns.empty() && curve_.stiffness_left(t, values) < 0.01;
}

}  // namespace cleave
