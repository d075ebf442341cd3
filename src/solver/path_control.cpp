#include "cleave/solver/path_control.hpp"

#include <algorithm>
#include <cmath>

#include "cleave/petsc/collective.hpp"
#include "cleave/record/load_curve.hpp"

namespace cleave {

// Round-off, as across a plane of symmetry, counts as 0.
double PathControl::opening() {
  const double value = opening_in(problem_.load, gauges_.columns(), gauges_.read(t_, fem_, coupled_));
  double farthest = 0;
  for (const double displacement : fem_.displacement()) {
    farthest = std::max(farthest, std::abs(displacement));
  }
  return std::abs(value) > 1e-9 * global_max(fem_.graph().mesh().comm, farthest) ? value : 0;
}

// Lets the phase field settle with no load, and returns its fracture energy. The bounds give way by one layer
// of nodes in each iteration, so in fine cells that takes many solves.
double PathControl::settle(std::vector<double>& phase_field, double tolerance) {
  constexpr int most_passes = 50;
  fem_.set_drive_factor(0);
  phase_.linear().set_accuracy(1e-3);
  fem_.set_phase_field(phase_field);
  double energy = fem_.crack().energy;
  for (int pass = 0; pass < most_passes && !phase_.solve(phase_field, 1e-6); ++pass) {
    std::ranges::copy(VecReader(phase_.solution()), phase_field.begin());
    fem_.set_phase_field(phase_field);
    const double before = std::exchange(energy, fem_.crack().energy);
    if (std::abs(energy - before) <= tolerance) {
      break;
    }
  }
  return energy;
}

// A phase field that has yet to settle on its initial cracks, or on a new mesh, dissipates nothing by that.
void PathControl::aim(const PathStep& step, const Start& start) {
  t_ = start.t;
  by_dissipation_ = step.by_dissipation;
  is_near_ = !start.is_first_step || start.is_resumed;
  level_ = 0;
  if (by_dissipation_) {
    double energy = fem_.crack().energy;
    if (start.is_first_step || problem_.refine) {
      std::vector<double> settled(start.phase_field.begin(), start.phase_field.end());
      energy = std::max(energy, settle(settled, 1e-3 * step.rise));
      // A sweep's inexact solves could not take out all that is yet to settle, which is far more than the
      // rise.
      if (start.is_first_step) {
        std::ranges::copy(settled, start.phase_field.begin());
      }
    }
    goal_ = energy + step.rise;
  } else {
    first_opening_ = opening();
    goal_ = std::abs(first_opening_) + step.rise;
  }
}

std::optional<std::string> PathControl::solve(std::span<const double> phase_field, double rtol) {
  if (by_dissipation_) {
    return solve_for_dissipation(phase_field, std::min(rtol, 0.01));
  }
  // An opening rises in the direction in which the load first moves it.
  const double now = opening();
  const double factor = std::copysign(goal_, first_opening_ != 0 ? first_opening_ : now) / now;
  if (!(factor > 0 && std::isfinite(factor))) {
    return "finds no load, since the column of -load_control no longer moves with it";
  }
  level_ = 2 * std::log(factor);
  fem_.set_drive_factor(factor * factor);
  return phase_.solve(phase_field, rtol);
}

double PathControl::excess_of(std::span<const double> phase_field) {
  fem_.set_phase_field(phase_field);
  return fem_.crack().energy - goal_;
}

std::optional<std::string> PathControl::try_level(double level, std::span<const double> start, double rtol,
                                                  Trial& trial) {
  fem_.set_drive_factor(std::exp(level));
  std::optional<std::string> failure = phase_.solve(start, rtol);
  const VecReader solved(phase_.solution());
  trial = {level, excess_of(solved), {solved.begin(), solved.end()}};
  return failure;
}

// Brackets the goal between two solves that are close enough to interpolate.
std::optional<std::string> PathControl::solve_for_dissipation(std::span<const double> start, double rtol) {
  constexpr double shortest = 1e-5;  // changes of the level
  constexpr double close = 0.05;
  constexpr double longest = 1.5;
  constexpr int most_trials = 60;
  if (!std::exchange(is_near_, true)) {
    level_ = std::log(std::abs(excess_of(start)) / fem_.elastic_energy());  // no less can be dissipated
  }
  if (!std::isfinite(level_)) {
    return "finds no load, since the loads do not strain the part";
  }
  Trial a;
  Trial b;
  std::optional<std::string> failure = try_level(level_, start, rtol, b);
  const bool is_short = b.excess < 0;
  double stride = slope_ > 0 ? std::clamp(1.5 * std::abs(b.excess) / slope_, shortest, longest) : close;
  for (int trial = 0; !failure && (b.excess < 0) == is_short; ++trial) {
    if (trial == most_trials) {
      return "finds no load at which the part dissipates that much";
    }
    a = std::move(b);
    // If much less load does not help, the excess is the error of the solves, so each goes on from the last.
    const bool goes_on = !is_short && stride == longest;
    failure = try_level(a.level + (is_short ? stride : -stride), goes_on ? a.phase_field : start, rtol, b);
    stride = std::min(2 * stride, longest);
  }
  while (!failure && std::abs(b.level - a.level) > close) {
    Trial middle;
    failure = try_level((a.level + b.level) / 2, start, rtol, middle);
    ((middle.excess < 0) == is_short ? a : b) = std::move(middle);
  }
  if (!failure) {
    settle_between(a, b);
  }
  return failure;
}

// The fracture energy is quadratic in φ, so three values give it along the whole line.
void PathControl::settle_between(const Trial& a, const Trial& b) {
  const VecWriter phase_field(phase_.solution());
  const auto move_to = [&](double share) {
    std::ranges::transform(a.phase_field, b.phase_field, phase_field.begin(),
                           [&](double from, double to) { return from + share * (to - from); });
  };
  move_to(0.5);
  const double bend = 2 * (a.excess + b.excess) - 4 * excess_of(phase_field);
  const double rise = b.excess - a.excess - bend;
  const double root =
      std::copysign(std::sqrt(std::max(rise * rise - 4 * bend * a.excess, 0.0)), b.excess - a.excess);
  const double share = a.excess == 0 ? 0 : std::clamp(-2 * a.excess / (rise + root), 0.0, 1.0);
  move_to(share);
  level_ = std::lerp(a.level, b.level, share);
  slope_ = (b.excess - a.excess) / (b.level - a.level);
  fem_.set_drive_factor(std::exp(level_));
}

}  // namespace cleave
