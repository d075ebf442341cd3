#include "cleave/fem/cell_means.hpp"

#include "cleave/fem/element.hpp"

namespace cleave {

double volume_of(const Mesh& mesh, const Cell& cell) {
  return with_element(cell.type, [&](auto element) {
    using Element = decltype(element);
    return Element::reference_volume * map_point<Element>(mesh, cell.nodes, {}).determinant();
  });
}

Point area_of(const Mesh& mesh, const Facet& facet) {
  return with_element(reference_cell(mesh.dimension - 1, facet.node_count).type, [&](auto element) {
    using Element = decltype(element);
    Point area{};
    add_scaled(area, Element::reference_volume, map_point<Element>(mesh, facet.nodes, {}).normal());
    return area;
  });
}

Point centre_of(const Mesh& mesh, const Facet& facet) {
  Point centre{};
  for (const int node : facet.corners()) {
    add_scaled(centre, 1.0 / facet.node_count, mesh.coordinates[node]);
  }
  return centre;
}

CellGradient::CellGradient(const Mesh& mesh, const Cell& cell)
    : dimension_(mesh.dimension), corners_(cell.corners()) {
  with_element(cell.type, [&](auto element) {
    using Element = decltype(element);
    const MappedPoint mapped = map_point<Element>(mesh, cell.nodes, {});
    const double inverse = 1 / mapped.determinant();
    for (int i = 0; i < Element::dim; ++i) {
      const Point across = cross(mapped.tangents[(i + 1) % 3], mapped.tangents[(i + 2) % 3]);
      for (int a = 0; a < Element::nodes; ++a) {
        add_scaled(shapes_[a], inverse * Element::derivative(a, i, {}), across);
      }
    }
  });
}

Point CellGradient::of_scalar(std::span<const double> field) const {
  return of([&](int node) { return field[node]; });
}

Tensor CellGradient::of_vector(std::span<const double> field) const {
  Tensor gradient{};
  for (int i = 0; i < dimension_; ++i) {
    gradient[i] = of([&](int node) { return field[node * dimension_ + i]; });
  }
  return gradient;
}

}  // namespace cleave
