#include "cleave/warnings/scene.hpp"

#include <algorithm>
#include <iomanip>

#include "cleave/base/text.hpp"
#include "cleave/conditions/supports.hpp"
#include "cleave/model/damage.hpp"

namespace cleave::warnings {
namespace {

// A uniform φ is in balance where g' Ψ⁺ + G_c w' / (c_w ℓ) = 0, and the stress goes with g √Ψ⁺.
BarPeak bar_peak(const Law& law) {
  constexpr int samples = 20;
  BarPeak peak;
  for (int sample = 0; sample < samples && !law.material.unbreakable; ++sample) {
    const double phi = static_cast<double>(sample) / samples;
    const Derivatives<double> g = degradation(law, phi);
    const double energy =
        law.material.gc * crack_function(law, phi).first / (-g.first * law.shape.c_w * law.material.ell);
    if (g.value * g.value * energy < peak.degradation * peak.degradation * peak.driving_energy) {
      break;
    }
    peak = {energy, g.value};
  }
  return peak;
}

bool is_held_along(const Scene& scene, const Facet& facet, int axis) {
  return std::ranges::all_of(facet.corners(), [&](int node) {
    return scene.conditions.fixed_displacement()[node * scene.mesh.dimension + axis] != 0;
  });
}

// A slab that is one cell thick may be held across that thickness at every node, so a facet need not be free
// along the axes that another condition holds.
bool is_plane_of_symmetry(const Scene& scene, const Condition& condition, const Facet& facet) {
  if (condition.normal_displacement) {
    return !condition.normal_displacement->uses_time();
  }
  const Point area = area_of(scene.mesh, facet);
  for (int i = 0; i < scene.mesh.dimension; ++i) {
    const auto& value = condition.displacement[i];
    if (value.has_value() != (std::abs(area[i]) > 0.999 * norm(area)) || (value && value->uses_time())) {
      return false;
    }
  }
  return true;
}

std::vector<Hold> holds_of(const Scene& scene) {
  std::vector<Hold> holds(scene.boundary.size(), Hold::none);
  for (int index = 0; index < std::ssize(scene.problem.conditions); ++index) {
    const Condition& condition = scene.problem.conditions[index];
    if (condition.rigid || !(condition.normal_displacement || any_given(condition.displacement))) {
      continue;
    }
    std::vector<int> is_selected(scene.mesh.coordinates.size());
    for (const int node : scene.conditions.nodes_of(index)) {
      is_selected[node] = 1;
    }
    scene.halo.spread(is_selected);
    for (std::size_t k = 0; k < holds.size(); ++k) {
      const Facet& facet = scene.boundary[k];
      if (std::ranges::all_of(facet.corners(), [&](int node) { return is_selected[node] != 0; }) &&
          is_plane_of_symmetry(scene, condition, facet)) {
        holds[k] = Hold::symmetry;
      }
    }
  }
  for (std::size_t k = 0; k < holds.size(); ++k) {
    const Facet& facet = scene.boundary[k];
    if (is_held_along(scene, facet, 0) && is_held_along(scene, facet, 1) &&
        is_held_along(scene, facet, scene.mesh.dimension - 1)) {
      holds[k] = Hold::clamp;
    }
  }
  return holds;
}

}  // namespace

MeshScene::MeshScene(const Problem& problem, const Mesh& mesh)
    : problem(problem), mesh(mesh), rounding(mesh), boundary(mesh.boundary_facets()) {
  volumes.reserve(mesh.cells.size());
  for (const Cell& cell : mesh.cells) {
    volumes.push_back(volume_of(mesh, cell));
  }
}

Scene::Scene(const MeshedProblem& part)
    : MeshScene(part.problem, part.mesh),
      part(part),
      conditions(part.conditions),
      halo(mesh.halo()),
      laws(part.laws.typical()),
      depth(typical_depth(problem, mesh)),
      sizes(cell_sizes(mesh)),
      nodes(mesh.owned_nodes),
      point_supports(isolated_supports(mesh, conditions.fixed_displacement())),
      is_point_support(mesh.coordinates.size()),
      peaks(part.laws.vary() ? mesh.cells.size() : laws.size()) {
  holds = holds_of(*this);
  for (const int entry : point_supports) {
    is_point_support[entry / mesh.dimension] = 1;
  }
  halo.spread(is_point_support);
  for (std::size_t k = 0; k < peaks.size(); ++k) {
    peaks[k] = bar_peak(part.laws.vary() ? law_of(k) : laws[k]);
  }
  const CellLaws::Extremes moduli = part.laws.range(shear_modulus<double>);
  softest = moduli.least;
  stiffest = moduli.most;
  std::vector<int> counts(mesh.owned_nodes);
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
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
