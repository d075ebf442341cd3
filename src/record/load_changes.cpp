#include "cleave/record/load_changes.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "cleave/base/error.hpp"

namespace cleave {

LoadChanges::LoadChanges(std::vector<Expression> formulas, const Bounds& body)
    : formulas_(std::move(formulas)), body_(body) {
  std::erase_if(formulas_, [](const Expression& formula) { return !formula.uses_time(); });
}

void LoadChanges::add(const Step& step) {
  if (std::ranges::any_of(formulas_, [&](const Expression& formula) { return differs(formula, step.t); })) {
    last_step_ = step.number;
  }
  t_ = step.t;
}

bool LoadChanges::differs(const Expression& formula, double t) const {
  constexpr std::array shares{0.0, 0.382, 0.73, 1.0};
  const int places = formula.uses_position() ? 64 : 1;
  for (int k = 0; k < places; ++k) {
    Point place{};
    for (int i = 0; i < 3; ++i) {
      place[i] = std::lerp(body_.lower()[i], body_.upper()[i], shares[(k >> (2 * i)) % 4]);
    }
    try {
      const double before = formula(place, t_);
      if (std::abs(formula(place, t) - before) > 1e-12 * std::abs(before)) {
        return true;
      }
    } catch (const InputError&) {
      continue;  // A formula needs a value only where its condition acts, and only after t = 0.
    }
  }
  return false;
}

}  // namespace cleave
