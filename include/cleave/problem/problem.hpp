// Everything that the user asked for: checked, plain, and the same on every rank.
#pragma once

#include <array>
#include <filesystem>
#include <numbers>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "cleave/model/material.hpp"
#include "cleave/problem/data_fields.hpp"
#include "cleave/problem/expression.hpp"
#include "cleave/problem/input_file.hpp"
#include "cleave/problem/material_values.hpp"

namespace cleave {

// A part of the mesh: physical groups, narrowed by an expression.
struct Selection {
  std::string option;               // the options' stem, such as "-bc_top"
  std::string origin;               // where the groups were named: "beam.petscrc:9: -bc_top_group"
  std::vector<std::string> groups;  // names or numbers; the item's own name unless `groups_given`
  bool groups_given = false;
  std::optional<Expression> where;  // in x, y, z
};

using VectorExpression = std::array<std::optional<Expression>, 3>;

inline bool any_given(const VectorExpression& vector) { return vector[0] || vector[1] || vector[2]; }

// A point or a direction, as it was typed.
struct GivenPoint {
  std::string origin;
  Point position{};
  int coordinates = 0;  // 0 for a default
};

struct Condition {
  std::string name;
  Selection selection;
  VectorExpression displacement;
  VectorExpression traction;
  std::optional<Expression> phase_field;
  std::optional<Expression> pressure;
  VectorExpression force{};  // in all
  std::optional<Expression> normal_displacement{};
  std::optional<Expression> obstacle{};

  // The option's origin, if the nodes move as one body. `displacement` and `force` are then at its reference
  // point.
  std::optional<std::string> rigid{};
  std::optional<GivenPoint> about{};
  VectorExpression rotation{};
  VectorExpression moment{};

  std::optional<Expression> temperature{};
  std::optional<Expression> flux{};  // of heat, into the body
  std::optional<Expression> film{};  // the heat that flows in is film (ambient - T)
  std::optional<Expression> ambient{};
};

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

struct Thermal {
  Expression temperature;  // with conduction, that at t = 0
  double reference = 0;    // free of stress
  bool conducts = false;
};

// A fluid of one pressure in all cracks.
struct Fluid {
  Expression value;
  bool is_volume = false;  // or else it is the pressure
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

// With this, t is an unknown factor on the loads.
struct LoadControl {
  std::string origin;
  std::vector<std::string>
      columns;  // the first less the second is to rise; with none, the fracture energy is
  std::optional<double> increment;
};

struct LoadSettings {
  int steps = 0;
  double dt = 1;
  bool adaptive = false;
  bool may_exceed_dt = true;  // an adaptive step
  std::string stop_force;     // a force column of steps.csv, or empty
  double stop_fraction = 0.05;
  std::optional<LoadControl> control;

  // The load parameter at which the run ends, however many steps it takes to get there.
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
  double thickness = 1;      // 1 in 3D and in axisymmetry
  std::string plane_origin;  // where -plane or -thickness was given, if one was
  ModelChoice model;
  Material material;
  // Empty unless the material varies. Then it holds all values, and `material` has only ℓ; see CellLaws.
  MaterialValues formulas;
  std::shared_ptr<const DataFields> data;  // that formulas use
  std::optional<Thermal> thermal;
  std::optional<Fluid> fluid;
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

// The main material, then each region's.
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

// The depth of a 2D body at a point: its thickness, or the way round the axis.
inline double depth_at(const Problem& problem, const Point& position) {
  return problem.model.axisymmetric ? 2 * std::numbers::pi * position[0] : problem.thickness;
}

}  // namespace cleave
