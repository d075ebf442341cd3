// A rank's simplices while they are being cut. Nothing here communicates.
#pragma once

#include <algorithm>
#include <vector>

#include "cleave/mesh/mesh.hpp"

namespace cleave {

class GrowingMesh {
 public:
  using Edge = std::array<int, 2>;  // the lower number first

  // A cell or a subcell.
  struct Simplex {
    std::array<int, 4> nodes;
    int count;
    int origin;  // in the coarse mesh's cells or subcells

    [[nodiscard]] std::span<const int> corners() const { return std::span(nodes).first(count); }
    [[nodiscard]] bool has(int node) const { return std::ranges::count(corners(), node) > 0; }
  };

  // The mesh must outlive this.
  explicit GrowingMesh(const Mesh& coarse);

  [[nodiscard]] const std::vector<Point>& coordinates() const { return coordinates_; }
  [[nodiscard]] const std::vector<Simplex>& simplices() const { return simplices_; }
  [[nodiscard]] bool is_cell(const Simplex& simplex) const { return simplex.count > coarse_.dimension; }

  [[nodiscard]] Edge longest_edge(const Simplex& cell) const;
  [[nodiscard]] double size(const Simplex& cell) const;  // as cell_size
  [[nodiscard]] Point centre(const Simplex& cell) const;

  template <class Visit>
  void for_cells_around(const Edge& edge, const Visit& visit) const {
    for (const int index : around_[edge[0]]) {
      if (is_cell(simplices_[index]) && simplices_[index].has(edge[1])) {
        visit(simplices_[index]);
      }
    }
  }

  // The curved shape that the edge lies on, or -1. A curve goes before the surfaces that meet in it.
  [[nodiscard]] int shape_of(const Edge& edge) const;

  [[nodiscard]] Point middle(const Edge& edge) const;

  // The point nearest to `target`, on the way from the edge's middle, that flattens no cell.
  [[nodiscard]] Point safe_position(const Edge& edge, const Point& target) const;

  // Adds a node, and cuts all that has the edge in two. Both halves of each cell are added to `changed`.
  void cut(const Edge& edge, const Point& position, std::vector<int>& changed);

 private:
  [[nodiscard]] double jacobian(const Simplex& cell, int moved_node, const Point& position) const;

  const Mesh& coarse_;
  std::vector<Point> coordinates_;
  std::vector<Simplex> simplices_;
  std::vector<std::vector<int>> around_;  // each node's simplices
};

}  // namespace cleave
