// What assembly needs to know of the conditions, for all local cells and nodes.
#pragma once

#include <cstdint>
#include <span>

namespace cleave {

struct Assignment {
  std::span<const int> cell_materials;  // indices in materials_of(problem)
  std::span<const std::uint8_t> fixed_displacement;
  std::span<const std::uint8_t> fixed_phase_field;
};

}  // namespace cleave
