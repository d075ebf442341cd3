#include "cleave/conditions/rigid_body.hpp"

#include <algorithm>
#include <numeric>

#include "cleave/base/text.hpp"
#include "cleave/conditions/nodal_constraint.hpp"
#include "cleave/conditions/rigid_motion.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

using Six = RigidBody::Six;

double inner(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

void add_times(std::span<double> sum, double factor, std::span<const double> term) {
  for (std::size_t k = 0; k < sum.size(); ++k) {
    sum[k] += factor * term[k];
  }
}

void add_square(std::span<double> matrix, const Six& row) {
  for (std::size_t k = 0; k < row.size(); ++k) {
    add_times(matrix.subspan(6 * k, 6), row[k], row);
  }
}

Six times(std::span<const double> matrix, std::span<const double> vector) {
  Six product{};
  for (std::size_t k = 0; k < product.size(); ++k) {
    product[k] = inner(vector, matrix.subspan(6 * k, 6));
  }
  return product;
}

Six six_of(const std::vector<double>& values) {
  Six six{};
  std::ranges::copy(values, six.begin());
  return six;
}

Six with_turns_times(Six six, double factor) {
  for (double& turn : std::span(six).last(3)) {
    turn *= factor;
  }
  return six;
}

// 0 where none is given.
Six values_of(const VectorExpression& along, const VectorExpression& about, const Point& place, double t) {
  Six values{};
  for (int k = 0; k < 6; ++k) {
    const std::optional<Expression>& value = k < 3 ? along[k] : about[k - 3];
    values[k] = value ? (*value)(place, t) : 0;
  }
  return values;
}

}  // namespace

RigidBody::RigidBody(const Mesh& mesh, const Condition& condition, std::vector<int> nodes,
                     const Point& centre, std::vector<Restraint> restraints)
    : mesh_(mesh),
      condition_(condition),
      nodes_(std::move(nodes)),
      centre_(centre),
      restraints_(std::move(restraints)),
      gram_(36) {
  for (const int node : nodes_) {
    radius_ = std::max(radius_, distance(mesh.coordinates[node], centre));
  }
  radius_ = std::max(global_max(mesh.comm, radius_), 1e-3 * bounds_of(mesh).size());
  for (const int node : nodes_) {
    for (int i = 0; i < mesh.dimension; ++i) {
      add_square(gram_, row(node, unit_vector(i)));
    }
  }
  global_sum(mesh.comm, gram_);
  inertia_ = Spectrum(gram_);

  std::vector<double> held(36);
  for (const Restraint& restraint : restraints_) {
    add_square(held, row(restraint.node, restraint.direction));
  }
  global_sum(mesh.comm, held);
  for (std::size_t k = 0; k < 6; ++k) {
    held[7 * k] += is_prescribed(static_cast<int>(k)) ? 1 : 0;
  }
  held_ = Spectrum(held);
  find_modes();
}

bool RigidBody::is_prescribed(int k) const {
  const bool is_out_of_plane = mesh_.dimension == 2 && k >= 2 && k < 5;
  return is_out_of_plane || (k < 3 ? condition_.displacement[k] : condition_.rotation[k - 3]).has_value();
}

// By Gram and Schmidt. A motion that moves no node, as of a line about itself, is left out.
void RigidBody::find_modes() {
  for (std::size_t k = 0; k < 6 && held_.is_null(k); ++k) {
    Six mode{};
    std::ranges::copy(held_.vector(k), mode.begin());
    add_times(mode, -1, free_part(times(gram_, mode)));
    const double square = inner(mode, times(gram_, mode));
    if (square > 1e-12 * inertia_.value(5)) {
      add_times(modes_.emplace_back(), 1 / std::sqrt(square), mode);
    }
  }
}

Six RigidBody::row(int node, const Point& direction) const {
  const auto [along, about] = RigidModeRow(difference(mesh_.coordinates[node], centre_), direction);
  return with_turns_times({along[0], along[1], along[2], about[0], about[1], about[2]}, 1 / radius_);
}

Six RigidBody::moments_of(std::span<const double> field) const {
  Six sums{};
  for (const int node : nodes_) {
    add_times(sums, 1, row(node, at_node(field, node, mesh_.dimension)));
  }
  global_sum(mesh_.comm, sums);
  return sums;
}

Six RigidBody::free_part(const Six& moments) const {
  Six motion{};
  for (const Six& mode : modes_) {
    add_times(motion, inner(mode, moments), mode);
  }
  return motion;
}

void RigidBody::add_motion(std::span<const double> motion, std::span<double> field) const {
  for (const int node : nodes_) {
    Point moved{motion[0], motion[1], motion[2]};
    add_scaled(moved, 1 / radius_,
               cross({motion[3], motion[4], motion[5]}, difference(mesh_.coordinates[node], centre_)));
    add_at_node(field, node, mesh_.dimension, 1, moved);
  }
}

void RigidBody::set_motion(const Six& motion, std::span<double> field) const {
  for (const int node : nodes_) {
    std::ranges::fill(field.subspan(static_cast<std::size_t>(node) * mesh_.dimension, mesh_.dimension), 0);
  }
  add_motion(motion, field);
}

void RigidBody::prescribe(double t, std::span<double> displacement) const {
  Six sums{};
  for (const auto& [node, direction, origin] : restraints_) {
    add_times(sums, dot(direction, at_node(displacement, node, mesh_.dimension)), row(node, direction));
  }
  global_sum(mesh_.comm, sums);
  add_times(sums, 1,
            with_turns_times(values_of(condition_.displacement, condition_.rotation, centre_, t), radius_));
  Six motion = six_of(held_.solve(sums));
  require_agreement(motion, displacement, t);

  Six rest = moments_of(displacement);
  add_times(rest, -1, times(gram_, motion));
  add_times(motion, 1, free_part(rest));
  set_motion(motion, displacement);
}

void RigidBody::require_agreement(const Six& motion, std::span<const double> displacement, double t) const {
  const double tolerance = 1e-7 * std::sqrt(inner(motion, motion)) + 1e-13 * radius_;
  agree(mesh_.comm, [&] {
    for (const auto& [node, direction, origin] : restraints_) {
      if (std::abs(inner(row(node, direction), motion) -
                   dot(direction, at_node(displacement, node, mesh_.dimension))) > tolerance) {
        const Point& position = mesh_.coordinates[node];
        throw InputError(
            concat(*condition_.rigid, ": at t = ", t, " the rigid body \"", condition_.name,
                   "\" cannot move as it is told, and also as ", origin, " holds its node (", position[0],
                   ", ", position[1], mesh_.dimension == 3 ? concat(", ", position[2]) : "",
                   "). Make the two agree, or leave the node out of one with its _where option."));
      }
    }
  });
}

Six RigidBody::load(double t) const { return values_of(condition_.force, condition_.moment, centre_, t); }

void RigidBody::add_load(double t, std::span<double> force) const {
  const Six wanted = with_turns_times(load(t), 1 / radius_);
  const std::vector<double> spread = inertia_.solve(wanted);
  Six missed = times(gram_, spread);
  add_times(missed, -1, wanted);
  if (inner(missed, missed) > 1e-12 * inner(wanted, wanted)) {
    throw InputError(
        concat(*condition_.rigid, ": the nodes of \"", condition_.name,
               "\" lie on one point or line, and cannot take a moment about it. Select more of them."));
  }
  add_motion(spread, force);
}

void RigidBody::keep_free_part(std::span<double> field) const {
  set_motion(free_part(moments_of(field)), field);
}

Six RigidBody::motion(std::span<const double> displacement) const {
  return with_turns_times(six_of(inertia_.solve(moments_of(displacement))), 1 / radius_);
}

Six RigidBody::resultant(std::span<const double> force) const {
  return with_turns_times(moments_of(force), radius_);
}

}  // namespace cleave
