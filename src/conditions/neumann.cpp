#include "cleave/conditions/neumann.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "cleave/fem/element.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {

Neumann::Neumann(LoadedBody body, Expression value, std::optional<int> axis,
                 std::optional<std::vector<Facet>> facets)
    : body_(std::move(body)), value_(std::move(value)), axis_(axis), facets_(std::move(facets)) {}

Neumann Neumann::traction(const LoadedBody& body, const Expression& value, int axis,
                          std::vector<Facet> facets) {
  return {body, value, axis, std::move(facets)};
}

Neumann Neumann::total_force(const LoadedBody& body, const Expression& value, int axis,
                             std::vector<Facet> facets) {
  Neumann load(body, value, axis, std::move(facets));
  load.integrate_all(0);
  load.factor_ = 1 / global_sum(body.mesh.comm, std::reduce(load.nodal_.begin(), load.nodal_.end()));
  return load;
}

Neumann Neumann::pressure(const LoadedBody& body, const Expression& value, std::vector<Facet> facets) {
  return {body, value, std::nullopt, std::move(facets)};
}

Neumann Neumann::body_force(const LoadedBody& body, const Expression& value, int axis) {
  return {body, value, axis, std::nullopt};
}

template <class Element>
void Neumann::integrate(std::span<const int> nodes, double t) const {
  const int dimension = body_.mesh.dimension;
  std::array<bool, Element::nodes> bears{};
  for (int a = 0; a < Element::nodes; ++a) {
    bears[a] = !std::ranges::binary_search(body_.adrift, nodes[a]);
  }
  const auto bearers = static_cast<double>(std::ranges::count(bears, true));
  for (int q = 0; q < Element::points; ++q) {
    const auto xi = Element::point(q);
    const MappedPoint point = map_point<Element>(body_.mesh, nodes, xi);
    const Point area = point.normal();
    Point direction{};
    if (axis_) {
      direction[*axis_] = Element::dim == dimension ? point.determinant() : std::sqrt(dot(area, area));
    } else {
      add_scaled(direction, -1, area);
    }
    const double weight = body_.thickness * Element::reference_volume / Element::points *
                          (value_.uses_position() ? value_(point.position, t) : 1);
    double unclaimed = 0;
    for (int a = 0; a < Element::nodes; ++a) {
      unclaimed += bears[a] ? 0 : Element::shape(a, xi);
    }
    for (int a = 0; a < Element::nodes; ++a) {
      if (bears[a] && nodes[a] < body_.mesh.owned_nodes) {
        const double share = weight * (Element::shape(a, xi) + unclaimed / bearers);
        for (int i = 0; i < dimension; ++i) {
          nodal_[nodes[a] * dimension + i] += share * direction[i];
        }
      }
    }
  }
}

void Neumann::integrate_all(double t) const {
  nodal_time_.reset();
  nodal_.assign(static_cast<std::size_t>(body_.mesh.owned_nodes) * body_.mesh.dimension, 0);
  if (facets_) {
    for (const Facet& facet : *facets_) {
      with_element(reference_cell(body_.mesh.dimension - 1, facet.node_count).type,
                   [&](auto element) { integrate<decltype(element)>(facet.nodes, t); });
    }
  } else {
    for (const Cell& cell : body_.mesh.cells) {
      with_element(cell.type, [&](auto element) { integrate<decltype(element)>(cell.nodes, t); });
    }
  }
  nodal_time_ = t;
}

double Neumann::update(double t) const {
  const bool varies = value_.uses_position() && value_.uses_time();
  if (!nodal_time_ || (varies && *nodal_time_ != t)) {
    integrate_all(t);
  }
  return value_.uses_position() ? 1 : factor_ * value_({}, t);
}

void Neumann::add_to(double t, std::span<double> force) const {
  const double factor = update(t);
  for (std::size_t i = 0; i < nodal_.size(); ++i) {
    force[i] += factor * nodal_[i];
  }
}

Point Neumann::resultant(double t) const {
  const double factor = update(t);
  Point sum{};
  for (std::size_t entry = 0; entry < nodal_.size(); entry += body_.mesh.dimension) {
    for (int i = 0; i < body_.mesh.dimension; ++i) {
      sum[i] += factor * nodal_[entry + i];
    }
  }
  return sum;
}

double Neumann::work() const {
  if (!value_.uses_position() || !value_.uses_time()) {
    return 1;
  }
  constexpr double typical_points = 4;
  return typical_points * static_cast<double>(facets_ ? facets_->size() : body_.mesh.cells.size());
}

}  // namespace cleave
