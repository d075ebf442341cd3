// J depends on the cells around one tip. Their share of the part's energy can be so small that the estimate
// of the error in the whole part never asks for them.
#pragma once

#include <vector>

#include "cleave/mesh/mesh.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {

// Returns for each local cell the size that brings some nodes into each contour. That is enough to find the
// direction of the front.
std::vector<double> sizes_to_place_contours(const Problem& problem, const Mesh& mesh);

// Grades the cells towards the tip or the straight front of each contour.
class ContourGrading {
 public:
  // `fronts` has a unit vector along the front for each of the problem's contours.
  ContourGrading(const Problem& problem, int dimension, const std::vector<Point>& fronts);

  // Returns infinity if there is no contour.
  [[nodiscard]] double size_at(const Point& place) const;

 private:
  struct Tip {
    Point position;
    Point front;
    double size;
  };

  std::vector<Tip> tips_;
  double slope_;  // the size of a cell over its distance from the tip
};

}  // namespace cleave
