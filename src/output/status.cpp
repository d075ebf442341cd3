#include "cleave/output/status.hpp"

#include <cmath>

#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"
#include "cleave/output/folder.hpp"
#include "cleave/output/json.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

template <class Item>
std::string json_names(const std::vector<Item>& items) {
  return json_list(items, [](const Item& item) { return json_text(item.name); });
}

std::string json_peak(const std::optional<Peak>& peak) {
  if (!peak) {
    return "null";
  }
  return concat(R"({"column": )", json_text(peak->name), R"(, "force": )", number_text(peak->force),
                R"(, "step": )", peak->step, R"(, "t": )", number_text(peak->t), '}');
}

std::string json_warning(const Warning& warning) {
  return concat(R"({"kind": )", json_text(warning.kind), R"(, "message": )", json_text(warning.message),
                R"(, "step": )", warning.step, '}');
}

std::string json_columns(const CurveColumns& columns) {
  return concat(R"({"force": )", json_text(columns.force), R"(, "displacement": )",
                json_text(columns.displacement), '}');
}

}  // namespace

std::string json_input_files(const std::vector<InputFile>& files,
                             std::string (*json_path)(std::string_view)) {
  return json_lines(files, [&](const InputFile& file) {
    return concat(R"({"option": )", json_text(file.option), R"(, "path": )", json_path(file.path),
                  R"(, "format": )", file.format ? json_text(name_of(*file.format)) : "null",
                  R"(, "includes": )", json_list(file.includes, json_path), '}');
  });
}

std::string status_json(const Problem& problem, const Mesh& mesh, const LoadCurve& curve,
                        const Status& status) {
  constexpr std::array states{"running", "finished", "stopped", "failed"};
  JsonMembers members;
  const auto add = [&](const char* key, const std::string& value) { members.emplace_back(key, value); };
  add("format", json_text("cleave run"));
  add("format_version", concat(format_version(problem)));
  add("cleave_version", json_text(CLEAVE_VERSION));
  add("state", json_text(states[static_cast<int>(status.state)]));
  add("message", json_text(status.message));
  add("mesh", json_text(absolute(problem.mesh).lexically_normal().string()));
  add("dimension", concat(mesh.dimension));
  add("nodes", concat(mesh.global_nodes));
  add("cells", concat(mesh.global_cells));
  add("model", json_text(problem.model.damage));
  add("split", json_text(problem.model.split));
  add("scheme", json_text(name_of(problem.staggered.scheme)));
  add("ranks", concat(size_of(mesh.comm)));
  add("conditions", json_names(problem.conditions));
  add("probes", json_names(problem.probes));
  const std::optional<LoadControl>& control = problem.load.control;
  add("end_t", control ? "null" : number_text(problem.load.final_t()));
  if (control) {
    add("load_control", json_text(control->columns.empty() ? "dissipation" : join(control->columns, "-")));
    add("most_steps", concat(problem.load.steps));
  }
  add("steps", concat(curve.steps()));
  add("t", number_text(curve.recent().empty() ? 0 : curve.recent().back().t));
  add("sweeps", concat(curve.sweeps()));
  add("unconverged_steps", concat(curve.unconverged_steps()));
  add("wall_time", number_text(std::round(1e3 * status.wall_time) / 1e3));
  if (problem.refine) {
    add("refine_h", number_text(problem.refine->h_in(problem.material)));
    add("refine_tolerance", number_text(problem.refine->tolerance_in(mesh.dimension)));
  }
  const DrivingLoad& driving = curve.load();
  add("load_curve", json_columns(driving.curve_columns()));
  add("working_loads", json_list(driving.working_loads(), json_columns));
  add("peak", json_peak(driving.peak()));
  add("first_failure", json_peak(driving.first_failure()));
  const std::optional<double> collapse = driving.collapse();
  add("collapse_t", collapse ? number_text(*collapse) : "null");
  add("input_files", json_input_files(problem.input_files, json_text));
  add("warnings", json_lines(status.warnings, json_warning));
  return json_object(members);
}

}  // namespace cleave
