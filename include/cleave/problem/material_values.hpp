// A material as the user gave it: numbers, or formulas of the position and of data fields.
#pragma once

#include <vector>

#include "cleave/model/parameters.hpp"
#include "cleave/problem/expression.hpp"

namespace cleave {

struct MaterialValue {
  const Parameter* parameter;
  Expression value;
};

// Their order matters; see set_values.
using MaterialValues = std::vector<MaterialValue>;

// Returns whether any value depends on the position.
bool vary(const MaterialValues& values);

// Returns the material with the values that apply at this place. The data fields of the formulas must have
// been set. Throws InputError, on the calling rank alone, for a value that is impossible.
Material with_values(Material material, const MaterialValues& values, const Point& place = {});

}  // namespace cleave
