#include "cleave/acceleration/auto_scheme.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "cleave/base/lanes.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

constexpr int depth = 8;

// Sets x to from + factor (x - from).
void stretch(std::span<const double> from, double factor, std::span<double> x) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    x[i] = from[i] + factor * (x[i] - from[i]);
  }
}

// |to - from|², (to - from) · other, and the largest entry of to - from.
CLEAVE_KERNEL std::array<double, 3> sums_of(std::span<const double> from, const double* to,
                                            const double* other) {
  Lanes squares = 0;
  Lanes products = 0;
  Lanes largest = 0;
  for (std::size_t i = 0; i < from.size(); i += lane_count) {
    const std::size_t left = from.size() - i;
    const Lanes change = load_lanes(to + i, left) - load_lanes(&from[i], left);
    squares += change * change;
    products += change * load_lanes(other + i, left);
    largest = max(largest, magnitude(change));
  }
  return {lane_sum(squares), lane_sum(products), lane_max(largest)};
}

}  // namespace

AutoScheme::AutoScheme(MPI_Comm comm, std::size_t size, std::size_t split)
    : comm_(comm), split_(split), anderson_(comm, depth), increment_(size) {}

void AutoScheme::begin_step() {
  anderson_.continue_with_new_map();
  first_sweep_ = true;
  enter(false);
}

double AutoScheme::omega() const { return relaxing_ ? auto_rules::over_relaxation_factor(last_) : 1; }

void AutoScheme::enter(bool relaxing) {
  if (relaxing) {
    anderson_.restart();
  }
  relaxing_ = relaxing;
  relaxed_sweeps_ = 0;
  stagnation_ = {};
  arrest_ = {};
}

void AutoScheme::rescale(std::span<const double> x) {
  double largest = 0;
  for (const double displacement : x.first(split_)) {
    largest = std::max(largest, std::abs(displacement));
  }
  const double scale = auto_rules::displacement_scale(global_max(comm_, largest));
  if (auto_rules::needs_rescaling(scale, displacement_scale_)) {
    displacement_scale_ = scale;
    anderson_.set_weight(split_, scale);
  }
}

AutoScheme::Step AutoScheme::measure(std::span<const double> from, std::span<const double> to) const {
  const auto u = sums_of(from.first(split_), to.data(), increment_.data());
  const auto phi = sums_of(from.subspan(split_), to.data() + split_, increment_.data() + split_);
  const double weight = displacement_scale_ * displacement_scale_;
  std::array sums{weight * u[0] + phi[0], weight * u[1] + phi[1]};
  global_sum(comm_, sums);
  return {.norm = std::sqrt(sums[0]), .dot = sums[1], .max_norm = global_max(comm_, phi[2])};
}

void AutoScheme::improve(std::span<const double> before, std::span<double> after) {
  if (first_sweep_) {
    rescale(after);
  }
  const Step step = measure(before, after);
  std::transform(after.begin(), after.end(), before.begin(), increment_.begin(), std::minus{});
  if (relaxing_) {
    relax(step, before, after);
  } else {
    mix(step, before, after);
  }
  last_ = step;
  first_sweep_ = false;
}

void AutoScheme::mix(const Step& plain, std::span<const double> before, std::span<double> after) {
  anderson_.record(before, after);
  anderson_.mix(after);
  const Step mixed = measure(before, after);
  const std::span<const double> unmixed = anderson_.latest_image();
  stagnation_.observe(plain.norm);
  if (first_sweep_ && auto_rules::rejects_recycled_secants(mixed)) {
    std::copy(unmixed.begin(), unmixed.end(), after.begin());
    anderson_.forget_older();
  } else if (auto_rules::is_ascent_direction(mixed) || stagnation_.holds()) {
    std::copy(unmixed.begin(), unmixed.end(), after.begin());
    enter(true);
  } else if (const auto damping = auto_rules::trust_region_damping(plain, mixed)) {
    stretch(unmixed, *damping, after);
  }
}

void AutoScheme::relax(const Step& step, std::span<const double> before, std::span<double> after) {
  ++relaxed_sweeps_;
  arrest_.observe(step.norm, last_.norm);
  if (arrest_.holds() || auto_rules::oscillates(step, last_, relaxed_sweeps_)) {
    enter(false);
    return;
  }
  // Never twice in a row: two increments with an extrapolation between them do not give the rate.
  const auto length = auto_rules::extrapolation_length(step, last_, relaxed_sweeps_);
  extrapolated_ = !extrapolated_ && length.has_value();
  if (extrapolated_) {
    stretch(before, 1 + *length, after);
  }
}

}  // namespace cleave
