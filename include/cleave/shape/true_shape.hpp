// Represents the curves and surfaces that a mesh of straight-sided cells approximates, so that refinement can
// approach them.
#pragma once

#include <array>
#include <span>

#include "cleave/base/point.hpp"

namespace cleave {

class TrueShape {
 public:
  // Describes an edge (2 nodes) or, in 3D, a triangle (3 nodes) of the initial mesh. It lies on a curve or
  // surface that is not straight, or it is an edge that bounds such a surface. The nodes have their numbers
  // in the WholeMesh.
  struct Element {
    int node_count;
    std::array<int, 3> nodes;
    // Shapes count from 0, and have the same numbers whenever the file is read. The two faces of a slit share
    // their shapes.
    int shape;
  };

  TrueShape() = default;
  TrueShape(const TrueShape&) = delete;
  TrueShape& operator=(const TrueShape&) = delete;
  virtual ~TrueShape() = default;

  // Returns the elements, each listed once.
  [[nodiscard]] virtual std::span<const Element> elements() const = 0;

  // Returns the point of that shape about midway between a and b. Both must lie on or very near an element of
  // the shape.
  [[nodiscard]] virtual Point midpoint(int shape, const Point& a, const Point& b) const = 0;
};

}  // namespace cleave
