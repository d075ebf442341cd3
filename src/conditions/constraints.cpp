#include "cleave/conditions/constraints.hpp"

#include <algorithm>
#include <limits>

#include "cleave/base/text.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

double value_of(const std::optional<Expression>& formula, const Point& point, double t) {
  return formula ? (*formula)(point, t) : 0;
}

}  // namespace

const RigidBody& Constraints::rigid_body_of(const Condition& condition) const {
  return *std::ranges::find(rigid_bodies_, &condition,
                            [](const RigidBody& body) { return &body.condition(); });
}

void Constraints::prescribe_rollers(const NodalConstraint& constraint, double t,
                                    std::span<double> displacement) const {
  const auto found = rollers_.find(constraint.node());
  if (found == rollers_.end()) {
    return;
  }
  const Point& position = mesh_.coordinates[constraint.node()];
  const auto wanted = [&](int condition) {
    return value_of(problem_.conditions[condition].normal_displacement, position, t);
  };
  const Point before = at_node(displacement, constraint.node(), mesh_.dimension);
  for (const NodalConstraint::Direction& held : constraint.directions()) {
    if (held.condition != NodalConstraint::by_axis) {
      add_at_node(displacement, constraint.node(), mesh_.dimension,
                  wanted(held.condition) - dot(held.normal, before), held.dual);
    }
  }
  // A roller whose direction was held already must agree, but for the angle between the two.
  const Point after = at_node(displacement, constraint.node(), mesh_.dimension);
  for (const Roller& roller : found->second) {
    const double allowed =
        (1e-7 + 2 * norm(constraint.free_part(roller.normal))) * norm(after) + 1e-13 * rounding_.mesh_size();
    if (std::abs(dot(roller.normal, after) - wanted(roller.condition)) > allowed) {
      const NodalConstraint::Direction other = std::ranges::max(
          constraint.directions(), {},
          [&](const NodalConstraint::Direction& held) { return std::abs(dot(held.dual, roller.normal)); });
      throw InputError(concat(
          origin_of(constraint.node(), {roller.normal, {}, roller.condition, 0}), ": the node ",
          rounding_.text(position), " is given ", wanted(roller.condition), " along its normal here, and ",
          dot(roller.normal, after), " by ", origin_of(constraint.node(), other), " at t = ", t,
          ". Make the two agree where they meet, or leave the node out of one with its _where option."));
    }
  }
}

void Constraints::prescribe(double t, std::span<double> displacement) const {
  agree(mesh_.comm, [&] {
    for (const std::vector<NodalConstraint>* list : {&permanent_, &rigid_rollers_}) {
      for (const NodalConstraint& constraint : *list) {
        prescribe_rollers(constraint, t, displacement);
      }
    }
  });
  for (const RigidBody& body : rigid_bodies_) {
    body.prescribe(t, displacement);
  }
}

std::vector<NodalConstraint> Constraints::active(double t, std::span<const double> displacement,
                                                 std::span<const double> residual) const {
  std::vector<NodalConstraint> constraints = permanent_;
  if (!has_contact()) {
    return constraints;
  }
  agree(mesh_.comm, [&] {
    auto constraint = constraints.begin();
    for (const Candidate& candidate : candidates_) {
      constraint = std::find_if(constraint, constraints.end(),
                                [&](const NodalConstraint& next) { return next.node() == candidate.node; });
      const std::optional<Expression>& obstacle = problem_.conditions[candidate.condition].obstacle;
      const Point force = at_node(residual, candidate.node, mesh_.dimension);
      Point place = mesh_.coordinates[candidate.node];
      add_scaled(place, 1, at_node(displacement, candidate.node, mesh_.dimension));
      // Far from the origin, the last bit of a coordinate is a gap that a stiff part would feel.
      const bool is_remote = norm(place) > 10 * rounding_.mesh_size();
      const double last_bit = is_remote ? std::numeric_limits<double>::epsilon() * norm(place) : 0;
      const bool is_far =
          (value_of(obstacle, place, t) - 100 * last_bit) * candidate.stiffness > 100 * norm(force);
      // It would also make the normal noisy, so the slope is taken over a longer way there.
      const double size = std::clamp(1e13 * last_bit, rounding_.mesh_size(), 1e3 * rounding_.mesh_size());
      std::optional<Nearness> near =
          is_far || !obstacle ? std::nullopt : nearness_to(*obstacle, place, t, mesh_.dimension, size);
      if (near && std::abs(near->gap) <= 2 * last_bit) {
        near->gap = 0;
      }
      NodalConstraint touching = *constraint;
      if (near && touching.add(near->normal, candidate.condition, near->gap) &&
          dot(touching.directions().back().dual, force) >= candidate.stiffness * near->gap) {
        *constraint = touching;
      }
    }
  });
  return constraints;
}

void Constraints::keep_free_part(std::span<const NodalConstraint> constraints,
                                 std::span<double> field) const {
  for (const NodalConstraint& constraint : constraints) {
    const Point free = constraint.free_part(at_node(field, constraint.node(), mesh_.dimension));
    for (int i = 0; i < mesh_.dimension; ++i) {
      field[constraint.node() * mesh_.dimension + i] = free[i];
    }
  }
  for (const RigidBody& body : rigid_bodies_) {
    body.keep_free_part(field);
  }
}

void Constraints::keep_unbalanced_part(double t, std::span<const double> displacement,
                                       std::span<double> residual) const {
  const std::vector<NodalConstraint> now = active(t, displacement, residual);
  keep_free_part(now, residual);
  const double round_off = 1e-15 * rounding_.mesh_size();
  for (const NodalConstraint& constraint : now) {
    for (const NodalConstraint::Direction& held : constraint.directions()) {
      add_at_node(residual, constraint.node(), mesh_.dimension,
                  std::abs(held.gap) > round_off ? constraint.stiffness() * held.gap : 0, held.dual);
    }
  }
}

double Constraints::safe_share(double t, std::span<const double> displacement,
                               std::span<const double> change) const {
  const double longest = 0.02 * rounding_.mesh_size();
  const double deepest = 1e-3 * rounding_.mesh_size();
  double share = 1;
  agree(mesh_.comm, [&] {
    for (const Candidate& candidate : candidates_) {
      const Point way = at_node(change, candidate.node, mesh_.dimension);
      const std::optional<Expression>& obstacle = problem_.conditions[candidate.condition].obstacle;
      if (!(share * norm(way) > deepest) || !obstacle) {
        continue;
      }
      share = std::min(share, longest / norm(way));
      Point place = mesh_.coordinates[candidate.node];
      add_scaled(place, 1, at_node(displacement, candidate.node, mesh_.dimension));
      if (const auto near = nearness_to(*obstacle, place, t, mesh_.dimension, rounding_.mesh_size())) {
        const double approach = dot(near->normal, way);
        share = approach > 0 ? std::min(share, (std::max(near->gap, 0.0) + deepest) / approach) : share;
      }
    }
  });
  return global_min(mesh_.comm, share);
}

}  // namespace cleave
