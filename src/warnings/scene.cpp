#include "cleave/warnings/scene.hpp"

#include <algorithm>
#include <iomanip>

#include "cleave/base/text.hpp"
#include "cleave/conditions/supports.hpp"

namespace cleave::warnings {

Scene::Scene(const MeshedProblem& part)
    : part(part),
      problem(part.problem),
      mesh(part.mesh),
      conditions(part.conditions),
      rounding(mesh),
      halo(mesh.halo()),
      laws(part.laws.typical()),
      depth(typical_depth(problem, mesh)),
      sizes(cell_sizes(mesh)),
      nodes(mesh.owned_nodes),
      boundary(mesh.boundary_facets()),
      point_supports(isolated_supports(mesh, conditions.fixed_displacement())) {
  const CellLaws::Extremes moduli = part.laws.range(shear_modulus<double>);
  softest = moduli.least;
  stiffest = moduli.most;
  std::vector<int> counts(mesh.owned_nodes);
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    volumes.push_back(volume_of(mesh, mesh.cells[cell]));
    for (const int node : mesh.cells[cell].corners()) {
      if (node < mesh.owned_nodes) {
        Surroundings& around = nodes[node];
        const int count = ++counts[node];
        around.size += (sizes[cell] - around.size) / count;
        around.ell += (law_of(cell).material.ell - around.ell) / count;
      }
    }
  }
}

std::string Scene::option_stem(int material) const {
  return material == 0 ? "-material_" : problem.regions[material - 1].selection.option + '_';
}

std::string Scene::name_of(int material) const {
  return material == 0 ? "the main material"
                       : concat("the region \"", problem.regions[material - 1].name, '"');
}

Solution::Solution(const Scene& scene, const SolvedStep& step)
    : record(step.record),
      curve(step.curve),
      eigenstrain(step.eigenstrain),
      displacement(record.state.displacement()),
      phase_field(record.state.phase_field()),
      forces(step.internal_force),
      unbalanced(forces.size()) {
  const Mesh& mesh = scene.mesh;
  displacement.resize(mesh.dimension * mesh.coordinates.size());
  phase_field.resize(mesh.coordinates.size());
  scene.halo.spread(displacement, mesh.dimension);
  scene.halo.spread(phase_field);

  scene.conditions.external_force(record.state.t, unbalanced);
  double farthest = 0;
  for (std::size_t i = 0; i < unbalanced.size(); ++i) {
    unbalanced[i] = forces[i] - unbalanced[i];
    force_scale += std::abs(forces[i]) / 2;
    farthest = std::max(farthest, std::abs(displacement[i]));
  }
  scene.conditions.keep_unbalanced_part(record.state.t, record.state.displacement(), unbalanced);
  // A body that is only moved has nothing but round-off for forces.
  const double section = mesh.dimension == 2 ? scene.depth : scene.rounding.mesh_size();
  const double no_force = 1e-7 * scene.softest * global_max(mesh.comm, farthest) * section;
  force_scale =
      std::max({global_sum(mesh.comm, force_scale), curve.largest_force(), step.inner_force, no_force});
  for (const double phi : phase_field) {
    most_damage = std::max(most_damage, phi);
  }
  most_damage = global_max(mesh.comm, most_damage);
}

std::string roughly(double value) {
  double rounded = 0;
  std::istringstream(concat(std::setprecision(2), value)) >> rounded;
  return concat(rounded);
}

std::string percent(double share) { return roughly(100 * share) + " %"; }

}  // namespace cleave::warnings
