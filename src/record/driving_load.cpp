#include "cleave/record/driving_load.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "cleave/base/point.hpp"
#include "cleave/base/text.hpp"

namespace cleave {
namespace {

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

void keep_largest(double& largest, double value) {
  largest = std::isfinite(value) ? std::max(largest, std::abs(value)) : largest;
}

}  // namespace

DrivingLoad::DrivingLoad(const Problem& problem, const LoadCurve& curve, double body_size)
    : curve_(curve), body_size_(body_size) {
  for (const Condition& condition : problem.conditions) {
    for (int i = 0; i < (condition.rigid ? 6 : 3); ++i) {
      const int axis = i % 3;
      const CurveColumns names{concat(condition.name, i < 3 ? "_f" : "_m", axis_name(axis)),
                               concat(condition.name, i < 3 ? "_u" : "_r", axis_name(axis))};
      loads_.push_back({names, curve.column(names.force), curve.column(names.displacement), i});
    }
  }
  const std::vector<Expression> given = mechanical_loads(problem);
  const bool is_steady = std::ranges::none_of(given, &Expression::uses_time);
  if (const std::vector<CoupledLoad> coupled = coupled_loads(problem); is_steady && !coupled.empty()) {
    coupled_ = {coupled.front().force_column, coupled.front().displacement_column};
  } else if (is_steady && has_eigenstrain(problem)) {
    coupled_ = {"fracture_energy", "t"};
    for (std::size_t a = 0; given.empty() && a < loads_.size(); ++a) {
      for (std::size_t b = 0; b < a; ++b) {
        if (loads_[a].component < 3 && loads_[a].component == loads_[b].component) {
          imbalances_[{b, a}] = 0;
        }
      }
    }
  }
  columns_ = choose();
}

bool DrivingLoad::add(const Step& step) {
  const std::vector<double>& values = step.values.gauges;
  for (Load& load : loads_) {
    keep_largest(load.largest, values[load.force_column]);
    keep_largest(load.largest_product, values[load.force_column] * values[load.displacement_column]);
  }
  for (auto& [pair, imbalance] : imbalances_) {
    keep_largest(imbalance,
                 values[loads_[pair.first].force_column] + values[loads_[pair.second].force_column]);
  }
  const CurveColumns before = std::exchange(columns_, choose());
  return before != columns_;
}

// A support does no work, and a load that balances itself, such as a pressure in a hole, has no resultant.
std::vector<CurveColumns> DrivingLoad::working_loads() const {
  std::vector<const Load*> working;
  for (const Load& load : loads_) {
    if (!coupled_ && load.largest_product > 1e-6 * curve_.largest_elastic_energy()) {
      working.push_back(&load);
    }
  }
  std::ranges::stable_sort(working, std::ranges::greater{}, &Load::largest_product);
  std::vector<CurveColumns> names(working.size());
  std::ranges::transform(working, names.begin(), &Load::names);
  return names;
}

// Returns the largest reaction that another one balances, unless it is round-off, as in a free body. The
// elastic energy, divided by a real force and the body's size, is about the strain: small, but above 1e-8.
std::optional<std::string> DrivingLoad::restraining_force() const {
  const double strain_times_force = curve_.largest_elastic_energy() / body_size_;
  const auto is_real = [&](const Load& load) {
    return strain_times_force < load.largest && load.largest < 1e8 * strain_times_force;
  };
  // Of two forces that differ only by round-off, the first is taken.
  const auto exceeds = [](const Load& one, const Load& other) {
    return one.largest > (1 + 1e-14) * other.largest;
  };
  const Load* best = nullptr;
  for (const auto& [pair, imbalance] : imbalances_) {
    const Load& first = loads_[pair.first];
    const Load& second = loads_[pair.second];
    const Load& larger = exceeds(second, first) ? second : first;
    if (is_real(first) && is_real(second) && imbalance < 1e-3 * larger.largest &&
        (best == nullptr || exceeds(larger, *best))) {
      best = &larger;
    }
  }
  return best == nullptr ? std::nullopt : std::optional(best->names.force);
}

CurveColumns DrivingLoad::choose() const {
  if (coupled_) {
    return {restraining_force().value_or(coupled_->force), coupled_->displacement};
  }
  const std::vector<CurveColumns> working = working_loads();
  std::string force = "elastic_energy";
  if (const std::optional<Peak> peak = curve_.main_peak()) {
    force = curve_.columns()[peak->column];
  } else if (!working.empty()) {
    force = working.front().force;
  } else if (!loads_.empty()) {
    force = std::ranges::max_element(loads_, {}, &Load::largest)->names.force;
  }
  const auto own = std::ranges::find(working, force, &CurveColumns::force);
  if (own != working.end()) {
    return *own;
  }
  return {force, working.empty() ? "t" : working.front().displacement};
}

}  // namespace cleave
