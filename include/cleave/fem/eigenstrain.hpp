// A strain that the material takes without stress, equal in all directions. A coupling may give one.
#pragma once

#include <cstddef>

namespace cleave {

class Eigenstrain {
 public:
  virtual ~Eigenstrain() = default;

  // Returns the value that assembly uses throughout a local cell.
  [[nodiscard]] virtual double in_cell(std::size_t cell) const = 0;

  // Returns the value that the cell's material has at one of its corners. J needs the gradient of this.
  [[nodiscard]] virtual double at_corner(std::size_t cell, int node) const = 0;
};

}  // namespace cleave
