// Points, boxes and cells in space.
#pragma once

#include <limits>
#include <span>
#include <string>

#include "cleave/base/point.hpp"
#include "cleave/mesh/mesh.hpp"

namespace cleave {

// Where an element's nodes put a reference point, and the derivatives of that by each reference coordinate.
// Those beyond the element's dimension are the z axis: the mesh is one unit thick.
struct MappedPoint {
  Point position{};
  std::array<Point, 3> tangents{{{0, 0, 1}, {0, 0, 1}, {0, 0, 1}}};

  [[nodiscard]] Point normal() const { return cross(tangents[0], tangents[1]); }
  [[nodiscard]] double determinant() const { return dot(normal(), tangents[2]); }
};

template <class Element>
MappedPoint map_point(const Mesh& mesh, std::span<const int> nodes, const typename Element::Position& xi) {
  MappedPoint mapped;
  for (int i = 0; i < Element::dim; ++i) {
    mapped.tangents[i] = {};
  }
  const Point& first = mesh.coordinates[nodes[0]];
  mapped.position = first;
  for (int a = 1; a < Element::nodes; ++a) {
    const Point offset = difference(mesh.coordinates[nodes[a]], first);
    add_scaled(mapped.position, Element::shape(a, xi), offset);
    for (int i = 0; i < Element::dim; ++i) {
      add_scaled(mapped.tangents[i], Element::derivative(a, i, xi), offset);
    }
  }
  return mapped;
}

// The mean of the corners.
Point centre_of(const Mesh& mesh, const Cell& cell);

// The mean length of the edges: what the manual calls h.
double cell_size(const Mesh& mesh, const Cell& cell);
std::vector<double> cell_sizes(const Mesh& mesh);

// Of a triangle or a tetrahedron.
double simplex_volume(const Mesh& mesh, const Cell& cell);

class Bounds {
 public:
  void include(const Point& point);
  void include(const Bounds& other);
  void merge_over(MPI_Comm comm);  // collective

  [[nodiscard]] const Point& lower() const { return lower_; }
  [[nodiscard]] const Point& upper() const { return upper_; }
  [[nodiscard]] double size() const;  // the longest side
  [[nodiscard]] Point nearest_to(Point point) const;
  [[nodiscard]] bool contains(const Point& point, double margin) const;

 private:
  static constexpr double far = std::numeric_limits<double>::infinity();
  Point lower_{far, far, far};
  Point upper_{-far, -far, -far};
};

// Collective.
Bounds bounds_of(const Mesh& mesh);

// Takes the mesher's round-off out of coordinates: 469.9999999998 is 470, and 1e-17 is 0. A coordinate
// moves only if it is within 1e-9 of the mesh's size from a decimal with digits down to 1e-6 of that size.
class Rounding {
 public:
  explicit Rounding(const Mesh& mesh);  // collective

  [[nodiscard]] Point operator()(Point point) const;
  [[nodiscard]] double mesh_size() const { return size_; }

  // For messages: "(470, 250)" and "x = 0 to 500, y = 250".
  [[nodiscard]] std::string text(const Point& point) const;
  [[nodiscard]] std::string text(const Bounds& bounds) const;

 private:
  int dimension_;
  double size_;
  double per_unit_;  // decimals in a unit of length: a power of ten
};

}  // namespace cleave
