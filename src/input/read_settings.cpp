// The options that say how to run: the mesh file, the load steps, the solver and the output.
#include <algorithm>
#include <cmath>

#include "cleave/input/read_problem.hpp"
#include "cleave/input/text_file.hpp"

namespace cleave {
namespace {

void read_mesh_parameters(OptionValues& values, Problem& problem) {
  const std::string option = "-mesh_parameters";
  const std::string origin = values.origin(option);
  const auto name_in = [](const std::string& item) {
    return std::string(trim(item.substr(0, item.find('='))));
  };
  Words names;
  for (const std::string& item : values.list(option)) {
    const std::string name = name_in(item);
    if (std::count(item.begin(), item.end(), '=') != 1 || name.empty() || is_digit(name.front()) ||
        !std::all_of(name.begin(), name.end(), is_identifier_character)) {
      refuse(origin, in_quotes(item) + " is not NAME=NUMBER. Write, for example, h=0.002,w=1, with commas " +
                         "between the parameters and decimal points in the numbers.");
    }
    if (contains(names, name)) {
      refuse(origin, in_quotes(name) + " is given twice. Keep one.");
    }
    names.push_back(name);
    problem.mesh_parameters.emplace_back(name, require_number(item.substr(item.find('=') + 1), origin));
  }
  for (const std::string& item : values.given().earlier_items(option)) {
    if (!contains(names, name_in(item))) {
      values.notice(option, "replaces the whole earlier list, so " + in_quotes(item) + " no longer applies.");
    }
  }
}

double seconds_in(const std::string& text, const std::string& origin) {
  const Words parts = split(trim(text), ':');
  double seconds = 0;
  bool legal = parts.size() <= 3;
  for (std::size_t i = 0; legal && i < parts.size(); ++i) {
    const double part = to_number(parts[i]).value_or(-1);
    legal = part >= 0 && (i == 0 || part < 60);
    seconds = 60 * seconds + part;
  }
  if (!legal || seconds <= 0) {
    refuse(origin, in_quotes(text) + " is not a length of time. Write seconds, mm:ss or h:mm:ss: " +
                       "5400, 90:00 and 1:30:00 are the same.");
  }
  return seconds;
}

std::string default_folder(MPI_Comm comm, const std::string& options_file, const Problem& problem,
                           bool restart) {
  const std::filesystem::path source =
      options_file.empty() ? problem.mesh : std::filesystem::path(options_file);
  if (source.filename() == "options.petscrc" && path_exists(comm, source.parent_path() / "steps.csv")) {
    // The record of an earlier run: carry that run on, or repeat it and leave it as it is.
    const std::filesystem::path earlier = std::filesystem::path(absolute_path(comm, source)).parent_path();
    const std::string repeat = earlier.filename().string() + "-repeat";
    return restart && !path_exists(comm, repeat) ? earlier.string() : repeat;
  }
  // Without an extension the folder would have the file's own name.
  const std::string stem = source.stem();
  const std::string visible = stem.substr(std::min(stem.find_first_not_of('.'), stem.size()));
  return source.has_extension() && !visible.empty() ? visible : visible + "-results";
}

}  // namespace

std::string read_input_path(MPI_Comm comm, OptionValues& values, const std::string& name) {
  values.text(name);
  std::string path = locate(comm, *values.given().find(name));
  values.record(name, absolute_path(comm, path));
  return path;
}

void read_mesh(MPI_Comm comm, OptionValues& values, Problem& problem) {
  problem.mesh = read_input_path(comm, values, "-mesh");
  read_mesh_parameters(values, problem);
  problem.mesh_size = values.optional_number("-mesh_size");
  problem.mesh_scale = values.optional_number("-mesh_scale").value_or(1);
  if (problem.mesh_scale < 1e-15 || problem.mesh_scale > 1e15) {
    refuse(
        values.origin("-mesh_scale"),
        "no change of units needs such a factor. Give one from 1e-15 to 1e15, such as 0.001 from mm to m.");
  }
  const std::string plane = values.choice("-plane");
  problem.model.plane_stress = plane == "stress";
  problem.model.axisymmetric = plane == "axisymmetric";
  problem.thickness = values.number("-thickness");
  if (problem.model.axisymmetric) {
    if (problem.thickness != 1) {
      refuse(values.origin("-thickness"),
             "a body of revolution has no thickness: forces and energies are for the whole ring. Remove this "
             "option.");
    }
    values.forget("-thickness");
  }
  for (const char* name : {"-thickness", "-plane"}) {
    if (values.has(name)) {
      problem.plane_origin = values.origin(name);
    }
  }
}

std::optional<RefineSettings> read_refinement(OptionValues& values) {
  RefineSettings refine{values.optional_number("-refine_h"), values.optional_number("-refine_tolerance"), {}};
  if (values.has("-refine_max_nodes")) {
    refine.max_nodes = values.integer("-refine_max_nodes");
  }
  if (values.flag("-refine")) {
    return refine;
  }
  values.forget("-refine");
  for (const char* name : {"-refine_h", "-refine_tolerance", "-refine_max_nodes"}) {
    values.no_effect(name, "it applies only with -refine");
  }
  return std::nullopt;
}

LoadSettings read_load_steps(OptionValues& values) {
  LoadSettings load;
  load.steps = values.integer("-load_steps");
  load.dt = values.number("-load_dt");
  if (!std::isnormal(load.final_t())) {
    refuse(values.origin("-load_dt"),
           "t would be beyond what double precision can work with. Scale the loads instead.");
  }
  load.adaptive = values.flag("-load_adaptive");
  return load;
}

StaggeredSettings read_staggered(OptionValues& values) {
  static const std::map<std::string, OnFailure> reactions{
      {"stop", OnFailure::stop}, {"continue", OnFailure::carry_on}, {"cut", OnFailure::cut}};
  StaggeredSettings settings;
  const std::string scheme = values.choice("-staggered_scheme");
  settings.scheme = static_cast<Scheme>(std::ranges::find(scheme_names, scheme) - scheme_names.begin());
  const auto tune = [&](auto& setting, auto value, const std::string& name, const Words& users) {
    if (contains(users, scheme)) {
      setting = value;
    } else {
      values.no_effect(name, "it applies to -staggered_scheme " + join(users, " or ") + " only" +
                                 (scheme == "auto" ? "; auto takes no tuning" : ", not to " + scheme));
    }
  };
  tune(settings.depth, values.integer("-staggered_depth"), "-staggered_depth", {"anderson", "combined"});
  tune(settings.omega, values.number("-staggered_omega"), "-staggered_omega", {"relaxation", "combined"});
  tune(settings.switch_after, values.integer("-staggered_switch"), "-staggered_switch", {"combined"});
  tune(settings.cycle_guard, values.flag("-staggered_cycle_guard"), "-staggered_cycle_guard", {"combined"});
  settings.residual_atol = values.optional_number("-staggered_residual_atol");
  settings.residual_rtol = values.number("-staggered_residual_rtol");
  settings.increment_atol = values.optional_number("-staggered_increment_atol");
  settings.increment_rtol = values.number("-staggered_increment_rtol");
  settings.inner_rtol = values.number("-staggered_inner_rtol");
  settings.retry = values.flag("-staggered_retry");
  settings.on_failure = reactions.at(values.choice("-staggered_on_failure"));
  return settings;
}

OutputSettings read_output(MPI_Comm comm, OptionValues& values, const Problem& problem) {
  OutputSettings output;
  output.restart = values.flag("-restart");
  output.overwrite = values.flag("-overwrite");
  if (output.restart && output.overwrite) {
    output.restart = values.on_command_line("-restart");
    output.overwrite = values.on_command_line("-overwrite");
    if (output.restart == output.overwrite) {
      refuse(values.origin("-overwrite"),
             "-restart keeps the results and -overwrite removes them. Give one of the two.");
    }
  }
  output.directory = values.has("-output")
                         ? expand_home(comm, values.text("-output"))
                         : default_folder(comm, values.given().main_file, problem, output.restart);
  output.every = values.integer("-output_every");
  if (values.has("-max_wall_time")) {
    output.max_wall_time = seconds_in(values.text("-max_wall_time"), values.origin("-max_wall_time"));
  }
  return output;
}

}  // namespace cleave
