#include "cleave/mesh/simplices.hpp"

#include <algorithm>
#include <limits>

#include "cleave/base/error.hpp"
#include "cleave/base/text.hpp"
#include "cleave/mesh/twins.hpp"

namespace cleave {
namespace {

using Triangle = std::array<int, 3>;

std::array<Triangle, 2> halves(std::span<const int> quadrilateral, int from) {
  const auto node = [&](int step) { return quadrilateral[(from + step) % 4]; };
  return {{{node(0), node(1), node(2)}, {node(0), node(2), node(3)}}};
}

// Cuts along the diagonal that gives the better quality to the worse of the two triangles.
std::vector<Corners> cut_quadrilateral(const WholeMesh& mesh, const Cell& cell) {
  const auto quality = [&](const Triangle& nodes) {
    const Point u = difference(mesh.coordinates[nodes[1]], mesh.coordinates[nodes[0]]);
    const Point v = difference(mesh.coordinates[nodes[2]], mesh.coordinates[nodes[0]]);
    return cross(u, v)[2] / (dot(u, u) + dot(v, v) - dot(u, v));  // area over the sum of squared sides
  };
  const auto worse = [&](int from) {
    const auto [first, second] = halves(cell.corners(), from);
    return std::min(quality(first), quality(second));
  };
  const double margin = 1 + 1e-6;  // The margin stops round-off from deciding how a rectangle is cut.
  std::vector<Corners> pieces;
  for (const auto& [a, b, c] : halves(cell.corners(), worse(1) > margin * worse(0) ? 1 : 0)) {
    pieces.push_back({a, b, c});
  }
  return pieces;
}

// The pulling triangulation: each face is cut from its lowest node, and each solid is the cone from its
// lowest node over the faces that do not hold it. Any order of the nodes makes that conform.
class PullingTriangulation {
 public:
  explicit PullingTriangulation(const WholeMesh& mesh)
      : mesh_(mesh), twins_(find_twins(mesh)), around_(twins_.size()) {
    for (const Point& point : mesh.coordinates) {
      heights_.push_back(skew_height(point));
    }
    for (int cell = 0; cell < std::ssize(mesh.cells); ++cell) {
      if (mesh.cells[cell].type != CellType::tetrahedron) {
        to_cut_.push_back(cell);
        for (const int node : mesh.cells[cell].corners()) {
          around_[twins_[node]].push_back(cell);
        }
      }
    }
    improve_order();
  }

  [[nodiscard]] std::array<Triangle, 2> cut_face(std::span<const int> nodes) const {
    return halves(nodes, lowest(nodes));
  }

  [[nodiscard]] std::vector<Corners> cut_cell(int cell) const {
    if (thinnest(cell) <= flat) {
      throw InputError(
          concat(mesh_.file, ": ", mesh_.describe_cell(cell), " is too distorted to be cut into ",
                 "tetrahedra, which -refine needs. Mesh the body with tetrahedra (no `Recombine`)."));
    }
    return cone(cell);
  }

 private:
  static constexpr double flat = 1e-8;
  static constexpr double thin = 0.3;

  [[nodiscard]] int lowest(std::span<const int> nodes) const {
    // A group's face that is in no cell may lack nodes.
    const auto rank = [&](int node) {
      return node < 0 ? std::pair(0.0, node) : std::pair(heights_[twins_[node]], twins_[node]);
    };
    return static_cast<int>(std::ranges::min_element(nodes, {}, rank) - nodes.begin());
  }

  [[nodiscard]] std::vector<Corners> cone(int cell) const {
    const auto nodes = mesh_.cells[cell].corners();
    const int apex = lowest(nodes);
    std::vector<Corners> pieces;
    for (const auto& [type, face] : reference_cell(mesh_.cells[cell].type).faces) {
      if (std::ranges::count(std::span(face).first(corner_count(type)), apex) > 0) {
        continue;
      }
      if (type == CellType::triangle) {
        pieces.push_back({nodes[apex], nodes[face[0]], nodes[face[1]], nodes[face[2]]});
      } else {
        for (const auto& [a, b, c] :
             cut_face(std::array{nodes[face[0]], nodes[face[1]], nodes[face[2]], nodes[face[3]]})) {
          pieces.push_back({nodes[apex], a, b, c});
        }
      }
    }
    return pieces;
  }

  // Returns the smallest volume of the tetrahedra divided by their mean volume. It is 1 for a parallelepiped.
  [[nodiscard]] double thinnest(int cell) const {
    double least = std::numeric_limits<double>::infinity();
    double sum = 0;
    for (const Corners& nodes : cone(cell)) {
      const auto side = [&](int a) {
        return difference(mesh_.coordinates[nodes[a]], mesh_.coordinates[nodes[0]]);
      };
      const double volume = dot(side(1), cross(side(2), side(3)));
      least = std::min(least, volume);
      sum += std::abs(volume);
    }
    return reference_cell(mesh_.cells[cell].type).simplices * least / sum;
  }

  [[nodiscard]] double penalty_around(int twin) const {
    double penalty = 0;
    for (const int cell : around_[twin]) {
      const double quality = thinnest(cell);
      penalty +=
          // One flat cell costs more than many thin ones.
          std::max(thin - quality, 0.0) + (quality <= flat ? 10 : 0);
    }
    return penalty;
  }

  // Puts one node of the cell at an end of the order, if that helps the cells around it.
  bool move_a_node(int cell) {
    double best_gain = 1e-3;
    std::pair<int, double> best{-1, 0};
    for (const int node : mesh_.cells[cell].corners()) {
      const int twin = twins_[node];
      const double height = heights_[twin];
      const double before = penalty_around(twin);
      for (const double trial : {-beyond_, beyond_}) {
        heights_[twin] = trial;
        if (const double gain = before - penalty_around(twin); gain > best_gain) {
          best_gain = gain;
          best = {twin, trial};
        }
      }
      heights_[twin] = height;
    }
    if (best.first >= 0) {
      heights_[best.first] = best.second;
      beyond_ *= 1 + 1e-9;
    }
    return best.first >= 0;
  }

  // Each move lowers the sum of all penalties, so this ends.
  void improve_order() {
    const auto [low, high] = std::ranges::minmax(heights_);
    beyond_ = 2 * std::max(-low, high);
    for (bool moved = true; moved;) {
      moved = false;
      for (const int cell : to_cut_) {
        moved = (thinnest(cell) < thin && move_a_node(cell)) || moved;
      }
    }
  }

  const WholeMesh& mesh_;
  std::vector<int> twins_;
  std::vector<std::vector<int>> around_;  // the cells to be cut at each twin
  std::vector<int> to_cut_;
  std::vector<double> heights_;  // The twins are ordered by these heights.
  double beyond_ = 0;            // This is above every height, and its negative is below every height.
};

void cut_faces(const PullingTriangulation& pulling, Members& members) {
  std::vector<std::vector<int>> parts;
  for (std::vector<int>& part : members.parts) {
    if (part.size() != 4) {
      parts.push_back(std::move(part));
      continue;
    }
    for (const Triangle& half : pulling.cut_face(part)) {
      parts.emplace_back(half.begin(), half.end());
    }
  }
  members.parts = std::move(parts);
}

template <class Cut>
void cut_cells(WholeMesh& mesh, CellType simplex, const Cut& cut) {
  std::vector<Cell> cells;
  std::vector<std::uint64_t> tags;
  std::vector<int> first_piece{0};
  for (int c = 0; c < std::ssize(mesh.cells); ++c) {
    Cell cell = mesh.cells[c];
    for (const Corners& nodes : cell.type == simplex ? std::vector{cell.nodes} : cut(c)) {
      cell.type = simplex;
      cell.nodes = nodes;
      cells.push_back(cell);
      tags.push_back(mesh.cell_tags[c]);
    }
    first_piece.push_back(static_cast<int>(cells.size()));
  }
  mesh.cells = std::move(cells);
  mesh.cell_tags = std::move(tags);
  for (Members& members : mesh.members) {
    std::vector<int> pieces;
    for (const int cell : members.cells) {
      for (int piece = first_piece[cell]; piece < first_piece[cell + 1]; ++piece) {
        pieces.push_back(piece);
      }
    }
    members.cells = std::move(pieces);
  }
}

// Returns text such as "each hexahedron is cut into six, each prism into three (40 in all)". It is empty if
// there are only simplices.
std::string describe_cuts(const WholeMesh& mesh) {
  constexpr std::array in_words{"", "", "two", "three", "four", "five", "six"};
  std::string text;
  std::ptrdiff_t total = 0;
  for (const ReferenceCell& shape : reference_cells()) {
    if (const auto count = shape.is_simplex() ? 0 : std::ranges::count(mesh.cells, shape.type, &Cell::type);
        count > 0) {
      text += concat(total > 0 ? ", each " : "each ", shape.name, total > 0 ? " into " : " is cut into ",
                     in_words.at(shape.simplices));
      total += count;
    }
  }
  return total > 0 ? concat(text, " (", total, " in all)") : "";
}

}  // namespace

void cut_into_simplices(WholeMesh& mesh, std::vector<std::string>& notices) {
  const std::string cuts = describe_cuts(mesh);
  if (cuts.empty()) {
    return;
  }
  const bool solid = mesh.dimension == 3;
  if (solid) {
    const PullingTriangulation pulling(mesh);
    for (Members& members : mesh.members) {
      cut_faces(pulling, members);
    }
    cut_cells(mesh, CellType::tetrahedron, [&](int cell) { return pulling.cut_cell(cell); });
  } else {
    cut_cells(mesh, CellType::triangle, [&](int cell) { return cut_quadrilateral(mesh, mesh.cells[cell]); });
  }
  notices.push_back(
      concat(mesh.file, ": -refine works on ", solid ? "tetrahedra" : "triangles", ", so ", cuts, "."));
}

}  // namespace cleave
