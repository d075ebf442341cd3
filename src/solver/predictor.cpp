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
  loads_.add(t, load_norms(x));
  const std::span<const double> force = sweep_.displacement_solver().external_force();
  last_force_.assign(force.begin(), force.end());
}

std::array<double, 2> Predictor::load_norms(std::span<const double> x) const {
  const std::span<const double> force = sweep_.displacement_solver().external_force();
  std::array<double, 2> squares{};
  for (std::size_t i = 0; i < force.size(); ++i) {
    if (conditions_.fixed_displacement()[i] != 0) {
      squares[0] += x[i] * x[i];
    } else {
      squares[1] += force[i] * force[i];
    }
  }
  global_sum(sweep_.mesh().comm, squares);
  return {std::sqrt(squares[0]), std::sqrt(squares[1])};
}

double Predictor::load_ratio(std::span<const double> start) const {
  const std::span<const double> last = fields_.difference(0);
  const std::span<const double> force = sweep_.displacement_solver().external_force();
  std::array<double, 4> sums{};
  for (std::size_t i = 0; i < force.size(); ++i) {
    const bool fixed = conditions_.fixed_displacement()[i] != 0;
    const double before = fixed ? last[i] : last_force_[i];
    sums[fixed ? 0 : 2] += before * (fixed ? start[i] : force[i]);
    sums[fixed ? 1 : 3] += before * before;
  }
  global_sum(sweep_.mesh().comm, sums);
  return predictor_rules::proportional_load_ratio({sums[0], sums[1]}, {sums[2], sums[3]});
}

std::span<const double> Predictor::guess(double t, std::span<const double> start) {
  if (fields_.points() == 0) {
    return {};
  }
  guess_.resize(start.size());
  const auto phase_field_norm = [&](std::span<const double> x) { return sweep_.norms(x).phase_field; };
  int order = predictor_rules::truncation_order(fields_, loads_, t, load_norms(start), phase_field_norm);
  fields_.evaluate(order, t, guess_);
  const std::span<double> phase_field = sweep_.phase_field(std::span(guess_));
  const double rise = predictor_rules::largest_rise(phase_field, sweep_.phase_field(start));
  if (predictor_rules::leaves_trust_region(global_max(sweep_.mesh().comm, rise))) {
    order = 0;
    fields_.evaluate(order, t, guess_);
  }

  const double scale = order == 0 ? load_ratio(start) : 1;
  const std::span<double> displacement = sweep_.displacement(std::span(guess_));
  for (std::size_t i = 0; i < displacement.size(); ++i) {
    displacement[i] = conditions_.fixed_displacement()[i] != 0 ? start[i] : scale * displacement[i];
  }
  for (std::size_t node = 0; node < phase_field.size(); ++node) {
    if (conditions_.fixed_phase_field()[node] != 0) {
      phase_field[node] = sweep_.phase_field(start)[node];
    }
  }
  sweep_.phase_solver().project(phase_field);
  return guess_;
}

}  // namespace cleave
