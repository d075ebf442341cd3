// The four stopping criteria of Storvik et al., and one of equilibrium; all must hold.
#pragma once

#include <algorithm>
#include <optional>

namespace cleave {

// An L² norm of each field.
struct FieldNorms {
  double displacement = 0;
  double phase_field = 0;

  [[nodiscard]] double sum() const { return displacement + phase_field; }
};

// Sums of magnitudes over the unknowns of u.
struct Balance {
  double unbalanced;  // the residual, which bounds the error in any reaction
  double forces;      // loads and reactions
  double round_off;   // what the last bit of u leaves in the residual
};

struct StoppingTest {
  std::optional<double> residual_atol;
  double residual_rtol = 0;
  std::optional<double> increment_atol;
  double increment_rtol = 0;

  // What the relative criteria measure against in this step.
  double reference_residual = 0;
  FieldNorms reference_size{};
  double round_off = 0;  // a residual below which no iteration can go

  // The residual that meets both of its criteria.
  [[nodiscard]] double residual_target() const {
    const double relative = std::max(residual_rtol * reference_residual, round_off);
    return std::min(relative, residual_atol.value_or(relative));
  }

  [[nodiscard]] double relative(const FieldNorms& increment) const {
    const auto ratio = [](double change, double size) { return change == 0 ? 0 : change / size; };
    return ratio(increment.displacement, reference_size.displacement) +
           ratio(increment.phase_field, reference_size.phase_field);
  }

  [[nodiscard]] bool met(double residual, const FieldNorms& increment) const {
    return residual <= residual_target() && relative(increment) <= increment_rtol &&
           increment.sum() <= increment_atol.value_or(increment.sum());
  }

  // The criteria above measure against the step's first residual and against u. Beside a stiff part, both can
  // be far larger than what decides the forces. `force_scale` takes over once the part is broken or unloaded.
  [[nodiscard]] bool is_balanced(const Balance& balance, double force_scale) const {
    const double share = std::clamp(10 * residual_rtol, 1e-4, 1e-3);
    return balance.unbalanced <=
           std::max(share * std::max(balance.forces, 2 * force_scale), balance.round_off);
  }
};

}  // namespace cleave
