// A material as the user gave it: numbers, or formulas of the place and of data fields.
#pragma once

#include <array>
#include <vector>

#include "cleave/model/material.hpp"
#include "cleave/problem/expression.hpp"

namespace cleave {

enum class Property { young, poisson, lambda, mu, gc, strength, expansion, conductivity, capacity };
inline constexpr std::array property_names{"young",    "poisson",   "lambda",       "mu",      "gc",
                                           "strength", "expansion", "conductivity", "capacity"};
constexpr const char* name_of(Property property) { return property_names[static_cast<int>(property)]; }

struct MaterialValue {
  Property property;
  Expression value;
  double above;  // it must lie between these two
  double below;
};

// Each value changes what those before it have made: Young's modulus alone leaves Poisson's ratio as it is.
using MaterialValues = std::vector<MaterialValue>;

bool vary(const MaterialValues& values);

// `material` with those values at this place. The formulas' data fields must have been set. Throws
// InputError, on the calling rank alone, for a value that is impossible.
Material with_values(Material material, const MaterialValues& values, const Point& place = {});

}  // namespace cleave
