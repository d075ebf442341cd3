// What the linear solvers need to know of one field's equation.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "cleave/model/law.hpp"

namespace cleave {

struct Equation {
  // Whether the unknown is the displacement, whose stiffness falls with damage. Any other unknown is a scalar
  // that diffuses.
  bool is_elastic;

  // It is 1 for each component of each local node whose value is prescribed.
  std::span<const std::uint8_t> fixed;

  // Returns the coefficient of the gradient term in sound material. Multigrid finds the strong links by it.
  std::function<Lanes(const MaterialOf<Lanes>&)> modulus;
};

}  // namespace cleave
