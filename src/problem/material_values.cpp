#include "cleave/problem/material_values.hpp"

#include <algorithm>
#include <cmath>

#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"

namespace cleave {
namespace {

double checked_value(const MaterialValue& given, const Point& place) {
  const double value = given.value(place, 0);
  const Range& range = given.parameter->range;
  if (range.holds(value)) {
    return value;
  }
  refuse(
      given.value.origin(),
      concat(in_quotes(given.value.text()), " is ", value, given.value.uses_position() ? at_place(place) : "",
             ", which is out of range. It must be ", range.text(),
             given.value.uses_position() ? " everywhere; max() and min() can keep it so." : "."));
}

// Returns the value that a fault of the stiffness is blamed on.
const MaterialValue& culprit_of(const StiffnessFault& fault, const MaterialValues& values) {
  const auto named =
      std::ranges::find(values.rbegin(), values.rend(), fault.culprit, &MaterialValue::parameter);
  return named != values.rend() ? *named : *std::ranges::find_if(values, [](const MaterialValue& given) {
    return is_stiffness(*given.parameter);
  });
}

}  // namespace

bool vary(const MaterialValues& values) {
  return std::ranges::any_of(values, [](const MaterialValue& given) { return given.value.uses_position(); });
}

Material with_values(Material material, const MaterialValues& values, const Point& place) {
  std::vector<ParameterValue> numbers;
  numbers.reserve(values.size());
  for (const MaterialValue& given : values) {
    numbers.push_back({given.parameter, checked_value(given, place)});
  }
  set_values(material, numbers);
  if (const std::optional<StiffnessFault> fault = find_stiffness_fault(material)) {
    refuse(culprit_of(*fault, values).value.origin(),
           concat(fault->cause, fault->is_local && vary(values) ? at_place(place) : "", ". ", fault->cure));
  }
  return material;
}

}  // namespace cleave
