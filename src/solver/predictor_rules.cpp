#include "cleave/solver/predictor_rules.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace cleave::predictor_rules {

bool load_is_smooth(const Extrapolation& loads, int order, double t, const LoadNorms& norms) {
  LoadNorms expected{};
  loads.evaluate(order, t, expected);
  for (std::size_t kind = 0; kind < norms.size(); ++kind) {
    const double change = std::abs(norms[kind] - loads.difference(0)[kind]);
    if (std::abs(expected[kind] - norms[kind]) > 0.25 * change + 1e-9 * norms[kind]) {
      return false;
    }
  }
  return true;
}

int truncation_order(const Extrapolation& fields, const Extrapolation& loads, double t,
                     const LoadNorms& norms,
                     const std::function<double(std::span<const double>)>& phase_field_norm) {
  int best = 0;
  double least = std::numeric_limits<double>::infinity();
  for (int order = 0; order + 1 < fields.points(); ++order) {
    if (order > 0 && !load_is_smooth(loads, order, t, norms)) {
      break;
    }
    const double error =
        std::abs(fields.weight(order + 1, t)) * phase_field_norm(fields.difference(order + 1));
    if (error < least) {
      least = order == 0 ? 0.3 * error : error;
      best = order;
    }
  }
  return best;
}

double largest_rise(std::span<const double> phase_field, std::span<const double> last) {
  double rise = 0;
  for (std::size_t node = 0; node < phase_field.size(); ++node) {
    rise = std::max(rise, phase_field[node] - last[node]);
  }
  return rise;
}

bool leaves_trust_region(double rise) { return rise > 0.02; }

double proportional_load_ratio(const LoadProducts& displacements, const LoadProducts& forces) {
  if ((displacements.last_last > 0) == (forces.last_last > 0)) {
    return 1;
  }
  const double ratio =
      (displacements.last_new + forces.last_new) / (displacements.last_last + forces.last_last);
  return std::abs(ratio) <= 10 ? ratio : 1;
}

}  // namespace cleave::predictor_rules
