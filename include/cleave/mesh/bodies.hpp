// The parts of a mesh that hang together by whole facets, so that each can only move rigidly without strain.
#pragma once

#include <vector>

#include "cleave/mesh/geometry.hpp"

namespace cleave {

// All but `of_cell` is the same on every rank. Bodies are numbered from the one with the fewest cells.
struct Bodies {
  // A node that two bodies share.
  struct Joint {
    Point position;
    std::array<int, 2> bodies;
  };

  std::vector<Bounds> bounds;
  std::vector<int> of_cell;  // for each local cell
  std::vector<Joint> joints;

  [[nodiscard]] int count() const { return static_cast<int>(bounds.size()); }
};

// Collective.
Bodies find_bodies(const Mesh& mesh);

}  // namespace cleave
