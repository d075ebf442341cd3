// What the checks look at: facts about one mesh, and a converged step on it.
#pragma once

#include <algorithm>

#include "cleave/conditions/meshed_problem.hpp"
#include "cleave/fem/cell_means.hpp"
#include "cleave/measures/released_energy.hpp"
#include "cleave/model/damage_levels.hpp"
#include "cleave/model/stiffness.hpp"
#include "cleave/petsc/exchange.hpp"
#include "cleave/record/load_curve.hpp"
#include "cleave/record/step_record.hpp"

namespace cleave::warnings {

// The facts that need no material and no conditions.
struct MeshScene {
  // Collective. The arguments must outlive this.
  MeshScene(const Problem& problem, const Mesh& mesh);

  // A facet is listed on each rank that owns one of its corners, and counts on that of its first.
  [[nodiscard]] bool owns(const Facet& facet) const { return facet.nodes[0] < mesh.owned_nodes; }

  const Problem& problem;
  const Mesh& mesh;
  Rounding rounding;
  std::vector<double> volumes;  // of the local cells, without the depth
  std::vector<Facet> boundary;
};

// The state of a uniform bar at its peak load.
struct BarPeak {
  double driving_energy = 0;
  double degradation = 1;
};

// What holds a facet of the boundary. A plane of symmetry holds only the normal displacement, and stays put.
enum class Hold : std::uint8_t { none, symmetry, clamp };

struct Scene : MeshScene {
  // Means over the cells around a node.
  struct Surroundings {
    double size = 0;
    double ell = 0;
  };

  // Collective. The argument must outlive this.
  explicit Scene(const MeshedProblem& part);

  [[nodiscard]] const Law& law_of(std::size_t cell) const { return part.laws.of(cell); }
  [[nodiscard]] bool is_free_to_crack(int node) const { return conditions.fixed_phase_field()[node] == 0; }

  // The cell must be breakable.
  [[nodiscard]] const BarPeak& peak_of(std::size_t cell) const {
    return peaks[part.laws.vary() ? cell : static_cast<std::size_t>(part.laws.regions()[cell])];
  }

  [[nodiscard]] bool touches_point_support(const Cell& cell) const {
    return std::ranges::any_of(cell.corners(), [&](int node) { return is_point_support[node] != 0; });
  }

  // Returns the stem of the options that set a material: "-material_" or "-region_glue_".
  [[nodiscard]] std::string option_stem(int material) const;
  [[nodiscard]] std::string name_of(int material) const;

  const MeshedProblem& part;
  const Conditions& conditions;
  Halo halo;
  std::span<const Law> laws;  // the typical ones
  double depth;
  double softest = 0;  // the least shear modulus
  double stiffest = 0;
  std::vector<double> sizes;          // of the local cells
  std::vector<Surroundings> nodes;    // owned
  std::vector<Hold> holds;            // of the facets in `boundary`
  std::vector<int> point_supports;    // as isolated_supports has them
  std::vector<int> is_point_support;  // of the local nodes
  std::vector<BarPeak> peaks;         // of each cell if the laws vary, or else of each material
};

// What the solver knows of a step beyond its record.
struct SolvedStep {
  const StepRecord& record;
  std::span<const double> internal_force;  // of the owned nodes
  double inner_force;                      // see InnerLoads
  const Eigenstrain* eigenstrain;
  const LoadCurve& curve;  // with the record's step
};

struct Solution {
  // Collective.
  Solution(const Scene& scene, const SolvedStep& step);

  [[nodiscard]] Tensor stress(std::size_t cell) const { return stress_in(record.cell_fields, cell); }
  [[nodiscard]] StrainedBody body() const { return {displacement, record.cell_fields, eigenstrain}; }

  const StepRecord& record;
  const LoadCurve& curve;
  const Eigenstrain* eigenstrain;
  std::vector<double> displacement;  // with the ghosts
  std::vector<double> phase_field;
  std::span<const double> forces;  // the loads and reactions on the owned unknowns
  std::vector<double> unbalanced;
  double force_scale = 0;  // what the part carries, or the most that it has carried
  double most_damage = 0;
};

// Collective. Returns the finding with the largest `weight` among those of all ranks.
template <class Finding>
Finding weightiest(MPI_Comm comm, const Finding& own) {
  return std::ranges::max(from_all_ranks(comm, std::vector{own}), {}, &Finding::weight);
}

// These write a number with two digits, as suits an estimate: "1.2", "4300", "35 %".
std::string roughly(double value);
std::string percent(double share);

}  // namespace cleave::warnings
