#include "cleave/conditions/neumann.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "cleave/conditions/nodal_constraint.hpp"
#include "cleave/fem/element.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {

Neumann::Neumann(LoadedBody body, Expression value, std::optional<int> axis,
                 std::optional<std::vector<Facet>> facets)
    : body_(std::move(body)),
      value_(std::move(value)),
      components_(body_.mesh.dimension),
      axis_(axis),
      facets_(std::move(facets)) {}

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

Neumann Neumann::flux(const LoadedBody& body, const Expression& value, std::vector<Facet> facets) {
  Neumann load(body, value, 0, std::move(facets));
  load.components_ = 1;
  return load;
}

template <class Work>
void Neumann::for_each_element(const Work& work) const {
  const Mesh& mesh = body_.mesh;
  if (facets_) {
    for (const Facet& facet : *facets_) {
      with_element(reference_cell(mesh.dimension - 1, facet.node_count).type,
                   [&](auto element) { work(element, facet.corners(), facet.nodes[0] < mesh.owned_nodes); });
    }
  } else {
    for (const Cell& cell : mesh.cells) {
      with_element(cell.type, [&](auto element) { work(element, cell.corners(), cell.owned); });
    }
  }
}

template <class Element>
Point Neumann::force_at(const MappedPoint& point, double t) const {
  const double weight = depth_at(body_.problem, point.position) * Element::reference_volume /
                        Element::points * (value_.uses_position() ? value_(point.position, t) : 1);
  const Point area = point.normal();
  Point force{};
  if (axis_) {
    force[*axis_] = weight * (Element::dim == body_.mesh.dimension ? point.determinant() : norm(area));
  } else {
    add_scaled(force, -weight, area);
  }
  return force;
}

template <class Element>
void Neumann::integrate(std::span<const int> nodes, double t) const {
  std::array<bool, Element::nodes> bears{};
  for (int a = 0; a < Element::nodes; ++a) {
    bears[a] = !std::ranges::binary_search(body_.adrift, nodes[a]);
  }
  const auto bearers = static_cast<double>(std::ranges::count(bears, true));
  for (int q = 0; q < Element::points; ++q) {
    const auto xi = Element::point(q);
    const Point force = force_at<Element>(map_point<Element>(body_.mesh, nodes, xi), t);
    double unclaimed = 0;
    for (int a = 0; a < Element::nodes; ++a) {
      unclaimed += bears[a] ? 0 : Element::shape(a, xi);
    }
    for (int a = 0; a < Element::nodes; ++a) {
      if (bears[a] && nodes[a] < body_.mesh.owned_nodes) {
        const double share = Element::shape(a, xi) + unclaimed / bearers;
        for (int i = 0; i < components_; ++i) {
          nodal_[nodes[a] * components_ + i] += share * force[i];
        }
      }
    }
  }
}

void Neumann::integrate_all(double t) const {
  nodal_time_.reset();
  nodal_.assign(static_cast<std::size_t>(body_.mesh.owned_nodes) * components_, 0);
  for_each_element([&](auto element, std::span<const int> nodes, bool /*is_owned*/) {
    integrate<decltype(element)>(nodes, t);
  });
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
  for (std::size_t entry = 0; entry < nodal_.size(); entry += components_) {
    for (int i = 0; i < components_; ++i) {
      sum[i] += factor * nodal_[entry + i];
    }
  }
  return sum;
}

double Neumann::work_in(const Advance& advance, double t, std::span<const double> displacement) const {
  const Mesh& mesh = body_.mesh;
  double work = 0;
  for_each_element([&]<class Element>(Element /*element*/, std::span<const int> nodes, bool is_owned) {
    if (!is_owned || std::ranges::none_of(nodes, [&](int node) { return advance.weights[node] > 0; })) {
      return;
    }
    for (int q = 0; q < Element::points; ++q) {
      const auto xi = Element::point(q);
      MappedPoint point = map_point<Element>(mesh, nodes, xi);
      const Point force = force_at<Element>(point, t);
      point.tangents[2] = Element::dim < 3 ? point.normal() : point.tangents[2];
      double weight = 0;
      double rate = 0;
      for (int a = 0; a < Element::nodes; ++a) {
        weight += Element::shape(a, xi) * advance.weights[nodes[a]];
        for (int i = 0; i < Element::dim; ++i) {
          const double along =
              dot(advance.direction, cross(point.tangents[(i + 1) % 3], point.tangents[(i + 2) % 3]));
          rate += along * Element::derivative(a, i, xi) *
                  dot(force, at_node(displacement, nodes[a], mesh.dimension));
        }
      }
      work += weight * rate / point.determinant();
    }
  });
  return update(t) * work;
}

double Neumann::work() const {
  if (!value_.uses_position() || !value_.uses_time()) {
    return 1;
  }
  constexpr double typical_points = 4;
  return typical_points * static_cast<double>(facets_ ? facets_->size() : body_.mesh.cells.size());
}

}  // namespace cleave
