#include "cleave/record/driving_load.hpp"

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

// Returns the formulas of all forces, prescribed motions and obstacles, except those that are simply zero.
std::vector<Expression> mechanical_loads(const Problem& problem) {
  std::vector<Expression> loads;
  const auto add = [&](const std::optional<Expression>& value) {
    if (value && (value->uses_time() || value->uses_position() || (*value)({}, 0) != 0)) {
      loads.push_back(*value);
    }
  };
  std::ranges::for_each(problem.body_force, add);
  for (const Condition& condition : problem.conditions) {
    for (const ConditionValue& value : condition.values()) {
      if (value.acts != Acts::not_on_motion) {
        add(value.formula);
      }
    }
  }
  return loads;
}

int place_among(const std::vector<std::string>& columns, const std::string& name) {
  const auto found = std::ranges::find(columns, name);
  if (found == columns.end()) {
    throw std::out_of_range("there is no column " + name);
  }
  return static_cast<int>(found - columns.begin());
}

void keep_largest(double& largest, double value) {
  largest = std::isfinite(value) ? std::max(largest, std::abs(value)) : largest;
}

}  // namespace

DrivingLoad::DrivingLoad(const Problem& problem, const std::vector<std::string>& columns, const Bounds& body)
    : body_size_(body.size()),
      stop_fraction_(problem.load.stop_fraction),
      follows_path_(problem.load.control.has_value()) {
  std::vector<std::size_t> reactions;  // in loads_
  for (const Condition& condition : problem.conditions) {
    for (int axis = 0; axis < 3; ++axis) {
      if (may_react(problem, condition, axis)) {
        reactions.push_back(loads_.size());
      }
      watch(condition, Kind::force, axis, columns, body);
      if (condition.rigid) {
        watch(condition, Kind::moment, axis, columns, body);
      }
    }
  }
  std::vector<Expression> formulas = mechanical_loads(problem);
  for (const CoupledLoad& load : coupled_loads(problem)) {
    reactions = {loads_.size()};
    const int motion = place_among(columns, load.displacement_column);
    const Peak peak{load.force_column, place_among(columns, load.force_column), motion, load.noun};
    loads_.push_back({Kind::coupled, peak, load.displacement_column, {{load.given}, body}, motion});
    formulas.push_back(load.given);
  }
  find_stop_force(problem.load.stop_force);
  // Under a body force or a constant load, the reactions are all there is to watch.
  if (std::ranges::none_of(loads_, [](const Load& load) { return load.changes.uses_time(); })) {
    for (const std::size_t reaction : reactions) {
      loads_[reaction].stands_in = true;
    }
  }
  loads_.push_back({Kind::time, {.name = "t", .noun = "load"}, "fracture_energy", {formulas, body}});
  choose_coupled_curve(problem);
}

void DrivingLoad::watch(const Condition& condition, Kind kind, int axis,
                        const std::vector<std::string>& columns, const Bounds& body) {
  const bool is_force = kind == Kind::force;
  const std::string name = concat(condition.name, is_force ? "_f" : "_m", axis_name(axis));
  const std::string motion = concat(condition.name, is_force ? "_u" : "_r", axis_name(axis));
  std::vector<Expression> formulas;
  for (const ConditionValue& value : condition.values()) {
    if (is_force ? acts_along(value, axis) : acts_about(value, axis)) {
      formulas.push_back(value.formula);
    }
  }
  const int motion_column = place_among(columns, motion);
  Load load{kind, {name, place_among(columns, name), motion_column}, motion, {formulas, body}, motion_column,
            axis};
  // Most of the nodes that an obstacle may touch do not move with it. It is t that tells where the obstacle
  // is.
  if (is_force && condition.obstacle && formulas.size() == 1) {
    load.mover = condition.obstacle->uses_time() ? Mover::moving_obstacle : Mover::fixed_obstacle;
    load.displacement = "t";
    load.peak.displacement_column = Peak::t_column;
  }
  loads_.push_back(std::move(load));
}

void DrivingLoad::find_stop_force(const std::string& name) {
  std::string names;
  for (std::size_t i = 0; i < loads_.size(); ++i) {
    if (loads_[i].peak.name == name) {
      stop_force_ = i;
    }
    if (loads_[i].kind != Kind::coupled) {
      names += (names.empty() ? "" : ", ") + loads_[i].peak.name;
    }
  }
  if (!name.empty() && !stop_force_) {
    throw InputError(concat("-load_stop_force: '", name,
                            "' is no force column of steps.csv. Choose one of: ", names, "."));
  }
}

void DrivingLoad::choose_coupled_curve(const Problem& problem) {
  const std::vector<Expression> given = mechanical_loads(problem);
  if (std::ranges::any_of(given, &Expression::uses_time)) {
    return;
  }
  if (const std::vector<CoupledLoad> coupled = coupled_loads(problem); !coupled.empty()) {
    coupled_ = {coupled.front().force_column, coupled.front().displacement_column};
  } else if (has_eigenstrain(problem)) {
    coupled_ = {"fracture_energy", "t"};
    for (std::size_t a = 0; given.empty() && a < loads_.size(); ++a) {
      for (std::size_t b = 0; b < a; ++b) {
        if (loads_[a].kind == Kind::force && loads_[b].kind == Kind::force &&
            loads_[a].axis == loads_[b].axis) {
          imbalances_[{b, a}] = 0;
        }
      }
    }
  }
}

void DrivingLoad::add(const Step& step) {
  steps_ = step.number;
  largest_elastic_energy_ = std::max(largest_elastic_energy_, step.values.elastic_energy);
  for (Load& load : loads_) {
    load.changes.add(step);
  }
  for (Load& load : loads_) {
    follow(load, step);
  }
  for (auto& [pair, imbalance] : imbalances_) {
    keep_largest(imbalance, loads_[pair.first].latest + loads_[pair.second].latest);
  }
}

void DrivingLoad::follow(Load& load, const Step& step) {
  const auto motion_in = [&](const StepValues& values) {
    return load.kind == Kind::time ? 0 : values.gauges[load.motion_column];
  };
  load.latest = load.peak.load_in(step.t, step.values);
  keep_largest(load.largest_product, load.latest * motion_in(step.values));
  if (std::abs(load.latest) > std::abs(load.peak.force)) {
    load.peak.force = load.latest;
    load.peak.step = step.number;
    load.peak.t = step.t;
    load.at_peak = step.values;
    load.has_passed_peak = false;
    return;
  }
  // A preload also relaxes when another load breaks the part, but it is not what the part failed under.
  if (load.peak.step == 0 || last_change(load) < last_change(loads_.back())) {
    return;
  }
  const double reached = motion_in(load.at_peak);
  if (std::abs(load.latest) < 0.95 * std::abs(load.peak.force) &&
      (follows_path_ || (motion_in(step.values) - reached) * reached >= 0) &&
      step.values.fracture_energy - load.at_peak.fracture_energy > 0.01 * load.at_peak.elastic_energy) {
    load.has_passed_peak = true;
    load.first_failure = load.first_failure.value_or(load.peak);
  }
}

void DrivingLoad::add_collapse(double t) {
  std::optional<std::size_t> main = main_load();
  if (!main) {
    return;
  }
  // If the load was being held, then something else has broken the part, and only t tells when.
  has_collapsed_under_held_load_ = last_change(loads_[*main]) < steps_ && !loads_[*main].first_failure;
  Load& load = loads_[main_load().value_or(*main)];
  load.has_passed_peak = true;
  load.first_failure = load.first_failure.value_or(load.peak);
  collapse_ = t;
}

// A change that has never been seen may happen between the places that are tried.
int DrivingLoad::last_change(const Load& load) const {
  if (follows_path_ || (load.kind == Kind::time && has_collapsed_under_held_load_)) {
    return steps_;
  }
  return (load.changes.last_step() > 0 ? load : loads_.back()).changes.last_step();
}

// A support does no work, and a load that balances itself, such as a pressure in a hole, has no resultant.
bool DrivingLoad::does_work(const Load& load) const {
  return load.largest_product > 1e-6 * largest_elastic_energy_;
}

// The elastic energy is about a real force times a displacement, and that is less than the body's size.
bool DrivingLoad::is_real(const Load& load) const {
  const double size = std::abs(load.peak.force);
  if (load.kind == Kind::time) {
    return largest_elastic_energy_ > 0 &&
           (follows_path_ || load.changes.uses_time() || has_collapsed_under_held_load_);
  }
  if (load.kind == Kind::coupled) {
    return size > 0;
  }
  const double reach = load.kind == Kind::force ? body_size_ : 1;
  return size > 1e-6 * largest_force() && (size * reach > largest_elastic_energy_ || does_work(load));
}

double DrivingLoad::largest_force() const {
  double largest = 0;
  for (const Load& load : loads_) {
    largest = std::max(largest, load.kind == Kind::force ? std::abs(load.peak.force) : 0);
  }
  return largest;
}

std::vector<std::size_t> DrivingLoad::curve_loads() const {
  const std::size_t time = loads_.size() - 1;
  std::vector<std::size_t> driving;
  for (std::size_t i = 0; i < time; ++i) {
    if ((loads_[i].changes.uses_time() || loads_[i].stands_in) && is_real(loads_[i])) {
      driving.push_back(i);
    }
  }
  std::erase_if(driving, [&](std::size_t i) {
    return last_change(loads_[i]) < last_change(loads_[time]) && !loads_[i].first_failure;
  });
  double largest = 0;
  for (const std::size_t i : driving) {
    keep_largest(largest, loads_[i].peak.force);
  }
  std::erase_if(driving, [&](std::size_t i) { return std::abs(loads_[i].peak.force) < largest / 10; });
  if (stop_force_ && is_real(loads_[*stop_force_]) && std::ranges::count(driving, *stop_force_) == 0) {
    driving.push_back(*stop_force_);
  }
  if (driving.empty() && is_real(loads_[time])) {
    driving.push_back(time);
  }
  return driving;
}

std::optional<std::size_t> DrivingLoad::main_load() const {
  std::optional<std::size_t> main;
  for (const std::size_t i : curve_loads()) {
    if (stop_force_ == i) {
      return i;
    }
    // Forces that balance each other must not take turns by round-off.
    if (!main || std::abs(loads_[i].peak.force) > 1.01 * std::abs(loads_[*main].peak.force)) {
      main = i;
    }
  }
  return main;
}

std::vector<Peak> DrivingLoad::peaks() const {
  const std::vector<std::size_t> chosen = curve_loads();
  std::vector<Peak> peaks(chosen.size());
  std::ranges::transform(chosen, peaks.begin(), [&](std::size_t i) { return loads_[i].peak; });
  return peaks;
}

std::optional<Peak> DrivingLoad::peak() const {
  const std::optional<std::size_t> main = main_load();
  return main ? std::optional(loads_[*main].peak) : std::nullopt;
}

std::optional<Peak> DrivingLoad::first_failure() const {
  const std::optional<std::size_t> main = main_load();
  return main ? loads_[*main].first_failure : std::nullopt;
}

bool DrivingLoad::has_passed_peak() const {
  const std::optional<std::size_t> main = main_load();
  return main && loads_[*main].has_passed_peak;
}

bool DrivingLoad::has_fallen() const {
  return stop_force_ && is_real(loads_[*stop_force_]) &&
         std::abs(loads_[*stop_force_].latest) < stop_fraction_ * std::abs(loads_[*stop_force_].peak.force);
}

std::vector<CurveColumns> DrivingLoad::working_loads() const {
  std::vector<const Load*> working;
  for (const Load& load : loads_) {
    const bool works =
        load.mover == Mover::nodes ? does_work(load) : load.mover == Mover::moving_obstacle && is_real(load);
    if (!coupled_ && load.kind != Kind::coupled && works) {
      working.push_back(&load);
    }
  }
  std::ranges::stable_sort(working, std::ranges::greater{}, &Load::largest_product);
  std::vector<CurveColumns> names(working.size());
  std::ranges::transform(working, names.begin(), [](const Load* load) {
    return CurveColumns{load->peak.name, load->displacement};
  });
  return names;
}

// Returns the largest reaction that another one balances, unless it is round-off, as in a free body. The
// elastic energy, divided by a real force and the body's size, is about the strain: small, but above 1e-8.
std::optional<std::string> DrivingLoad::restraining_force() const {
  const double strain_times_force = largest_elastic_energy_ / body_size_;
  const auto size_of = [](const Load& load) { return std::abs(load.peak.force); };
  const auto strains = [&](const Load& load) {
    return strain_times_force < size_of(load) && size_of(load) < 1e8 * strain_times_force;
  };
  // Of two forces that differ only by round-off, the first is taken.
  const auto exceeds = [&](const Load& one, const Load& other) {
    return size_of(one) > (1 + 1e-14) * size_of(other);
  };
  const Load* best = nullptr;
  for (const auto& [pair, imbalance] : imbalances_) {
    const Load& first = loads_[pair.first];
    const Load& second = loads_[pair.second];
    const Load& larger = exceeds(second, first) ? second : first;
    if (strains(first) && strains(second) && imbalance < 1e-3 * size_of(larger) &&
        (best == nullptr || exceeds(larger, *best))) {
      best = &larger;
    }
  }
  return best == nullptr ? std::nullopt : std::optional(best->peak.name);
}

CurveColumns DrivingLoad::curve_columns() const {
  if (coupled_) {
    return {restraining_force().value_or(coupled_->force), coupled_->displacement};
  }
  const std::vector<CurveColumns> working = working_loads();
  const std::optional<std::size_t> main = main_load();
  if (!main && !working.empty()) {
    return working.front();
  }
  const auto rank = [](const Load& load) { return load.kind == Kind::time ? -1 : std::abs(load.peak.force); };
  const Load& load = main ? loads_[*main] : *std::ranges::max_element(loads_, {}, rank);
  if (!main && load.kind == Kind::time) {
    return {"elastic_energy", "t"};
  }
  const bool has_own_displacement = load.kind == Kind::time || load.kind == Kind::coupled ||
                                    std::ranges::count(working, load.peak.name, &CurveColumns::force) > 0;
  if (has_own_displacement) {
    return {load.peak.name, load.displacement};
  }
  return {load.peak.name, working.empty() ? "t" : working.front().displacement};
}

}  // namespace cleave
