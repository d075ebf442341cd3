// The heuristics of the predictor, on plain numbers and arrays. The constants are empirical.
#pragma once

#include <array>
#include <functional>
#include <span>

#include "cleave/acceleration/extrapolation.hpp"

namespace cleave::predictor_rules {

// The Euclidean norms of the prescribed displacements and of the external forces.
using LoadNorms = std::array<double, 2>;

// Smooth loading: the series of this order foresees each of the norms L at time t to within
// 0.25 |L - last L| + 1e-9 L. If it does not, the load has turned, and so will the fields.
bool load_is_smooth(const Extrapolation& loads, int order, double t, const LoadNorms& norms);

// Order selection by optimal truncation: the first term left out of a series estimates its error, so the
// series of the fields ends before its smallest term. Only orders up to which the load is smooth compete.
// The error of order 0 counts 0.3 times, so that a crack that goes in jerks is left alone.
int truncation_order(const Extrapolation& fields, const Extrapolation& loads, double t,
                     const LoadNorms& norms,
                     const std::function<double(std::span<const double>)>& phase_field_norm);

// max(0, φ - last φ) over the nodes.
double largest_rise(std::span<const double> phase_field, std::span<const double> last);

// Trust region: a guess that raises φ by more than 0.02 at any node could pass a place where the crack would
// stop, and gives way to order 0.
bool leaves_trust_region(double rise);

// Of one kind of load, with the last step's values a and the new ones b.
struct LoadProducts {
  double last_new = 0;   // a · b
  double last_last = 0;  // a · a
};

// Proportional loading: at fixed φ, u is homogeneous in the load, so order 0 scales it by the least-squares
// ratio a · b / a · a. The ratio is 1 with both kinds of load or neither, and if its size exceeds 10, as it
// does after a load of next to nothing.
double proportional_load_ratio(const LoadProducts& displacements, const LoadProducts& forces);

}  // namespace cleave::predictor_rules
