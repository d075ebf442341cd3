#include "cleave/solver/predictor.hpp"

#include <cmath>

#include "cleave/petsc/collective.hpp"
#include "cleave/solver/predictor_rules.hpp"

namespace cleave {
namespace {

constexpr int points_kept = 5;

}  // namespace

Predictor::Predictor(Sweep& sweep, const Conditions& conditions)
    : sweep_(sweep), conditions_(conditions), fields_(points_kept), loads_(points_kept) {}

void Predictor::clear() {
  fields_.clear();
  loads_.clear();
}

void Predictor::record(double t, std::span<const double> x) {
  fields_.add(t, x);
  prescribe(t);
  loads_.add(t, load_norms());
  last_prescribed_ = prescribed_;
  const std::span<const double> force = sweep_.displacement_solver().external_force();
  last_force_.assign(force.begin(), force.end());
}

void Predictor::prescribe(double t) {
  prescribed_.assign(sweep_.displacement_solver().external_force().size(), 0);
  conditions_.prescribe_displacement(t, prescribed_);
}

// A load on a rigid body counts, though its nodes are fixed.
double Predictor::load_on(std::size_t unknown, std::span<const double> force) const {
  return conditions_.fixed_displacement()[unknown] == 0 || conditions_.constraints() != nullptr
             ? force[unknown]
             : 0;
}

std::array<double, 2> Predictor::load_norms() const {
  const std::span<const double> force = sweep_.displacement_solver().external_force();
  std::array<double, 2> squares{};
  for (std::size_t i = 0; i < force.size(); ++i) {
    squares[0] += prescribed_[i] * prescribed_[i];
    squares[1] += load_on(i, force) * force[i];
  }
  global_sum(sweep_.mesh().comm, squares);
  return {std::sqrt(squares[0]), std::sqrt(squares[1]) + sweep_.coupled().inner_loads().level};
}

double Predictor::load_ratio() const {
  const std::span<const double> force = sweep_.displacement_solver().external_force();
  std::array<double, 4> sums{};
  for (std::size_t i = 0; i < force.size(); ++i) {
    sums[0] += last_prescribed_[i] * prescribed_[i];
    sums[1] += last_prescribed_[i] * last_prescribed_[i];
    sums[2] += load_on(i, last_force_) * force[i];
    sums[3] += load_on(i, last_force_) * last_force_[i];
  }
  global_sum(sweep_.mesh().comm, sums);
  return predictor_rules::proportional_load_ratio({sums[0], sums[1]}, {sums[2], sums[3]});
}

std::span<const double> Predictor::guess(double t, std::span<const double> start) {
  if (fields_.points() == 0) {
    return {};
  }
  guess_.resize(start.size());
  prescribe(t);
  const auto phase_field_norm = [&](std::span<const double> x) { return sweep_.norms(x).phase_field; };
  int order = predictor_rules::truncation_order(fields_, loads_, t, load_norms(), phase_field_norm);
  fields_.evaluate(order, t, guess_);
  const std::span<double> phase_field = sweep_.phase_field(std::span(guess_));
  const double rise = predictor_rules::largest_rise(phase_field, sweep_.phase_field(start));
  if (predictor_rules::leaves_trust_region(global_max(sweep_.mesh().comm, rise))) {
    order = 0;
    fields_.evaluate(order, t, guess_);
  }

  const bool is_proportional =
      sweep_.fem().laws().declaration().traits.is_homogeneous && sweep_.coupled().inner_loads().level == 0;
  const double scale = order == 0 && is_proportional ? load_ratio() : 1;
  for (double& displacement : sweep_.displacement(std::span(guess_))) {
    displacement *= scale;
  }
  sweep_.prescribe(t, guess_);
  sweep_.phase_solver().project(phase_field);
  return guess_;
}

}  // namespace cleave
