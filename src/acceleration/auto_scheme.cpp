#include "cleave/acceleration/auto_scheme.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "cleave/base/lanes.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

constexpr int depth = 8;
constexpr int patience = 3;

// Once φ changes by `racing` in a sweep the tip can go no faster, and a large ω only roughens the crack.
constexpr double running_omega = 1.85;
constexpr double racing_omega = 1.6;
constexpr double racing = 0.3;

// How far a guess may move φ at any node. A crack passes a node as φ there rises by several tenths, so steps
// this short do not skip a place where it would stop.
constexpr double longest_mix = 0.05;
constexpr double longest_leap = 0.03;
constexpr double longest_from_memory = 0.02;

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
    largest = larger(largest, magnitude(change));
  }
  return {lane_sum(squares), lane_sum(products), lane_max(largest)};
}

}  // namespace

AutoScheme::AutoScheme(MPI_Comm comm, std::size_t size, std::size_t split)
    : comm_(comm), split_(split), anderson_(comm, depth), increment_(size) {}

// The last step's secants still describe the map if the crack has only crept since.
void AutoScheme::begin_step() {
  anderson_.continue_with_new_map();
  first_sweep_ = true;
  enter(false);
}

double AutoScheme::omega() const {
  if (!relaxing_) {
    return 1;
  }
  return last_.largest > racing ? racing_omega : running_omega;
}

void AutoScheme::enter(bool relaxing) {
  if (relaxing) {
    anderson_.restart();
  }
  relaxing_ = relaxing;
  sweeps_in_mode_ = 0;
  streak_ = 0;
  extreme_ = relaxing ? 0 : std::numeric_limits<double>::infinity();
}

// Displacements count as shares of the largest one, so that units do not matter, and for less than φ, which
// they follow.
void AutoScheme::weigh(std::span<const double> x) {
  double largest = 0;
  for (const double displacement : x.first(split_)) {
    largest = std::max(largest, std::abs(displacement));
  }
  largest = global_max(comm_, largest);
  const double weight = largest > 1e-150 ? 0.03 / largest : 0;
  if (weight > 2 * displacement_weight_ || 2 * weight < displacement_weight_) {
    displacement_weight_ = weight;
    anderson_.set_weight(split_, weight);
  }
}

AutoScheme::Motion AutoScheme::measure(std::span<const double> from, std::span<const double> to) const {
  const auto u = sums_of(from.first(split_), to.data(), increment_.data());
  const auto phi = sums_of(from.subspan(split_), to.data() + split_, increment_.data() + split_);
  const double weight = displacement_weight_ * displacement_weight_;
  std::array sums{weight * u[0] + phi[0], weight * u[1] + phi[1]};
  global_sum(comm_, sums);
  return {.size = std::sqrt(sums[0]), .overlap = sums[1], .largest = global_max(comm_, phi[2])};
}

void AutoScheme::improve(std::span<const double> before, std::span<double> after) {
  if (first_sweep_) {
    weigh(after);
  }
  const Motion motion = measure(before, after);
  std::transform(after.begin(), after.end(), before.begin(), increment_.begin(), std::minus{});
  ++sweeps_in_mode_;
  if (relaxing_) {
    relax(motion, before, after);
  } else {
    mix(motion, before, after);
  }
  last_ = motion;
  first_sweep_ = false;
}

void AutoScheme::mix(const Motion& plain, std::span<const double> before, std::span<double> after) {
  anderson_.record(before, after);
  anderson_.mix(after);
  const Motion mixed = measure(before, after);
  const std::span<const double> unmixed = anderson_.latest_image();
  streak_ = plain.size < extreme_ ? 0 : streak_ + 1;
  extreme_ = std::min(extreme_, plain.size);

  const bool backwards = mixed.overlap < 0;
  if (first_sweep_ && (backwards || mixed.largest > longest_from_memory)) {
    std::copy(unmixed.begin(), unmixed.end(), after.begin());
    anderson_.forget_older();
  } else if (backwards || streak_ >= patience) {
    std::copy(unmixed.begin(), unmixed.end(), after.begin());
    enter(true);
  } else if (const double longest = std::max(plain.largest, longest_mix); mixed.largest > longest) {
    stretch(unmixed, (longest - plain.largest) / (mixed.largest - plain.largest), after);
  }
}

void AutoScheme::relax(const Motion& motion, std::span<const double> before, std::span<double> after) {
  const double cosine = motion.overlap / (motion.size * last_.size);
  streak_ = motion.size < last_.size ? streak_ + 1 : 0;
  extreme_ = std::max(extreme_, motion.size);
  const bool slowing = streak_ >= patience && motion.size < extreme_ / 2;
  const bool swinging = sweeps_in_mode_ > 1 && !(cosine > -0.3);
  if (slowing || swinging) {
    enter(false);
    return;
  }
  // A crack that creeps in a straight line is moved on by several steps at once, but by fewer than it would
  // take its speed to change by a third.
  const double leap =
      std::min({10.0, 0.3 / std::abs(1 - motion.size / last_.size), longest_leap / motion.largest});
  leapt_ = !leapt_ && sweeps_in_mode_ > 2 && cosine > 0.995 && leap > 1;
  if (leapt_) {
    stretch(before, 1 + leap, after);
  }
}

}  // namespace cleave
