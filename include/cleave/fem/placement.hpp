// Where a point lies in a cell.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "cleave/mesh/mesh.hpp"

namespace cleave {

// Local nodes with their shape functions' values at a point.
using Location = std::vector<std::pair<int, double>>;

struct Placement {
  static constexpr double round_off = 1e-8;

  double outside;  // as a fraction of the cell; 0 within it
  Location location;
};

// Nothing if the point is so far away that the cell's map cannot be inverted. In 2D it has the z of the mesh.
std::optional<Placement> place_in(const Mesh& mesh, const Cell& cell, const Point& point);

bool lies_in(const Mesh& mesh, const Cell& cell, const Point& point);

}  // namespace cleave
