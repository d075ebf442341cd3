// What assembly needs to know of the materials and the conditions, for all local cells and nodes.
#pragma once

#include <cstdint>
#include <span>

#include "cleave/fem/cell_laws.hpp"

namespace cleave {

struct Assignment {
  const CellLaws& laws;
  std::span<const std::uint8_t> fixed_displacement;  // 1 where the value is prescribed
  std::span<const std::uint8_t> fixed_phase_field;
};

}  // namespace cleave
