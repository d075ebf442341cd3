// The curves and surfaces that a mesh of straight cells stands for, so that refinement can approach them.
#pragma once

#include <array>
#include <span>

#include "cleave/base/point.hpp"

namespace cleave {

class TrueShape {
 public:
  // An edge (2 nodes) or, in 3D, a triangle (3 nodes) of the start mesh that lies on a curved curve or
  // surface, or an edge that bounds such a surface. Nodes have WholeMesh's numbers.
  struct Element {
    int node_count;
    std::array<int, 3> nodes;
    int shape;  // from 0, the same whenever the file is read; the lips of a slit share theirs
  };

  TrueShape() = default;
  TrueShape(const TrueShape&) = delete;
  TrueShape& operator=(const TrueShape&) = delete;
  virtual ~TrueShape() = default;

  // Each is listed once.
  [[nodiscard]] virtual std::span<const Element> elements() const = 0;

  // The point of that shape about midway between a and b, which lie on or very near an element of it.
  [[nodiscard]] virtual Point midpoint(int shape, const Point& a, const Point& b) const = 0;
};

}  // namespace cleave
