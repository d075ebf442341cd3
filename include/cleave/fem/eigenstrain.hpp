// A strain that the material takes without stress. A coupling may give one.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <vector>

#include "cleave/model/voigt.hpp"

namespace cleave {

class Eigenstrain {
 public:
  using Value = Voigt<double, 3>;

  virtual ~Eigenstrain() = default;

  // Returns the value that assembly uses throughout a local cell.
  [[nodiscard]] virtual Value in_cell(std::size_t cell) const = 0;

  // Returns the value that the cell's material has at one of its corners. J needs the gradient of this.
  [[nodiscard]] virtual Value at_corner(std::size_t cell, int node) const = 0;
};

class EigenstrainSum final : public Eigenstrain {
 public:
  // The part must outlive this. Nothing happens if it has been added before.
  void add(const Eigenstrain& part) {
    if (std::ranges::count(parts_, &part) == 0) {
      parts_.push_back(&part);
    }
  }

  [[nodiscard]] bool is_empty() const { return parts_.empty(); }

  [[nodiscard]] Value in_cell(std::size_t cell) const override {
    return sum([&](const Eigenstrain& part) { return part.in_cell(cell); });
  }
  [[nodiscard]] Value at_corner(std::size_t cell, int node) const override {
    return sum([&](const Eigenstrain& part) { return part.at_corner(cell, node); });
  }

 private:
  template <class ValueOf>
  [[nodiscard]] Value sum(const ValueOf& value_of) const {
    Value total{};
    for (const Eigenstrain* part : parts_) {
      std::ranges::transform(total, value_of(*part), total.begin(), std::plus{});
    }
    return total;
  }

  std::vector<const Eigenstrain*> parts_;
};

}  // namespace cleave
