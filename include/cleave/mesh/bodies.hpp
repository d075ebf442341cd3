// Finds the bodies of a mesh. A body is a set of cells that are connected through whole facets, so its only
// motions without strain are rigid.
#pragma once

#include <vector>

#include "cleave/mesh/geometry.hpp"

namespace cleave {

// Describes the bodies, which are numbered from the one with the fewest cells. Every member except `of_cell`
// is the same on all ranks.
struct Bodies {
  // Describes a node that two bodies share.
  struct Joint {
    Point position;
    std::array<int, 2> bodies;
  };

  std::vector<Bounds> bounds;
  std::vector<int> of_cell;  // It gives the body of each local cell.
  std::vector<Joint> joints;

  [[nodiscard]] int count() const { return static_cast<int>(bounds.size()); }
};

// Collective. Returns the bodies and the joints between them.
Bodies find_bodies(const Mesh& mesh);

}  // namespace cleave
