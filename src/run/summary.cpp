#include "cleave/run/summary.hpp"

#include <iomanip>

#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"
#include "cleave/measures/survey.hpp"
#include "cleave/mesh/geometry.hpp"
#include "cleave/model/catalogue.hpp"
#include "cleave/model/stiffness.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/problem/load_table.hpp"
#include "cleave/run/memory.hpp"

namespace cleave {
namespace {

template <class... Parts>
std::string roughly(const Parts&... parts) {
  return concat(std::setprecision(3), parts...);
}

std::string mesh_lines(const Problem& problem, const Mesh& mesh, const Point& lower, const Point& upper) {
  std::string extent;
  for (int i = 0; i < mesh.dimension; ++i) {
    extent += concat(i == 0 ? "" : ", ", axis_name(i), " = ", lower[i], " to ", upper[i]);
  }
  return summary_line("mesh", concat(problem.mesh.filename().string(), ": ", mesh.dimension, "D, ",
                                     counted(mesh.global_nodes, "node"), ", ",
                                     counted(mesh.global_cells, "cell"), "; ", extent));
}

std::string group_lines(const Mesh& mesh) {
  constexpr std::array nouns{"point", "edge", "face", "cell"};
  std::string lines;
  for (const Group& group : mesh.groups) {
    const char* noun = group.dimension == mesh.dimension ? "cell" : nouns[group.dimension];
    const std::string size = group.size == 0 ? "empty" : counted(group.size, noun);
    lines += summary_line(
        lines.empty() ? "groups" : "",
        concat(describe_group(group), ": ", size, group.remark.empty() ? "" : "; ", group.remark));
  }
  return lines.empty() ? summary_line("groups", "none") : lines;
}

std::string selection_lines(const Problem& problem, const Survey& found) {
  std::string lines;
  for (std::size_t i = 0; i < problem.conditions.size(); ++i) {
    lines += summary_line(i == 0 ? "conditions" : "",
                          problem.conditions[i].name + ": " + counted(found.condition_nodes[i], "node"));
  }
  for (std::size_t i = 0; i < problem.cracks.size(); ++i) {
    lines += summary_line(i == 0 ? "cracks" : "",
                          problem.cracks[i].name + ": " + counted(found.crack_nodes[i], "node"));
  }
  return lines;
}

std::string table_lines(const LoadTables& tables) {
  std::string lines;
  for (const auto& table : tables) {
    lines += summary_line(lines.empty() ? "tables" : "", table->name() + ": " + table->reading());
  }
  return lines;
}

std::string model_line(const Problem& problem, int dimension) {
  const ModelChoice& model = problem.model;
  std::string text = concat(damage_title(model), ", split ", model.split, ", irreversibility ",
                            name_of(model.irreversibility));
  if (dimension == 2) {
    text += model.axisymmetric ? ", axisymmetric about y"
                               : concat(", plane ", plane_of(model), ", thickness ", problem.thickness);
  }
  std::string lines = summary_line("model", text);
  for (const Coupling& coupling : problem.couplings) {
    lines += summary_line(coupling.label, coupling.summary);
  }
  return lines;
}

std::string material_lines(const Problem& problem, int dimension, const CellLaws& laws, const Survey& found) {
  std::string lines;
  for (int i = 0; i < std::ssize(laws.typical()); ++i) {
    const Material& material = laws.typical()[i].material;
    const auto span_of = [&](const std::function<double(const Material&)>& number) {
      const CellLaws::Extremes range = laws.range(number, i);
      const std::string least = concat(std::setprecision(4), range.least);
      const std::string most = concat(std::setprecision(4), range.most);
      return least == most ? least : concat(least, " to ", most);
    };
    const CellSizes& sizes = found.materials[i];
    if (sizes.cells == 0) {
      continue;
    }
    Words figures;
    for (const StiffnessFigure& figure : stiffness_figures) {
      figures.push_back(concat(figure.label, " = ", span_of(figure.of)));
    }
    std::string text = (i == 0 ? "" : problem.regions[i - 1].name + ": ") + join(figures, ", ");
    if (material.unbreakable) {
      lines += summary_line("region", text + ", unbreakable");
      continue;
    }
    const auto strength = [&](const Material& one) {
      return implied_strength(one, problem.model, dimension);
    };
    text += concat(std::setprecision(4), ", Gc = ", span_of(&Material::gc), ", ell = ", material.ell,
                   "; implied tensile strength ", span_of(strength));
    lines += summary_line(i == 0 ? "material" : "region", text);
    lines += summary_line(
        "", roughly("cell size h = ", sizes.smallest, " to ", sizes.largest,
                    ", h/ell = ", sizes.smallest / material.ell, " to ", sizes.largest / material.ell, "; ",
                    sizes.fine_cells, " of ", counted(sizes.cells, "cell"), " have h <= ell"));
  }
  return lines;
}

std::string load_line(const LoadSettings& load) {
  std::string text = load.adaptive ? "adaptive steps" : concat(counted(load.steps, "step"), " of ", load.dt);
  text += concat(" to t = ", load.final_t());
  if (const auto& control = load.control) {
    text = concat("up to ", counted(load.steps, "step"), " along the path, with ",
                  control->columns.empty() ? "fracture_energy" : join(control->columns, " - "), " rising",
                  control->increment ? concat(" by ", *control->increment) : "");
  }
  if (!load.stop_force.empty()) {
    text +=
        concat(", or until ", load.stop_force, " falls below ", 100 * load.stop_fraction, " % of its peak");
  }
  return summary_line("load", text);
}

std::string memory_line(double bytes, bool grows) {
  const std::string size = bytes < 999e6 ? roughly(bytes / 1e6, " MB") : roughly(bytes / 1e9, " GB");
  return summary_line("memory", "about " + size + (grows ? " at the start" : ""));
}

}  // namespace

std::string summary_line(const std::string& label, const std::string& text) {
  return concat("  ", std::left, std::setw(12), label, text, '\n');
}

std::string summary_of_mesh(const Problem& problem, const Mesh& mesh) {
  Bounds bounds;
  for (const Point& node : mesh.coordinates) {
    bounds.include(node);
  }
  bounds.merge_over(mesh.comm);
  return mesh_lines(problem, mesh, bounds.lower(), bounds.upper()) + group_lines(mesh);
}

std::string summary_of(const Problem& problem, Simulation& simulation, long most_nodes) {
  const Mesh& mesh = simulation.mesh();
  const Survey found = survey(simulation.part());
  std::string text = concat("cleave ", CLEAVE_VERSION, " on ", counted(size_of(mesh.comm), "rank"), '\n');
  text += mesh_lines(problem, mesh, found.lower, found.upper);
  if (problem.dry_run) {
    text += group_lines(mesh) + selection_lines(problem, found) + table_lines(problem.tables);
  }
  text += model_line(problem, mesh.dimension) +
          material_lines(problem, mesh.dimension, simulation.part().laws, found);
  if (problem.refine) {
    text += summary_line("refine",
                         roughly("to h = ", problem.refine->h_in(problem.material), " in the crack and ",
                                 100 * problem.refine->tolerance_in(mesh.dimension),
                                 " % error in the elastic energy; at most ", most_nodes, " nodes"));
  }
  return text + load_line(problem.load) +
         memory_line(expected_memory(mesh.comm, mesh.dimension, mesh.global_nodes),
                     problem.refine.has_value()) +
         summary_line("solver",
                      concat(name_of(problem.staggered.scheme), "; ", simulation.solver().description())) +
         summary_line("output", problem.output.directory.string());
}

}  // namespace cleave
