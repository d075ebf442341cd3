#include "cleave/problem/problem.hpp"

#include "cleave/model/catalogue.hpp"

namespace cleave {

Parameters declared_parameters(const Problem& problem) {
  Parameters all = declaration_of(problem.model).parameters;
  for (const Coupling& coupling : problem.couplings) {
    all.insert(all.end(), coupling.parameters.begin(), coupling.parameters.end());
  }
  return all;
}

std::vector<CoupledLoad> coupled_loads(const Problem& problem) {
  std::vector<CoupledLoad> loads;
  for (const Coupling& coupling : problem.couplings) {
    if (coupling.load) {
      loads.push_back(*coupling.load);
    }
  }
  return loads;
}

}  // namespace cleave
