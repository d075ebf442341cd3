#include "cleave/output/model_file.hpp"

#include <cmath>
#include <limits>
#include <list>

#include "cleave/base/error.hpp"
#include "cleave/base/text.hpp"
#include "cleave/mesh/geometry.hpp"
#include "cleave/output/folder.hpp"
#include "cleave/output/json.hpp"

namespace cleave {
namespace {

// Returns the formulas that act on the whole body.
std::vector<NamedFormula> formulas_in(const Problem& problem) {
  std::vector<NamedFormula> formulas;
  for (int axis = 0; axis < 3; ++axis) {
    if (const auto& force = problem.body_force[axis]) {
      formulas.push_back({concat("body_f", axis_name(axis)), *force});
    }
  }
  for (const Coupling& coupling : problem.couplings) {
    formulas.insert(formulas.end(), coupling.formulas.begin(), coupling.formulas.end());
  }
  return formulas;
}

// A run need not take a formula at the nodes, nor at t = 0, so it may have no value there.
double value_or_nan(const Expression& formula, const Point& position, double t) {
  try {
    return formula(position, t);
  } catch (const InputError&) {
    return std::numeric_limits<double>::quiet_NaN();
  }
}

std::string json_point(const Point& point) { return json_list(point, number_text); }
std::string json_flag(bool flag) { return flag ? "true" : "false"; }

template <class Named>
std::string json_formulas(const std::vector<Named>& formulas) {
  return json_list(formulas, [](const auto& named) {
    return concat(R"({"name": )", json_text(named.name), R"(, "text": )", json_text(named.formula.text()),
                  R"(, "varies": )", json_flag(named.formula.uses_time()), '}');
  });
}

std::string json_condition(const Condition& condition) {
  return concat(R"({"name": )", json_text(condition.name), R"(, "rigid": )",
                json_flag(condition.rigid.has_value()), R"(, "about": )",
                condition.about ? json_point(condition.about->position) : "null", R"(, "formulas": )",
                json_formulas(condition.values()), '}');
}

std::string json_region(const Region& region) {
  return concat(R"({"name": )", json_text(region.name), R"(, "unbreakable": )",
                json_flag(region.material.unbreakable), '}');
}

std::string json_probe(const Probe& probe) {
  return concat(R"({"name": )", json_text(probe.name), R"(, "at": )", json_point(probe.at.position), '}');
}

std::string json_contour(const Contour& contour) {
  return concat(R"({"name": )", json_text(contour.name), R"(, "at": )", json_point(contour.at.position),
                R"(, "radius": )", number_text(contour.radius), R"(, "direction": )",
                json_point(contour.direction.position), '}');
}

std::string json_model(const Problem& problem) {
  std::string flags;
  for (const Coupling& coupling : problem.couplings) {
    for (const std::string& flag : coupling.flags) {
      flags += ", " + json_text(flag) + ": true";
    }
  }
  return concat(R"({"regions": )", json_list(problem.regions, json_region), R"(, "conditions": )",
                json_list(problem.conditions, json_condition), R"(, "cracks": )",
                json_list(problem.cracks, [](const InitialCrack& crack) { return json_text(crack.name); }),
                R"(, "probes": )", json_list(problem.probes, json_probe), R"(, "contours": )",
                json_list(problem.contours, json_contour), R"(, "formulas": )",
                json_formulas(formulas_in(problem)), R"(, "refine": )", json_flag(problem.refine.has_value()),
                R"(, "axisymmetric": )", json_flag(problem.model.axisymmetric), flags, '}');
}

// The datasets that model.h5 has beside those of a mesh. Its functions are collective.
class ModelArrays {
 public:
  ModelArrays(const Problem& problem, const Mesh& mesh) : load_(problem.load), mesh_(mesh) {}

  [[nodiscard]] const std::vector<Array>& arrays() const { return arrays_; }

  void add_nodes(const std::string& name, std::span<const int> nodes) {
    std::vector<std::int64_t>& ids = ids_.emplace_back();
    for (const int node : nodes) {
      ids.push_back(mesh_.node_ids[node]);
    }
    arrays_.push_back({name, rows_in_turn(mesh_.comm, ids.size()), Array::list, ids});
  }

  // A row for each node: the value at t = 0, and that in an early step in which the formula acts.
  void add_values(const std::string& name, const Expression& formula, std::span<const int> nodes) {
    std::vector<double>& values = values_.emplace_back(2 * nodes.size());
    const auto fill = [&](std::size_t column, double t) {
      bool acts = false;
      for (std::size_t i = 0; i < nodes.size(); ++i) {
        values[2 * i + column] = value_or_nan(formula, mesh_.coordinates[nodes[i]], t);
        acts = acts || std::abs(values[2 * i + column]) > 0;
      }
      return on_any_rank(mesh_.comm, acts);
    };
    fill(0, 0);
    int step = 1;
    while (!fill(1, step * load_.dt) && formula.uses_time() && step < load_.steps) {
      step = std::min(step + 1 + step / 2, load_.steps);
    }
    arrays_.push_back({name, rows_in_turn(mesh_.comm, nodes.size()), 2, values});
  }

  // An obstacle is known by its distance alone. So that is sampled, at t = 0, in a box around the body.
  void add_obstacle(const std::string& name, const Expression& distance) {
    const Bounds body = bounds_of(mesh_);
    const bool is_first = rank_of(mesh_.comm) == 0;
    const int side = mesh_.dimension == 2 ? 256 : 40;
    const int count = side * side * (mesh_.dimension == 2 ? 1 : side);
    std::vector<double>& box = values_.emplace_back(6);
    for (int axis = 0; axis < mesh_.dimension; ++axis) {
      box[axis] = body.lower()[axis] - body.size() / 8;
      box[3 + axis] = body.upper()[axis] + body.size() / 8;
    }
    std::vector<double>& samples = values_.emplace_back(is_first ? count : 0);
    for (int i = 0; i < std::ssize(samples); ++i) {
      Point position{};
      for (int axis = mesh_.dimension - 1, rest = i; axis >= 0; --axis, rest /= side) {
        position[axis] = std::lerp(box[axis], box[3 + axis], (rest % side) / (side - 1.0));
      }
      samples[i] = value_or_nan(distance, position, 0);
    }
    box.resize(is_first ? 6 : 0);
    arrays_.push_back({name + "_box", rows_in_turn(mesh_.comm, box.size() / 3), 3, box});
    arrays_.push_back({name + "_distance", rows_in_turn(mesh_.comm, samples.size() / side), side, samples});
  }

 private:
  const LoadSettings& load_;
  const Mesh& mesh_;
  std::list<std::vector<std::int64_t>> ids_;  // what `arrays_` points into
  std::list<std::vector<double>> values_;
  std::vector<Array> arrays_;
};

}  // namespace

void write_model_file(const Path& path, const Problem& problem, const ModelRecord& model) {
  ModelArrays own(problem, *model.mesh);
  for (std::size_t i = 0; i < problem.conditions.size(); ++i) {
    const Condition& condition = problem.conditions[i];
    const std::string stem = concat("condition_", i);
    own.add_nodes(stem, model.condition_nodes[i]);
    for (const ConditionValue& value : condition.values()) {
      own.add_values(concat(stem, '_', value.name), value.formula, model.condition_nodes[i]);
    }
    if (condition.obstacle) {
      own.add_obstacle(stem, *condition.obstacle);
    }
  }
  for (std::size_t i = 0; i < problem.cracks.size(); ++i) {
    own.add_nodes(concat("crack_", i), model.crack_nodes[i]);
  }
  write_mesh_file(path.parent_path(), describe_mesh_file(path.filename().string(), *model.mesh),
                  format_version(problem), FiledMesh(model.mesh), model.cell_regions,
                  {"cleave model", {{"description", json_model(problem)}}, own.arrays()});
}

}  // namespace cleave
