// A material parameter, declared once. Its options for the main material and for regions, its formulas, its
// line in -help and its part in the checks of a restart all follow from this declaration.
#pragma once

#include <stdexcept>

#include "cleave/base/range.hpp"

namespace cleave {

template <class Number>
struct MaterialOf;

// How many parameters can be declared beside those that are members of MaterialOf. Every cell of a material
// that varies stores this many values, so raise it only when it is needed.
inline constexpr int parameter_slots = 8;
inline constexpr int no_slot = -1;

inline int next_parameter_slot() {
  static int taken = 0;
  if (taken == parameter_slots) {
    throw std::logic_error("too many material parameters are declared; raise parameter_slots");
  }
  return taken++;
}

// Declare each one as an `inline const` variable, beside the law or the coupling that uses it.
struct Parameter {
  const char* name;    // the end of its options' names, in one word: "gc" gives -material_gc
  const char* symbol;  // stands for the value in -help
  const char* help;
  Range range{};
  const char* fallback = "";    // what -help says of the default, in parentheses
  bool is_optional = false;     // whether it may be left out, and is then 0
  bool may_vary = true;         // whether it may be a formula of the position
  bool changes_stress = false;  // whether the stress may jump where its value does

  // A material stores the value either in one of its members or in a slot. A new parameter sets neither.
  double MaterialOf<double>::*member = nullptr;
  int slot = member == nullptr ? next_parameter_slot() : no_slot;
};

}  // namespace cleave
