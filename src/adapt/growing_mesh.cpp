#include "cleave/adapt/growing_mesh.hpp"

namespace cleave {

GrowingMesh::GrowingMesh(const Mesh& coarse)
    : coarse_(coarse), coordinates_(coarse.coordinates), around_(coordinates_.size()) {
  const auto add_all = [&](const auto& elements) {
    for (int origin = 0; origin < std::ssize(elements); ++origin) {
      const std::span<const int> corners = elements[origin].corners();
      Simplex& simplex = simplices_.emplace_back(Simplex{{}, static_cast<int>(corners.size()), origin});
      std::ranges::copy(corners, simplex.nodes.begin());
    }
  };
  add_all(coarse.cells);
  add_all(coarse.subcells);
  for (std::vector<int>& list : around_) {
    list.reserve(coarse.dimension == 2 ? 8 : 32);
  }
  for (int index = 0; index < std::ssize(simplices_); ++index) {
    for (const int node : simplices_[index].corners()) {
      around_[node].push_back(index);
    }
  }
}

GrowingMesh::Edge GrowingMesh::longest_edge(const Simplex& cell) const {
  const auto ends = [&](const Edge& edge) {
    return std::minmax(coordinates_[edge[0]], coordinates_[edge[1]]);
  };
  Edge longest{};
  double most = -1;
  for (int a = 1; a < cell.count; ++a) {
    for (int b = 0; b < a; ++b) {
      const Edge edge{std::min(cell.nodes[a], cell.nodes[b]), std::max(cell.nodes[a], cell.nodes[b])};
      const Point along = difference(coordinates_[edge[0]], coordinates_[edge[1]]);
      if (const double square = dot(along, along);
          square > most || (square == most && ends(edge) > ends(longest))) {
        longest = edge;
        most = square;
      }
    }
  }
  return longest;
}

double GrowingMesh::size(const Simplex& cell) const {
  double sum = 0;
  for (int a = 1; a < cell.count; ++a) {
    for (int b = 0; b < a; ++b) {
      sum += distance(coordinates_[cell.nodes[a]], coordinates_[cell.nodes[b]]);
    }
  }
  return 2 * sum / (cell.count * (cell.count - 1));
}

Point GrowingMesh::centre(const Simplex& cell) const {
  Point centre{};
  for (const int node : cell.corners()) {
    add_scaled(centre, 1.0 / cell.count, coordinates_[node]);
  }
  return centre;
}

int GrowingMesh::shape_of(const Edge& edge) const {
  std::pair<int, int> best{most_corners, -1};
  for (const int index : around_[edge[0]]) {
    const Simplex& simplex = simplices_[index];
    if (!is_cell(simplex) && simplex.has(edge[1]) && coarse_.subcells[simplex.origin].shape >= 0) {
      best = std::min(best, {simplex.count, coarse_.subcells[simplex.origin].shape});
    }
  }
  return best.second;
}

Point GrowingMesh::middle(const Edge& edge) const {
  const Point& a = coordinates_[edge[0]];
  const Point& b = coordinates_[edge[1]];
  return {(a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2};
}

double GrowingMesh::jacobian(const Simplex& cell, int moved_node, const Point& position) const {
  const auto corner = [&](int a) {
    return cell.nodes[a] == moved_node ? position : coordinates_[cell.nodes[a]];
  };
  const auto side = [&](int a) { return a < cell.count ? difference(corner(a), corner(0)) : Point{0, 0, 1}; };
  return dot(cross(side(1), side(2)), side(3));
}

Point GrowingMesh::safe_position(const Edge& edge, const Point& target) const {
  // Each half's volume is linear in the position, and half the cell's at the middle.
  constexpr double least_share = 0.1;
  double reach = 1;
  for_cells_around(edge, [&](const Simplex& cell) {
    for (const int end : edge) {
      const double share = jacobian(cell, end, target) / jacobian(cell, -1, {});
      if (share < least_share) {
        reach = std::min(reach, (0.5 - least_share) / (0.5 - share));
      }
    }
  });
  Point position = target;
  add_scaled(position, 1 - reach, difference(middle(edge), target));
  return position;
}

void GrowingMesh::cut(const Edge& edge, const Point& position, std::vector<int>& changed) {
  const auto [a, b] = edge;
  const auto node = static_cast<int>(coordinates_.size());
  coordinates_.push_back(position);
  around_.emplace_back();
  for (const int index : around_[a]) {
    if (!simplices_[index].has(b)) {
      continue;
    }
    // The half at a stays in the simplex's place. A corner that is replaced keeps the orientation.
    Simplex half = simplices_[index];
    *std::ranges::find(half.nodes, a) = node;
    *std::ranges::find(simplices_[index].nodes, b) = node;
    const auto added = static_cast<int>(simplices_.size());
    simplices_.push_back(half);
    std::erase(around_[b], index);
    around_[node].push_back(index);
    for (const int corner : half.corners()) {
      around_[corner].push_back(added);
    }
    if (is_cell(half)) {
      changed.insert(changed.end(), {index, added});
    }
  }
}

}  // namespace cleave
