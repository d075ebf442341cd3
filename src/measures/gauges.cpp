#include "cleave/measures/gauges.hpp"

#include <algorithm>

#include "cleave/measures/node_weights.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

bool carries_load(const Condition& condition) {
  return condition.pressure || any_given(condition.traction) || any_given(condition.force);
}

Point sum_over(std::span<const int> nodes, std::span<const double> field, int dimension) {
  Point sum{};
  for (const int node : nodes) {
    for (int i = 0; i < dimension; ++i) {
      sum[i] += field[node * dimension + i];
    }
  }
  return sum;
}

double value_at(const Location& location, std::span<const double> field, int components = 1,
                int component = 0) {
  double sum = 0;
  for (const auto& [node, weight] : location) {
    sum += weight * field[node * components + component];
  }
  return sum;
}

}  // namespace

Gauges::Gauges(const MeshedProblem& part)
    : problem_(part.problem), mesh_(part.mesh), conditions_(part.conditions) {
  const Problem& problem = part.problem;
  for (const Condition& condition : problem.conditions) {
    for (const char* suffix : {"_fx", "_fy", "_fz", "_ux", "_uy", "_uz"}) {
      columns_.push_back(condition.name + suffix);
    }
    for (const char* suffix : {"_mx", "_my", "_mz", "_rx", "_ry", "_rz"}) {
      if (condition.rigid) {
        columns_.push_back(condition.name + suffix);
      }
    }
    means_.push_back(condition.rigid ? Location{} : weights_of_mean(part, condition));
  }
  for (const Probe& probe : problem.probes) {
    for (const char* suffix : {"_ux", "_uy", "_uz", "_phi"}) {
      columns_.push_back(probe.name + suffix);
    }
    for (const Coupling& coupling : problem.couplings) {
      for (const std::string& field : coupling.probed_fields) {
        columns_.push_back(probe.name + '_' + field);
      }
    }
    probes_.push_back(locate(mesh_, probe));
  }
  for (const Coupling& coupling : problem.couplings) {
    columns_.insert(columns_.end(), coupling.columns.begin(), coupling.columns.end());
  }
  for (const Contour& contour : problem.contours) {
    columns_.push_back(contour.name + "_j");
    contours_.emplace_back(part, contour);
  }
}

// Returns this rank's share of the force on a condition.
Point Gauges::force_of(int index, double t, std::span<const double> reactions,
                       std::span<const NodalConstraint> active) const {
  const Condition& condition = problem_.conditions[index];
  Point force = sum_over(conditions_.nodes_of(index), reactions, mesh_.dimension);
  if (!carries_load(condition) && !condition.normal_displacement && !condition.obstacle) {
    return force;
  }
  // Along an axis that the condition leaves free, any reaction at its nodes is another support's, or along a
  // normal.
  const Point applied = conditions_.applied_force(index, t);
  for (int i = 0; i < mesh_.dimension; ++i) {
    force[i] = applied[i] + (condition.displacement[i] ? force[i] : 0);
  }
  for (const NodalConstraint& constraint : active) {
    for (const NodalConstraint::Direction& held : constraint.directions()) {
      const double push = held.condition == index
                              ? dot(held.dual, at_node(reactions, constraint.node(), mesh_.dimension))
                              : 0;
      for (int i = 0; i < mesh_.dimension; ++i) {
        force[i] += condition.displacement[i] ? 0 : push * held.normal[i];
      }
    }
  }
  return force;
}

// The first rank has the whole values, but for the share of a traction.
std::vector<double> Gauges::read_rigid_body(int index, double t, std::span<const double> displacement,
                                            std::span<const double> reactions) const {
  const RigidBody& body = conditions_.constraints()->rigid_body_of(problem_.conditions[index]);
  const RigidBody::Six reaction = body.resultant(reactions);
  const RigidBody::Six load = body.load(t);
  const RigidBody::Six motion = body.motion(displacement);
  const Point applied = conditions_.applied_force(index, t);
  const double share = rank_of(mesh_.comm) == 0 ? 1 : 0;
  std::vector<double> values;
  for (const int first : {0, 3}) {
    for (int k = first; k < first + 3; ++k) {
      values.push_back(share * (reaction[k] + load[k]) + (k < 3 ? applied[k] : 0));
    }
    for (int k = first; k < first + 3; ++k) {
      values.push_back(share * motion[k]);
    }
  }
  return values;
}

void Gauges::read_contours(double t, const Discretisation& fem, std::vector<double>& values) const {
  if (contours_.empty()) {
    return;
  }
  const CellFields fields = fem.cell_fields();
  for (const ContourDomain& contour : contours_) {
    values.push_back(contour.release_rate(t, {fem.displacement(), fields, fem.eigenstrain()}));
  }
}

std::vector<double> Gauges::read(double t, Discretisation& fem, const CoupledFields& coupled) const {
  const std::span<const double> displacement = fem.displacement();
  const std::span<const double> internal_force = fem.internal_force();
  const int dimension = mesh_.dimension;
  std::vector<double> reactions(internal_force.size());
  if (conditions_.has_loads()) {
    conditions_.external_force(t, reactions);
  }
  std::ranges::transform(internal_force, reactions, reactions.begin(), std::minus{});
  const Constraints* constraints = conditions_.constraints();
  const std::vector<NodalConstraint> active = constraints != nullptr
                                                  ? constraints->active(t, displacement, reactions)
                                                  : std::vector<NodalConstraint>{};

  std::vector<double> values;
  values.reserve(columns_.size());
  for (int index = 0; index < std::ssize(problem_.conditions); ++index) {
    if (problem_.conditions[index].rigid) {
      std::ranges::copy(read_rigid_body(index, t, displacement, reactions), std::back_inserter(values));
      continue;
    }
    std::ranges::copy(force_of(index, t, reactions, active), std::back_inserter(values));
    for (int i = 0; i < 3; ++i) {
      values.push_back(i < dimension ? value_at(means_[index], displacement, dimension, i) : 0);
    }
  }
  for (const Location& location : probes_) {
    for (int i = 0; i < 3; ++i) {
      values.push_back(i < dimension ? value_at(location, displacement, dimension, i) : 0);
    }
    values.push_back(value_at(location, fem.phase_field()));
    for (const auto& coupling : coupled.all()) {
      for (const std::span<const double> field : coupling->probed_fields()) {
        values.push_back(value_at(location, field));
      }
    }
  }
  global_sum(mesh_.comm, values);
  for (const auto& coupling : coupled.all()) {
    std::ranges::copy(coupling->column_values(), std::back_inserter(values));
  }
  return values;
}

}  // namespace cleave
