// The heuristics of the `auto` scheme, each a function of a few numbers. The constants are empirical.
//
// f = S(x) - x is a sweep's increment, and d is the step that Anderson mixing would take in its place.
// ‖·‖ is the Euclidean norm with scaled displacements, and ‖·‖∞ the largest change of φ at any node.
//
// A crack passes a node as φ there rises by several tenths. So a guess that moves φ by a few hundredths does
// not skip a place where the crack would stop, and that is the size of each trust region here.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

namespace cleave::auto_rules {

// A change of the iterate.
struct Step {
  double norm;
  double dot;       // its product with the latest f known when it was measured
  double max_norm;  // ‖·‖∞
};

// Variable scaling: u counts as 0.03 u / max |u|, so that units do not matter, and for less than φ, which it
// follows.
inline double displacement_scale(double largest_displacement) {
  return largest_displacement > 1e-150 ? 0.03 / largest_displacement : 0;
}

// A new scale restarts the mixing, so the old one stays until it is off by more than a factor of 2.
inline bool needs_rescaling(double scale, double in_use) { return scale > 2 * in_use || 2 * scale < in_use; }

// Descent safeguard: f goes downhill in energy, so d · f < 0 heads for an unstable fixed point.
inline bool is_ascent_direction(const Step& mixed) { return mixed.dot < 0; }

// Secant recycling: the last load step's secants still describe the map if the crack has only crept since.
// They are kept if the first step that they give has d · f ≥ 0 and ‖d‖∞ ≤ 0.02.
inline bool rejects_recycled_secants(const Step& mixed) {
  return is_ascent_direction(mixed) || mixed.max_norm > 0.02;
}

// Trust region of radius r = max(‖f‖∞, 0.05). A longer d is damped to f + θ (d - f), where
// θ = (r - ‖f‖∞) / (‖d‖∞ - ‖f‖∞). Returns θ, or nothing if d lies inside.
inline std::optional<double> trust_region_damping(const Step& plain, const Step& mixed) {
  const double radius = std::max(plain.max_norm, 0.05);
  if (mixed.max_norm > radius) {
    return (radius - plain.max_norm) / (mixed.max_norm - plain.max_norm);
  }
  return std::nullopt;
}

// Stagnation: three sweeps in a row have brought no new least ‖f‖. No stable state is near, so mixing ends.
class StagnationTest {
 public:
  void observe(double norm) {
    sweeps_since_least_ = norm < least_ ? 0 : sweeps_since_least_ + 1;
    least_ = std::min(least_, norm);
  }

  [[nodiscard]] bool holds() const { return sweeps_since_least_ >= 3; }

 private:
  double least_ = std::numeric_limits<double>::infinity();
  int sweeps_since_least_ = 0;
};

// Over-relaxation factor: ω = 1.85, or 1.6 in brutal crack growth, ‖f‖∞ > 0.3. There the tip can go no
// faster, and a large ω only roughens the crack.
inline double over_relaxation_factor(const Step& last) { return last.max_norm > 0.3 ? 1.6 : 1.85; }

// Crack arrest: ‖f‖ has fallen three times in a row, to under half of its greatest value. Relaxation ends.
class CrackArrestTest {
 public:
  void observe(double norm, double last_norm) {
    falls_ = norm < last_norm ? falls_ + 1 : 0;
    greatest_ = std::max(greatest_, norm);
    latest_ = norm;
  }

  [[nodiscard]] bool holds() const { return falls_ >= 3 && latest_ < greatest_ / 2; }

 private:
  int falls_ = 0;
  double greatest_ = 0;
  double latest_ = 0;
};

// Of the angle between an increment and the one before it.
inline double cosine(const Step& step, const Step& last) { return step.dot / (step.norm * last.norm); }

// Oscillation: two relaxed increments in a row have a cosine of -0.3 or less, or one of them vanishes.
// Relaxation then overshoots a solution that is near, and ends.
inline bool oscillates(const Step& step, const Step& last, int relaxed_sweeps) {
  return relaxed_sweeps > 1 && !(cosine(step, last) > -0.3);
}

// Linear extrapolation of steady crack growth: x becomes S(x) + n f, which saves n sweeps. With the rate
// q = ‖f‖ / ‖last f‖, n = min(10, 0.3 / |1 - q|, 0.03 / ‖f‖∞): fewer sweeps than would change the speed by a
// third, and within a trust region. It needs n > 1, a third relaxed sweep, and a straight path, with a cosine
// above 0.995. Returns n, or nothing.
inline std::optional<double> extrapolation_length(const Step& step, const Step& last, int relaxed_sweeps) {
  const double length = std::min({10.0, 0.3 / std::abs(1 - step.norm / last.norm), 0.03 / step.max_norm});
  if (relaxed_sweeps > 2 && cosine(step, last) > 0.995 && length > 1) {
    return length;
  }
  return std::nullopt;
}

}  // namespace cleave::auto_rules
