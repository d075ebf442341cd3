#include "cleave/conditions/heat.hpp"

#include "cleave/base/text.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {

HeatConditions::HeatConditions(const Problem& problem, const Thermal& settings, const Mesh& mesh,
                               const Rounding& rounding, std::span<const std::vector<int>> selected)
    : settings_(settings), mesh_(mesh), rounding_(rounding), held_(mesh, rounding, Field::temperature) {
  const Selector selector(mesh, rounding);
  for (std::size_t index = 0; index < selected.size(); ++index) {
    const Condition& condition = problem.conditions[index];
    const auto per_area = [&](const Expression& value) {
      return Neumann::traction(
          {problem, mesh, {}}, value, 0,
          selector.facets(condition.selection, selected[index], value, "a flow of heat"));
    };
    if (condition.temperature) {
      held_.add(*condition.temperature, selected[index]);
    }
    if (condition.flux) {
      fluxes_.push_back(per_area(*condition.flux));
    }
    if (condition.film && condition.ambient) {
      convections_.push_back({per_area(*condition.film), condition.film->origin(), *condition.ambient});
    }
  }
}

std::vector<double> HeatConditions::given_temperature(double t) const {
  std::vector<double> values(mesh_.owned_nodes);
  agree(mesh_.comm, [&] {
    for (int node = 0; node < mesh_.owned_nodes; ++node) {
      values[node] = settings_.temperature(rounding_(mesh_.coordinates[node]), t);
    }
  });
  return values;
}

std::vector<double> HeatConditions::nodal_values(const Neumann& load, double t) const {
  const auto nodes = static_cast<std::size_t>(mesh_.owned_nodes);
  std::vector<double> values(nodes * mesh_.dimension);
  load.add_to(t, values);
  for (std::size_t node = 0; node < nodes; ++node) {
    values[node] = values[node * mesh_.dimension];
  }
  values.resize(nodes);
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

void HeatConditions::try_at(double t) const {
  std::vector<double> temperature = given_temperature(conducts() ? 0 : t);
  prescribe(t, temperature);
  static_cast<void>(exchange(t));
}

double HeatConditions::work() const { return mesh_.owned_nodes; }

}  // namespace cleave
