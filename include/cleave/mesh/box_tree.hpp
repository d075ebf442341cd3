// Finds the boxes that contain a point, with a bounding volume hierarchy. The search stays fast however much
// the boxes differ in size.
#pragma once

#include <vector>

#include "cleave/mesh/geometry.hpp"

namespace cleave {

class BoxTree {
 public:
  BoxTree() = default;
  explicit BoxTree(const std::vector<Bounds>& boxes);

  // Returns the indices of the boxes that contain the point, after each box is enlarged on all sides by
  // `reach` times its size.
  [[nodiscard]] std::vector<int> around(const Point& point, double reach) const;

 private:
  struct Branch {
    Bounds bounds;
    double largest = 0;  // This is the size of the largest box in the branch.
    int box = -1;        // This is the box of a leaf, and -1 in other branches.
    int second = 0;      // This is the second child. The first child directly follows its parent.
  };

  std::vector<Branch> branches_;
};

}  // namespace cleave
