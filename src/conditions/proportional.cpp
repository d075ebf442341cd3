#include "cleave/conditions/proportional.hpp"

#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/mesh/geometry.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

// A table that ends, or a formula that overflows, is not proportional either.
bool is_proportional(const Expression& value, const Point& place) {
  try {
    const double unit = value(place, 1);
    return std::ranges::all_of(std::array{1e-3, 0.37, 7.3, 1e6}, [&](double t) {
      return std::abs(value(place, t) - t * unit) <= 1e-9 * t * std::abs(unit);
    });
  } catch (const InputError&) {
    return false;
  }
}

// Tries a few dozen places. Returns whether the value is a load at any.
template <class Place>
bool try_value(const Expression& value, std::size_t places, const Place& place) {
  bool is_load = false;
  for (std::size_t k = 0; k < places; k += 1 + places / 50) {
    if (!is_proportional(value, place(k))) {
      throw InputError(concat(value.origin(),
                              ": with -load_control, t is a factor on all loads, so each must be 0 or a "
                              "multiple of t, and '",
                              value.text(), "' is neither. Write it so, or leave -load_control out."));
    }
    is_load = is_load || value(place(k), 1) != 0;
  }
  return is_load;
}

}  // namespace

void require_proportional_loads(const Problem& problem, const Mesh& mesh,
                                std::span<const std::vector<int>> nodes) {
  bool is_loaded = false;
  agree(mesh.comm, [&] {
    for (std::size_t index = 0; index < nodes.size(); ++index) {
      const Condition& condition = problem.conditions[index];
      const auto node = [&](std::size_t k) { return mesh.coordinates[nodes[index][k]]; };
      for (const ConditionValue& value : condition.values()) {
        is_loaded =
            (value.acts != Acts::not_on_motion && try_value(value.formula, nodes[index].size(), node)) ||
            is_loaded;
      }
    }
    const auto any_node = [&](std::size_t k) { return mesh.coordinates[k]; };
    for (const Coupling& coupling : problem.couplings) {
      for (const Expression& value : coupling.proportional_values) {
        is_loaded = try_value(value, mesh.coordinates.size(), any_node) || is_loaded;
      }
    }
    const auto centre = [&](std::size_t k) { return centre_of(mesh, mesh.cells[k]); };
    for (const std::optional<Expression>& value : problem.body_force) {
      is_loaded = (value && try_value(*value, mesh.cells.size(), centre)) || is_loaded;
    }
  });
  if (!on_any_rank(mesh.comm, is_loaded)) {
    throw InputError(
        "-load_control: there is no load to follow. Give a displacement or a force as a multiple of t.");
  }
}

bool responds_in_proportion(const Problem& problem, const Mesh& mesh,
                            std::span<const std::vector<int>> nodes) {
  const auto hinders = [](const Condition& condition) {
    return condition.obstacle || (condition.phase_field && condition.phase_field->uses_time());
  };
  const auto needs_time = [](const Coupling& coupling) { return coupling.proportional_values.empty(); };
  if (std::ranges::any_of(problem.conditions, hinders) ||
      std::ranges::any_of(problem.couplings, needs_time)) {
    return false;
  }
  try {
    require_proportional_loads(problem, mesh, nodes);
    return true;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace cleave
