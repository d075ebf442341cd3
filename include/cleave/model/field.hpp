// The unknowns.
#pragma once

namespace cleave {

enum class Field { displacement, phase_field, temperature };

// How many values a node has.
constexpr int components_of(Field field, int dimension) {
  return field == Field::displacement ? dimension : 1;
}

}  // namespace cleave
