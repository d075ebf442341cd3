#include "cleave/fem/placement.hpp"

#include <algorithm>

#include "cleave/fem/element.hpp"
#include "cleave/mesh/geometry.hpp"

namespace cleave {
namespace {

// By Newton's method.
template <class Element>
std::optional<Placement> invert_map(const Mesh& mesh, const Cell& cell, const Point& point) {
  constexpr int iterations = 20;
  typename Element::Position xi{};
  double change = std::numeric_limits<double>::infinity();
  for (int iteration = 0; iteration < iterations && !(change < 1e-13); ++iteration) {
    const MappedPoint mapped = map_point<Element>(mesh, cell.nodes, xi);
    const Point gap = difference(point, mapped.position);
    change = 0;
    for (int i = 0; i < Element::dim; ++i) {
      const Point across = cross(mapped.tangents[(i + 1) % 3], mapped.tangents[(i + 2) % 3]);
      const double step = dot(gap, across) / mapped.determinant();
      xi[i] += step;
      change += std::abs(step);
    }
  }
  if (!(change < 1e-6)) {
    return std::nullopt;
  }
  Placement placement{0, {}};
  for (int a = 0; a < Element::nodes; ++a) {
    placement.location.emplace_back(cell.nodes[a], Element::shape(a, xi));
    placement.outside += std::max(0.0, -Element::shape(a, xi));
  }
  if (placement.outside < Placement::round_off) {
    placement.outside = 0;
  }
  return placement;
}

}  // namespace

std::optional<Placement> place_in(const Mesh& mesh, const Cell& cell, const Point& point) {
  return with_element(cell.type,
                      [&](auto element) { return invert_map<decltype(element)>(mesh, cell, point); });
}

bool lies_in(const Mesh& mesh, const Cell& cell, const Point& point) {
  const std::optional<Placement> placement = place_in(mesh, cell, point);
  return placement && placement->outside == 0;
}

}  // namespace cleave
