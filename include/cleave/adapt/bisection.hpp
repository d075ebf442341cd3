// Conforming refinement of triangles and tetrahedra. It knows nothing of fields.
//
// A cell is only ever cut across its longest edge, together with all cells around that edge. Where one of
// those has a longer edge, that is cut first (Rivara's longest-edge propagation). Edges are ordered by length
// and then by position, so the result does not depend on the numbering or on the ranks.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "cleave/mesh/mesh.hpp"

namespace cleave {

struct Refinement {
  Mesh mesh;                 // only its owned cells have ids
  std::vector<int> parents;  // for each local cell, the coarse one that it is part of

  // In a numbering of the coarse local nodes and then the new ones:
  std::vector<std::array<int, 2>> cut_edges;  // the two nodes between which each new one lies
  std::vector<int> nodes;                     // the local nodes of `mesh`
};

struct Bisection {
  // Whether a part of the coarse cell `parent`, of this size and centre, is to be cut again.
  std::function<bool(int parent, double size, const Point& centre)> is_too_large;

  // As TrueShape::midpoint. Only rank 0 calls it.
  std::function<Point(int shape, const Point& a, const Point& b)> midpoint;

  long most_nodes;
};

// Collective. Each rank cuts its own cells, and keeps them. Nothing if there would be too many nodes.
std::optional<Refinement> bisect(const Mesh& mesh, const Bisection& rules);

}  // namespace cleave
