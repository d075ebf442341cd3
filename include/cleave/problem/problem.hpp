// Everything that the user asked for, as plain data. It has been checked, and is the same on every rank.
#pragma once

#include <algorithm>
#include <array>
#include <filesystem>
#include <numbers>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "cleave/model/material.hpp"
#include "cleave/problem/condition.hpp"
#include "cleave/problem/coupling.hpp"
#include "cleave/problem/data_fields.hpp"
#include "cleave/problem/expression.hpp"
#include "cleave/problem/input_file.hpp"
#include "cleave/problem/material_values.hpp"

namespace cleave {

struct Region {
  std::string name;
  Selection selection;
  Material material;          // complete: values that the region does not give are the main material's
  MaterialValues formulas{};  // see Problem
};

// Every cell that touches a selected node starts broken, and stays so.
struct InitialCrack {
  std::string name;
  Selection selection;
};

struct Probe {
  std::string name;
  GivenPoint at;
};

struct Contour {
  std::string name;
  GivenPoint at;
  double radius = 0;
  GivenPoint direction;
  std::optional<GivenPoint> front;
};

enum class Scheme { plain, anderson, relaxation, combined, automatic };
inline constexpr std::array scheme_names{"plain", "anderson", "relaxation", "combined", "auto"};
constexpr const char* name_of(Scheme scheme) { return scheme_names[static_cast<int>(scheme)]; }

enum class OnFailure { stop, carry_on, cut };

struct StaggeredSettings {
  Scheme scheme = Scheme::automatic;
  int depth = 1;  // these four are for the paper's schemes; `automatic` takes no tuning
  double omega = 1.6;
  int switch_after = 5;
  bool cycle_guard = true;
  std::optional<double> residual_atol;
  double residual_rtol = 1e-5;
  std::optional<double> increment_atol;
  double increment_rtol = 1e-6;
  double inner_rtol = 1e-4;
  bool retry = true;
  OnFailure on_failure = OnFailure::stop;
};

// The settings of path following, under which t is an unknown factor on the loads.
struct LoadControl {
  std::string origin;
  // The first column minus the second must rise in each step. If there are none, the fracture energy must
  // rise.
  std::vector<std::string> columns;
  std::optional<double> increment;
};

struct LoadSettings {
  int steps = 0;
  double dt = 1;
  bool adaptive = false;
  bool may_exceed_dt = true;  // whether an adaptive step may be longer than dt
  std::string stop_force;     // a force column of steps.csv, or empty
  double stop_fraction = 0.05;
  std::optional<LoadControl> control;

  // Returns the load parameter at which the run ends, however many steps it takes to get there.
  [[nodiscard]] double final_t() const { return steps * dt; }
};

struct RefineSettings {
  std::optional<double> h;          // the cell size in the crack
  std::optional<double> tolerance;  // of the elastic energy
  std::optional<long> max_nodes;

  [[nodiscard]] double h_in(const Material& material) const { return h.value_or(material.ell / 4); }
  [[nodiscard]] double tolerance_in(int dimension) const {
    return tolerance.value_or(dimension == 2 ? 0.005 : 0.02);
  }
};

struct OutputSettings {
  std::filesystem::path directory;
  int every = 1;  // steps between fields; 0 writes only the last
  bool restart = false;
  bool overwrite = false;
  std::optional<double> max_wall_time;  // seconds
};

struct Problem {
  std::filesystem::path mesh;
  std::vector<std::pair<std::string, double>> mesh_parameters;
  std::optional<double> mesh_size;
  double mesh_scale = 1;
  double thickness = 1;      // 1 in 3D and in axisymmetry
  std::string plane_origin;  // where -plane or -thickness was given, if one was
  ModelChoice model;
  Material material;
  // This is empty unless the material varies. Then it holds all values, and `material` has only ℓ; see
  // CellLaws.
  MaterialValues formulas;
  std::shared_ptr<const DataFields> data;  // the data fields that the formulas use
  std::vector<Coupling> couplings;
  std::vector<Region> regions;
  std::vector<Condition> conditions;
  VectorExpression body_force;
  LoadTables tables;
  std::vector<InitialCrack> cracks;
  std::vector<Probe> probes;
  std::vector<Contour> contours;
  std::optional<RefineSettings> refine;
  LoadSettings load;
  StaggeredSettings staggered;
  OutputSettings output;
  std::vector<InputFile> input_files;  // for run.json
  bool dry_run = false;
};

// Returns the main material, and then that of each region.
inline std::vector<Material> materials_of(const Problem& problem) {
  std::vector<Material> materials{problem.material};
  for (const Region& region : problem.regions) {
    materials.push_back(region.material);
  }
  return materials;
}

inline const MaterialValues& formulas_of(const Problem& problem, std::size_t material) {
  return material == 0 ? problem.formulas : problem.regions[material - 1].formulas;
}

// Returns the parameters that the law and the couplings of this problem have declared.
Parameters declared_parameters(const Problem& problem);

inline bool has_eigenstrain(const Problem& problem) {
  return std::ranges::any_of(problem.couplings, &Coupling::has_eigenstrain);
}

// Returns the generalised forces of the couplings.
std::vector<CoupledLoad> coupled_loads(const Problem& problem);

// Returns the depth of a 2D body at a point: its thickness, or the circumference about the axis.
inline double depth_at(const Problem& problem, const Point& position) {
  return problem.model.axisymmetric ? 2 * std::numbers::pi * position[0] : problem.thickness;
}

}  // namespace cleave
