// Computes positions, sizes and bounding boxes from the coordinates of a mesh.
#pragma once

#include <limits>
#include <span>
#include <string>

#include "cleave/base/point.hpp"
#include "cleave/mesh/mesh.hpp"

namespace cleave {

// Holds the physical position of a reference point, and its derivatives with respect to the reference
// coordinates. The tangents beyond the element's dimension are the z axis, so a 2D mesh has unit thickness.
struct MappedPoint {
  Point position{};
  std::array<Point, 3> tangents{{{0, 0, 1}, {0, 0, 1}, {0, 0, 1}}};

  [[nodiscard]] Point normal() const { return cross(tangents[0], tangents[1]); }
  [[nodiscard]] double determinant() const { return dot(normal(), tangents[2]); }
};

// Applies the isoparametric map of the element with these nodes to the reference point `xi`.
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

// Returns the mean of the cell's corners.
Point centre_of(const Mesh& mesh, const Cell& cell);

// Returns the mean length of the cell's edges, which the manual calls h.
double cell_size(const Mesh& mesh, const Cell& cell);
std::vector<double> cell_sizes(const Mesh& mesh);

// Returns the area of a triangle or the volume of a tetrahedron.
double simplex_volume(const Mesh& mesh, const Cell& cell);

// Represents an axis-aligned bounding box. It starts empty, and then its size is negative.
class Bounds {
 public:
  void include(const Point& point);
  void include(const Bounds& other);
  // Collective. Enlarges the box to contain the boxes of all ranks.
  void merge_over(MPI_Comm comm);

  [[nodiscard]] const Point& lower() const { return lower_; }
  [[nodiscard]] const Point& upper() const { return upper_; }
  // Returns the length of the longest side.
  [[nodiscard]] double size() const;
  [[nodiscard]] Point nearest_to(Point point) const;
  [[nodiscard]] bool contains(const Point& point, double margin) const;

 private:
  static constexpr double far = std::numeric_limits<double>::infinity();
  Point lower_{far, far, far};
  Point upper_{-far, -far, -far};
};

// Collective. Returns the bounding box of the whole mesh.
Bounds bounds_of(const Mesh& mesh);

// Removes the mesher's round-off from coordinates, so that 469.9999999998 becomes 470 and 1e-17 becomes 0.
// With L as the size of the mesh, a coordinate is changed only if it is within 1e-9 L of a decimal number
// whose last digit is worth about 1e-6 L or more.
class Rounding {
 public:
  explicit Rounding(const Mesh& mesh);  // This constructor is collective.

  [[nodiscard]] Point operator()(Point point) const;
  [[nodiscard]] double mesh_size() const { return size_; }

  // These return text for messages, such as "(470, 250)" and "x = 0 to 500, y = 250".
  [[nodiscard]] std::string text(const Point& point) const;
  [[nodiscard]] std::string text(const Bounds& bounds) const;

 private:
  int dimension_;
  double size_;
  double per_unit_;  // This power of ten is the number of rounding steps in a unit of length.
};

}  // namespace cleave
