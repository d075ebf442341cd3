#include "cleave/problem/condition.hpp"

#include <algorithm>

namespace cleave {
namespace {

// The table of a condition's mechanical values. It calls `visit(name, value, acts, axis, on_facets)` for
// each.
template <class AnyCondition, class Visit>
void for_each_mechanical_value(AnyCondition& condition, const Visit& visit) {
  const auto scalar = [&](const char* name, auto& value, Acts acts, bool on_facets) {
    visit(name, value, acts, 0, on_facets);
  };
  const auto vector = [&](const std::string& stem, auto& values, Acts acts, bool on_facets) {
    for (int axis = 0; axis < 3; ++axis) {
      visit(stem + axis_name(axis), values[axis], acts, axis, on_facets);
    }
  };
  vector("u", condition.displacement, Acts::along_axis, false);
  scalar("un", condition.normal_displacement, Acts::along_normal, true);
  vector("r", condition.rotation, Acts::about_axis, false);
  vector("t", condition.traction, Acts::along_axis, true);
  scalar("pressure", condition.pressure, Acts::along_normal, true);
  vector("f", condition.force, Acts::along_axis, !condition.rigid);
  vector("m", condition.moment, Acts::about_axis, false);
  scalar("obstacle", condition.obstacle, Acts::along_normal, false);
  scalar("phi", condition.phase_field, Acts::not_on_motion, false);
}

}  // namespace

void Condition::read_values(const std::function<std::optional<Expression>(const std::string&)>& read) {
  for_each_mechanical_value(*this, [&](const std::string& key, std::optional<Expression>& value,
                                       auto... /*traits*/) { value = read(key); });
}

std::vector<ConditionValue> Condition::values() const {
  std::vector<ConditionValue> given;
  for_each_mechanical_value(
      *this, [&](const std::string& key, const std::optional<Expression>& value, auto... traits) {
        if (value) {
          given.push_back({key, *value, traits...});
        }
      });
  given.insert(given.end(), coupled.begin(), coupled.end());
  return given;
}

std::optional<Expression> Condition::coupled_value(std::string_view value_name) const {
  const auto found = std::ranges::find(coupled, value_name, &ConditionValue::name);
  return found == coupled.end() ? std::nullopt : std::optional(found->formula);
}

}  // namespace cleave
