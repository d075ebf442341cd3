// Finds the boxes around a point among many, however much their sizes differ.
#pragma once

#include <vector>

#include "cleave/mesh/geometry.hpp"

namespace cleave {

class BoxTree {
 public:
  BoxTree() = default;
  explicit BoxTree(const std::vector<Bounds>& boxes);

  // The indices of those that hold the point once each has grown by `reach` times its size.
  [[nodiscard]] std::vector<int> around(const Point& point, double reach) const;

 private:
  struct Branch {
    Bounds bounds;
    double largest = 0;  // the size of a box in it
    int box = -1;        // of a leaf
    int second = 0;      // its second child; the first follows it
  };

  std::vector<Branch> branches_;
};

}  // namespace cleave
