#include "cleave/heat/heat_conditions.hpp"

#include "cleave/base/text.hpp"
#include "cleave/conditions/selector.hpp"
#include "cleave/heat/thermal.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {

HeatConditions::HeatConditions(const Problem& problem, const Mesh& mesh)
    : mesh_(mesh),
      rounding_(mesh),
      prescribed_(mesh, rounding_, Dirichlet::Kind::scalar),
      substeps_(mesh.comm) {
  const Selector selector(mesh, rounding_);
  for (const Condition& condition : problem.conditions) {
    if (condition.coupled.empty()) {
      continue;
    }
    const std::vector<int> nodes = selector.nodes(condition.selection);
    for (const ConditionValue& value : condition.coupled) {
      substeps_.watch(value.formula, mesh, nodes);
    }
    const auto per_area = [&](const Expression& value) {
      return Neumann::flux({problem, mesh, {}}, value,
                           selector.facets(condition.selection, nodes, value, "a flow of heat"));
    };
    if (const auto temperature = condition.coupled_value(temperature_name)) {
      prescribed_.add(*temperature, nodes);
    }
    if (const auto flux = condition.coupled_value("flux")) {
      fluxes_.push_back(per_area(*flux));
    }
    const auto film = condition.coupled_value("film");
    if (const auto ambient = condition.coupled_value("ambient"); film && ambient) {
      convections_.push_back({per_area(*film), film->origin(), *ambient});
    }
  }
}

std::vector<double> HeatConditions::nodal_values(const Neumann& flux, double t) const {
  std::vector<double> values(mesh_.owned_nodes);
  flux.add_to(t, values);
  return values;
}

void HeatConditions::add_convection(const Convection& convection, double t, Exchange& sums) const {
  const std::vector<double> films = nodal_values(convection.film, t);
  for (int node = 0; node < mesh_.owned_nodes; ++node) {
    if (films[node] < 0) {
      throw InputError(concat(convection.origin, ": the value is negative near ",
                              rounding_.text(mesh_.coordinates[node]), " at t = ", t,
                              ". Heat flows from warm to cold, so give 0 or more."));
    }
    if (films[node] > 0) {
      const double ambient = convection.ambient(mesh_.coordinates[node], t);
      sums.film[node] += films[node];
      sums.inflow[node] += films[node] * ambient;
      sums.lowest = std::min(sums.lowest, ambient);
      sums.highest = std::max(sums.highest, ambient);
    }
  }
}

HeatConditions::Exchange HeatConditions::exchange(double t) const {
  constexpr double far = std::numeric_limits<double>::infinity();
  Exchange sums{std::vector<double>(mesh_.owned_nodes), std::vector<double>(mesh_.owned_nodes), far, -far};
  agree(mesh_.comm, [&] {
    for (const Neumann& flux : fluxes_) {
      const std::vector<double> flows = nodal_values(flux, t);
      for (int node = 0; node < mesh_.owned_nodes; ++node) {
        sums.inflow[node] += flows[node];
        sums.lowest = flows[node] < 0 ? -far : sums.lowest;
        sums.highest = flows[node] > 0 ? far : sums.highest;
      }
    }
    for (const Convection& convection : convections_) {
      add_convection(convection, t, sums);
    }
  });
  return sums;
}

}  // namespace cleave
