#include "cleave/input/command_line.hpp"

#include <petscversion.h>

#include "cleave/base/text.hpp"
#include "cleave/input/read_problem.hpp"
#include "cleave/input/syntax.hpp"
#include "cleave/input/text_file.hpp"
#include "cleave/model/catalogue.hpp"

namespace cleave {
namespace {

// MPI does not promise that every rank is handed the arguments.
Words shared_arguments(MPI_Comm comm, int argc, const char* const* argv) {
  if (argc > 0) {
    --argc;
    ++argv;
  }
  Words arguments = split(from_first_rank(comm,
                                          [&] {
                                            std::string joined;
                                            for (int i = 0; i < argc; ++i) {
                                              joined.append(argv[i]).push_back('\0');
                                            }
                                            return joined;
                                          }),
                          '\0');
  arguments.pop_back();
  return arguments;
}

std::optional<std::string> reply_to(const std::string& word) {
  if (contains({"-help", "--help", "-h", "-?"}, lower(word))) {
    return help_text();
  }
  if (contains({"-version", "--version"}, lower(word))) {
    return concat("cleave ", CLEAVE_VERSION, " (PETSc ", PETSC_VERSION_MAJOR, '.', PETSC_VERSION_MINOR, '.',
                  PETSC_VERSION_SUBMINOR, ")\n");
  }
  return std::nullopt;
}

Problem read_problem(MPI_Comm comm, OptionValues& values) {
  Problem problem;
  read_mesh(comm, values, problem);
  problem.tables = read_tables(comm, values);
  const CouplingReaders couplings = make_coupling_readers();
  for (const auto& coupling : couplings) {
    coupling->read_switches(values, problem.tables);
  }
  read_materials(values, couplings, problem);
  problem.refine = read_refinement(values);
  problem.load = read_load_steps(values);
  read_loads(values, couplings, problem);
  apply_axisymmetry(problem);
  read_contours(values, problem);
  read_load_control(values, problem);
  problem.staggered = read_staggered(values);
  problem.output = read_output(comm, values, problem);
  problem.dry_run = values.flag("-dry_run");
  // These belong to one call of the program: a repeat must not inherit leave to replace results.
  for (const char* name : {"-output", "-restart", "-overwrite", "-dry_run"}) {
    values.forget(name);
  }
  return problem;
}

// Conditions on a CAD file cannot be written before its faces are known.
bool asks_only_for_mesh(OptionValues& values) {
  const auto is_of_mesh = [](const auto& entry) {
    return is_one_of(entry.first, {"-mesh", "-mesh_size", "-mesh_scale", "-mesh_parameters", "-dry_run",
                                   "-dry_run_model", "-output", "-restart", "-options_file"});
  };
  return std::ranges::all_of(values.given().index, is_of_mesh) && values.flag("-dry_run");
}

void check_flat(const Problem& problem) {
  const std::string no_z = "the mesh is 2D, so there is no z direction. Remove this option.";
  for (const Condition& condition : problem.conditions) {
    for (const ConditionValue& value : condition.values()) {
      if (value.acts == Acts::along_axis && value.axis == 2) {
        refuse(value.formula.origin(), no_z);
      }
      if (value.acts == Acts::about_axis && value.axis != 2) {
        refuse(value.formula.origin(), "the mesh is 2D, so a body can only turn about z. Use _rz or _mz.");
      }
    }
  }
  if (const auto& z = problem.body_force[2]) {
    refuse(z->origin(), no_z);
  }
  if (problem.load.stop_force.ends_with("_fz")) {
    refuse("-load_stop_force", "the mesh is 2D, so there is no force in z. Use _fx or _fy.");
  }
  for (const Contour& contour : problem.contours) {
    if (contour.front) {
      refuse(contour.front->origin, "the mesh is 2D, so the front is along z. Remove this option.");
    }
  }
}

void check_points(const Problem& problem, int dimension) {
  const auto check_point = [&](const std::optional<GivenPoint>& point) {
    if (point && point->coordinates != 0 && point->coordinates != dimension) {
      refuse(point->origin,
             concat("the mesh is ", dimension, "D, but this point has ", point->coordinates,
                    " coordinates. Write ", dimension == 2 ? "x,y" : "x,y,z", ", with decimal points."));
    }
  };
  for (const Probe& probe : problem.probes) {
    check_point(probe.at);
  }
  for (const Condition& condition : problem.conditions) {
    check_point(condition.about);
  }
  for (const Contour& contour : problem.contours) {
    check_point(contour.at);
    check_point(contour.direction);
    check_point(contour.front);
  }
}

}  // namespace

Request read_command_line(MPI_Comm comm, int argc, const char* const* argv) {
  const Words arguments = shared_arguments(comm, argc, argv);
  Request request;
  for (const std::string& argument : arguments) {
    if ((request.reply = reply_to(argument))) {
      return request;
    }
  }
  GivenOptions given = gather_options(comm, parse_arguments(arguments));
  if (arguments.empty() && given.find("-mesh") == nullptr) {
    refuse("", "there is nothing to run. Use: cleave -options_file FILE. cleave -help lists the options.");
  }
  for (const char* name : {"-help", "-version"}) {
    if (given.find(name) != nullptr) {
      request.reply = reply_to(name);
      return request;
    }
  }
  request.given_options = std::move(given.as_written);
  OptionValues values(given);
  request.only_input = values.has("-dry_run_input") && values.flag("-dry_run_input");
  if (request.only_input) {
    return request;
  }
  values.forget("-dry_run_input");
  request.petsc_options = sort_out_petsc_options(given);
  request.only_mesh = asks_only_for_mesh(values);
  if (request.only_mesh) {
    read_mesh(comm, values, request.problem);
    request.problem.dry_run = true;
  } else {
    request.problem = read_problem(comm, values);
  }
  if (values.has("-dry_run_model")) {
    if (!request.problem.dry_run) {
      refuse(values.origin("-dry_run_model"),
             "a real run writes model.h5 into its results. Add -dry_run, or remove this option.");
    }
    request.model_file = expand_home(comm, values.text("-dry_run_model"));
  }
  request.own_options = values.recorded();
  request.notices = std::move(given.notices);
  return request;
}

void check_against_dimension(const Problem& problem, int dimension) {
  if (dimension == 2) {
    check_flat(problem);
  } else if (!problem.plane_origin.empty()) {
    refuse(problem.plane_origin, "the mesh is 3D, and this option is for 2D only. Remove it.");
  }
  check_points(problem, dimension);
  const std::vector<Material> materials = materials_of(problem);
  for (std::size_t i = 0; i < materials.size(); ++i) {
    if (!formulas_of(problem, i).empty()) {
      continue;  // CellLaws judges each cell
    }
    if (const auto reason = objection(make_law(materials[i], problem.model, dimension), problem.model)) {
      refuse(i == 0 ? "" : "region " + in_quotes(problem.regions[i - 1].name), *reason);
    }
  }
}

std::string options_record(const Request& request, int dimension) {
  std::string text = "# Every value that cleave " CLEAVE_VERSION
                     " used, defaults included (format 1).\n"
                     "# To repeat the run: cleave -options_file THIS_FILE [-output FOLDER]\n";
  for (const Option& option : request.own_options) {
    if (dimension == 2 || (option.name != "-plane" && option.name != "-thickness")) {
      text += to_line(option) + "\n";
    }
  }
  if (!request.petsc_options.empty()) {
    text += "\n# Passed on to PETSc\n";
  }
  for (const Option& option : request.petsc_options) {
    text += to_line(option) + "\n";
  }
  return text;
}

}  // namespace cleave
