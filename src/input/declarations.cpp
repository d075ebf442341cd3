#include "cleave/input/declarations.hpp"

#include <algorithm>

#include "cleave/input/coupling_reader.hpp"
#include "cleave/input/option.hpp"
#include "cleave/model/catalogue.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {
namespace {

using enum OptionKind;

constexpr Range fraction{.low = 0, .high = 1};
constexpr Range from_to(double low, double high) { return {low, high, true, true}; }

template <class Entries>
std::string names_in(const Entries& entries) {
  Words names;
  for (const auto& entry : entries) {
    names.emplace_back(entry.name);
  }
  return join(names, "|");
}

// The default, which is the last, goes first.
std::string scheme_choices() {
  Words names(scheme_names.begin(), scheme_names.end());
  std::rotate(names.begin(), names.end() - 1, names.end());
  return join(names, "|");
}

Parameters law_parameters() {
  Parameters all;
  for (const Parameters& set : stiffness_sets()) {
    all.insert(all.end(), set.begin(), set.end());
  }
  for (const ParameterUse& use : parameter_uses(ModelChoice{})) {
    all.push_back(use.parameter);
  }
  return all;
}

std::vector<Declaration> material_options() {
  std::vector<Declaration> options;
  for (const Parameter* parameter : law_parameters()) {
    options.push_back(material_option(*parameter));
  }
  return options;
}

// A region may give any parameter of a law or a coupling.
std::string region_options() {
  Words names;
  for (const Parameter* parameter : law_parameters()) {
    names.emplace_back(parameter->name);
  }
  for (const auto& reader : make_coupling_readers()) {
    for (const ParameterUse& use : reader->parameter_uses()) {
      names.emplace_back(use.parameter->name);
    }
  }
  return "-region_NAME_{" + join(names, ",") + "}";
}

std::vector<OptionGroup> body_options(const Problem& usual) {
  return {
      {"Mesh",
       {{"-mesh", path, "FILE", ".msh or .inp; or .geo, .step, .iges or .brep to mesh", "(required)"},
        {"-mesh_size", number, "H", "cell size for a .geo or CAD", "(the script's; the part / 20)", positive},
        {"-mesh_scale", number, "F", "multiplies the coordinates; -mesh_size is a scaled length", "(1)",
         positive},
        {"-mesh_parameters", list, "h=0.002,w=1", "numbers handed to a .geo"},
        {"-plane", choice, "strain|stress|axisymmetric", "2D only; the last turns about the y axis",
         "strain"},
        {"-thickness", number, "T", "2D only", to_text(usual.thickness), positive}}},
      {"Refinement",
       {{"-refine", flag, "", "refine the mesh where the stress and the crack need it", "false"},
        {"-refine_h", number, "H", "cell size in the crack, as the mean edge", "(ell / 4)", positive},
        {"-refine_tolerance", number, "TOL", "relative error of the elastic energy",
         "(0.005 in 2D, 0.02 in 3D)", fraction},
        {"-refine_max_nodes", integer, "N", "stop for a -restart rather than pass this", "(from the memory)",
         from_to(1, 5e7)}}},
      {"Material", material_options()}};
}

std::vector<OptionGroup> problem_options(const Problem& usual) {
  return {
      {"Model",
       {{"-model", choice, names_in(damage_models()), "damage model", usual.model.damage},
        {"-split", choice, names_in(splits()), "the energy that damage degrades", usual.model.split},
        {"-split_gamma", number, "GAMMA", "parameter of star_convex", to_text(usual.model.gamma),
         Range{.low = -1, .with_low = true}},
        {"-driving_force", choice, "energy|rankine", "the split's energy, or the largest stress",
         name_of(usual.model.driving_force)},
        {"-softening", choice, names_in(softening_laws()), "softening curve, for czm", usual.model.softening},
        {"-irreversibility", choice, "history|bounds", "what keeps cracks from healing",
         "(history for at2, else bounds)"},
        {"-kappa", number, "KAPPA", "residual stiffness", to_text(usual.model.kappa),
         Range{.low = 0, .high = 1, .with_low = true}}}},
      {"Supports and loads",
       {{"-bcs", list, "NAME,...", "names of the boundary conditions"},
        {"-bc_NAME_group", list, "GROUP,...", "physical groups, by name or number", "(NAME)"},
        {"-bc_NAME_where", formula, "FORMULA", "only the nodes where this holds"},
        {"-bc_NAME_{ux,uy,uz}", formula, "FORMULA", "prescribed displacement"},
        {"-bc_NAME_phi", formula, "FORMULA", "prescribed phase field: 0 intact, 1 broken"},
        {"-bc_NAME_{tx,ty,tz}", formula, "FORMULA", "traction: force per area"},
        {"-bc_NAME_pressure", formula, "FORMULA", "pressure; positive pushes on the body"},
        {"-body_{fx,fy,fz}", formula, "FORMULA", "body force per volume"},
        {"-tables", list, "NAME,...", "load tables, which formulas call as NAME(t)"},
        {"-table_NAME_file", path, "FILE", "CSV file of times and values"},
        {"-table_NAME_columns", list, "TIME,VALUE", "titles or numbers, if it has more than two"}}},
      {"Test rigs",
       {{"-bc_NAME_{fx,fy,fz}", formula, "FORMULA", "total force, spread evenly unless rigid"},
        {"-bc_NAME_un", formula, "FORMULA", "roller: displacement along the outward normal"},
        {"-bc_NAME_obstacle", formula, "FORMULA", "contact: distance from a rigid obstacle"},
        {"-bc_NAME_rigid", flag, "", "the nodes move as one body", "false"},
        {"-bc_NAME_about", list, "X,Y[,Z]", "its reference point", "(the centroid)"},
        {"-bc_NAME_{rx,ry,rz}", formula, "FORMULA", "its rotation, in radians"},
        {"-bc_NAME_{mx,my,mz}", formula, "FORMULA", "a moment on it"},
        {"-contours", list, "NAME,...", "tips whose energy release rate goes into steps.csv"},
        {"-contour_NAME_at", list, "X,Y[,Z]", "the tip"},
        {"-contour_NAME_radius", number, "R", "of the domain integral", "", positive},
        {"-contour_NAME_direction", list, "X,Y[,Z]", "in which the crack would grow", "(along x)"},
        {"-contour_NAME_front", list, "X,Y,Z", "direction of the front", "(from the mesh)"}}},
      {"Load steps",
       {{"-load_steps", integer, "N", "step n is at t = n dt", "(required)", from_to(1, limits::steps)},
        {"-load_dt", number, "DT", "increase of t in a step", to_text(usual.load.dt), positive},
        {"-load_adaptive", flag, "", "choose the steps' sizes, up to t = N dt", "false"},
        {"-load_control", text, "dissipation|COLUMN[-COLUMN]",
         "follow the path: t is an unknown, and this rises"},
        {"-load_increment", number, "D", "... by this much in each step", "(chosen by cleave)", positive},
        {"-load_stop_force", text, "COLUMN", "end once this force, such as top_fy, has dropped"},
        {"-load_stop_fraction", number, "F", "... to this fraction of its peak",
         to_text(usual.load.stop_fraction), fraction}}},
      {"Regions, initial cracks and probes",
       {{"-regions", list, "NAME,...", "parts with a material of their own"},
        {"-region_NAME_group", list, "GROUP,...", "physical groups of cells", "(NAME)"},
        {"-region_NAME_where", formula, "FORMULA", "only the cells where this holds"},
        {region_options(), formula, "VALUE", "the region's value", "(as -material_...)"},
        {"-region_NAME_unbreakable", flag, "", "the region takes no damage", "false"},
        {"-cracks", list, "NAME,...", "cracks that are there from the start"},
        {"-crack_NAME_group", list, "GROUP,...", "physical curves or surfaces", "(NAME)"},
        {"-crack_NAME_where", formula, "FORMULA", "only the nodes where this holds"},
        {"-probes", list, "NAME,...", "points whose fields go into steps.csv"},
        {"-probe_NAME_at", list, "X,Y[,Z]", "the point"}}}};
}

std::vector<OptionGroup> run_options(const Problem& usual) {
  const StaggeredSettings& solver = usual.staggered;
  return {
      {"Solver",
       {{"-staggered_scheme", choice, scheme_choices(), "auto is the fastest and takes no tuning",
         name_of(solver.scheme)},
        {"-staggered_depth", integer, "M", "depth, for anderson and combined", to_text(solver.depth),
         from_to(0, 1000)},
        {"-staggered_omega", number, "OMEGA", "factor, for relaxation and combined", to_text(solver.omega),
         Range{.low = 0, .high = 2}},
        {"-staggered_switch", integer, "N", "decreases that end relaxation in combined",
         to_text(solver.switch_after), from_to(1, 1e6)},
        {"-staggered_cycle_guard", flag, "true|false", "combined leaves a two-cycle", "true"},
        {"-staggered_residual_rtol", number, "TOL", "residual, relative", to_text(solver.residual_rtol),
         positive},
        {"-staggered_increment_rtol", number, "TOL", "change in a sweep, relative",
         to_text(solver.increment_rtol), positive},
        {"-staggered_{residual,increment}_atol", number, "TOL", "the same, absolute", "(not applied)",
         positive},
        {"-staggered_inner_rtol", number, "TOL", "inner Newton solves", to_text(solver.inner_rtol), fraction},
        {"-staggered_retry", flag, "true|false", "try a failed step again with the plain scheme", "true"},
        {"-staggered_on_failure", choice, "stop|continue|cut", "after a step that does not converge", "stop"},
        {"-staggered_snes_max_it", petsc, "N", "most sweeps in a step", "10000"},
        {"-staggered_snes_{monitor,converged_reason,view}", petsc, "", "PETSc's reports on the sweeps"},
        {"-{" + join(inner_solver_prefixes(), ",") + "}_{snes,ksp,pc}_...", petsc, "",
         "PETSc's options for the inner solvers"}}},
      {"Output and running",
       {{"-options_file", path, "FILE", "read options from it; the command line wins"},
        {"-output", path, "FOLDER", "where results go", "(named after the options file)"},
        {"-output_every", integer, "N", "steps between fields; 0 writes only the last",
         to_text(usual.output.every), from_to(0, 1e9)},
        {"-overwrite", flag, "", "replace the results in that folder", "false"},
        {"-restart", flag, "", "carry on from that folder's checkpoint", "false"},
        {"-max_wall_time", text, "SECONDS|[H:]MM:SS", "stop after this long, ready for -restart"},
        {"-dry_run", flag, "", "check and describe the problem; solve nothing", "false"},
        {"-dry_run_model", text, "FILE", "... but write its model.h5 here, as cleave-post show does"},
        {"-dry_run_input", flag, "", "list the given options and input files as JSON; mesh nothing"},
        {"-help", flag, "", "print the options"},
        {"-version", flag, "", "print the version"}}}};
}

}  // namespace

const std::vector<OptionGroup>& declarations() {
  static const std::vector<OptionGroup> groups = [] {
    const Problem usual;
    std::vector<OptionGroup> all = body_options(usual);
    for (const auto& reader : make_coupling_readers()) {
      all.push_back(reader->options());
    }
    std::ranges::move(problem_options(usual), std::back_inserter(all));
    std::ranges::move(run_options(usual), std::back_inserter(all));
    return all;
  }();
  return groups;
}

Declaration material_option(const Parameter& parameter) {
  const Words laws = laws_that_declare(parameter);
  return {std::string("-material_") + parameter.name,
          parameter.may_vary ? formula : number,
          parameter.symbol,
          parameter.help + (laws.empty() ? "" : ", for " + join(laws, " and ")),
          parameter.fallback,
          parameter.range};
}

Words inner_solver_prefixes() {
  Words prefixes{"u", "phi"};
  for (const auto& reader : make_coupling_readers()) {
    if (const std::optional<std::string> prefix = reader->solver_prefix()) {
      prefixes.push_back(*prefix);
    }
  }
  return prefixes;
}

}  // namespace cleave
