// Measures of one cell or facet, taken at its centre: exact for a simplex or a parallelogram, and close
// enough elsewhere for a diagnosis. None includes the depth.
#pragma once

#include <span>

#include "cleave/mesh/geometry.hpp"
#include "cleave/record/state.hpp"

namespace cleave {

using Tensor = std::array<Point, 3>;  // by rows

inline Point times(const Tensor& tensor, const Point& vector) {
  return {dot(tensor[0], vector), dot(tensor[1], vector), dot(tensor[2], vector)};
}

// Adds factor a ⊗ b.
inline void add_outer(Tensor& sum, double factor, const Point& a, const Point& b) {
  for (int i = 0; i < 3; ++i) {
    add_scaled(sum[i], factor * a[i], b);
  }
}

inline double contract(const Tensor& a, const Tensor& b) {
  return dot(a[0], b[0]) + dot(a[1], b[1]) + dot(a[2], b[2]);
}

inline Tensor stress_in(const CellFields& fields, std::size_t cell) {
  const float* s = &fields.stress[6 * cell];
  return {{{s[0], s[3], s[5]}, {s[3], s[1], s[4]}, {s[5], s[4], s[2]}}};
}

double volume_of(const Mesh& mesh, const Cell& cell);

// Returns the facet's area, as a vector along its outward normal.
Point area_of(const Mesh& mesh, const Facet& facet);
Point centre_of(const Mesh& mesh, const Facet& facet);

// Gradients of fields that hold all local nodes.
class CellGradient {
 public:
  CellGradient(const Mesh& mesh, const Cell& cell);

  template <class AtNode>
  [[nodiscard]] Point of(const AtNode& value) const {
    Point gradient{};
    for (std::size_t a = 0; a < corners_.size(); ++a) {
      add_scaled(gradient, value(corners_[a]), shapes_[a]);
    }
    return gradient;
  }

  [[nodiscard]] Point of_scalar(std::span<const double> field) const;
  [[nodiscard]] Tensor of_vector(std::span<const double> field) const;  // row i is that of component i

 private:
  int dimension_;
  std::span<const int> corners_;
  std::array<Point, most_corners> shapes_{};
};

}  // namespace cleave
