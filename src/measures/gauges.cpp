#include "cleave/measures/gauges.hpp"

#include <algorithm>

#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

bool carries_load(const Condition& condition) {
  return condition.pressure ||
         std::ranges::any_of(condition.traction, [](const auto& value) { return value.has_value(); });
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

}  // namespace

Gauges::Gauges(const Problem& problem, const Mesh& mesh, const Conditions& conditions)
    : problem_(problem), mesh_(mesh), conditions_(conditions) {
  for (const Condition& condition : problem.conditions) {
    for (const char* suffix : {"_fx", "_fy", "_fz", "_ux", "_uy", "_uz"}) {
      columns_.push_back(condition.name + suffix);
    }
    const auto index = static_cast<int>(node_counts_.size());
    node_counts_.push_back(static_cast<double>(conditions.nodes_of(index).size()));
  }
  global_sum(mesh.comm, node_counts_);
  for (const Probe& probe : problem.probes) {
    for (const char* suffix : {"_ux", "_uy", "_uz", "_phi"}) {
      columns_.push_back(probe.name + suffix);
    }
    probes_.push_back(locate(mesh, probe));
  }
}

std::vector<double> Gauges::read(double t, std::span<const double> displacement,
                                 std::span<const double> phase_field,
                                 std::span<const double> internal_force) const {
  const int dimension = mesh_.dimension;
  std::vector<double> external;
  if (conditions_.has_loads()) {
    external.resize(static_cast<std::size_t>(mesh_.owned_nodes) * dimension);
    conditions_.external_force(t, external);
  }

  std::vector<double> values;
  values.reserve(columns_.size());
  for (int index = 0; index < std::ssize(problem_.conditions); ++index) {
    const Condition& condition = problem_.conditions[index];
    const std::span<const int> nodes = conditions_.nodes_of(index);
    Point force = sum_over(nodes, internal_force, dimension);
    if (conditions_.has_loads()) {
      add_scaled(force, -1, sum_over(nodes, external, dimension));
    }
    if (carries_load(condition)) {
      // Along an axis that the condition leaves free, any reaction at its nodes is another support's.
      const Point applied = conditions_.applied_force(index, t);
      for (int i = 0; i < dimension; ++i) {
        force[i] = applied[i] + (condition.displacement[i] ? force[i] : 0);
      }
    }
    values.insert(values.end(), force.begin(), force.end());
    for (const double sum : sum_over(nodes, displacement, dimension)) {
      values.push_back(sum / node_counts_[index]);
    }
  }
  for (const Location& location : probes_) {
    std::array<double, 4> reading{};
    for (const auto& [node, weight] : location) {
      for (int i = 0; i < dimension; ++i) {
        reading[i] += weight * displacement[node * dimension + i];
      }
      reading[3] += weight * phase_field[node];
    }
    values.insert(values.end(), reading.begin(), reading.end());
  }
  global_sum(mesh_.comm, values);
  return values;
}

}  // namespace cleave
