// The data that come with a mesh file, as functions of place. So they serve any refinement of that mesh.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "cleave/base/point.hpp"

namespace cleave {

class DataFields {
 public:
  virtual ~DataFields() = default;

  [[nodiscard]] virtual const std::vector<std::string>& names() const = 0;

  // Collective. For each point a value of each field; NaN where the file gives none.
  [[nodiscard]] virtual std::vector<double> at(std::span<const Point> points) const = 0;

  // Of all the values, and the same on every rank.
  [[nodiscard]] virtual const std::string& checksum() const = 0;
};

}  // namespace cleave
