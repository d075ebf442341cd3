// The settings of a run with a temperature, and the material parameters that they need.
#pragma once

#include "cleave/model/parameter.hpp"
#include "cleave/problem/expression.hpp"

namespace cleave {

inline const Parameter thermal_expansion{.name = "expansion",
                                         .symbol = "ALPHA",
                                         .help = "thermal expansion",
                                         .fallback = "(0)",
                                         .is_optional = true,
                                         .changes_stress = true};
inline const Parameter thermal_conductivity{
    .name = "conductivity", .symbol = "K", .help = "for -heat", .range = positive};
inline const Parameter heat_capacity{
    .name = "capacity", .symbol = "C", .help = "heat capacity per volume, for -heat", .range = positive};

// The name of the nodal field, and that of the value by which a condition prescribes it.
inline constexpr const char* temperature_name = "temperature";

struct Thermal {
  Expression temperature;  // with conduction, this is the temperature at t = 0
  double reference = 0;    // the temperature that is free of stress
  bool conducts = false;
};

}  // namespace cleave
