#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/input/read_load_table.hpp"
#include "cleave/input/read_problem.hpp"
#include "cleave/input/text_file.hpp"

namespace cleave {
namespace {

constexpr std::string_view axes = "xyz";

bool calls(const std::string& formula, const std::string& call) {
  const std::string text = replace_all(formula, " ", "");
  for (auto at = text.find(call); at != std::string::npos; at = text.find(call, at + 1)) {
    if (at == 0 || !is_identifier_character(text[at - 1])) {
      return true;
    }
  }
  return false;
}

// Reads formulas in t, and finds now what can be known of their faults without a mesh.
class LoadReader {
 public:
  LoadReader(OptionValues& values, const LoadTables& tables, const LoadSettings& load)
      : values_(values), tables_(tables), load_(load) {}

  void check(const Expression& formula) const {
    if (formula.uses_time()) {
      check_tables(formula);
      for (int step = 1; step <= load_.steps && !formula.uses_position(); ++step) {
        formula({}, step * load_.dt);
      }
    }
  }

  std::optional<Expression> scalar(const std::string& name) {
    std::optional<Expression> formula = values_.formula(name, tables_);
    if (formula) {
      check(*formula);
    }
    return formula;
  }

  VectorExpression vector(const std::string& stem) {
    return {scalar(stem + "x"), scalar(stem + "y"), scalar(stem + "z")};
  }

  Condition condition(const std::string& name) {
    const std::string stem = "-bc_" + name + "_";
    Condition result{name,
                     read_selection(values_, tables_, "-bc", name),
                     vector(stem + "u"),
                     vector(stem + "t"),
                     scalar(stem + "phi"),
                     scalar(stem + "pressure")};
    read_rig(stem, result);
    result.temperature = scalar(stem + "temperature");
    result.flux = scalar(stem + "flux");
    result.film = scalar(stem + "film");
    result.ambient = scalar(stem + "ambient");
    bool acts = result.temperature || result.flux || result.film || result.phase_field || result.pressure ||
                result.rigid || result.normal_displacement || result.obstacle;
    for (std::size_t axis = 0; axis < axes.size(); ++axis) {
      if (result.displacement[axis] && result.traction[axis]) {
        refuse(values_.origin(stem + "t" + axes[axis]),
               stem + "u" + axes[axis] + " already prescribes the displacement in that direction. " +
                   "Give the displacement or the traction, not both.");
      }
      acts = acts || result.displacement[axis] || result.traction[axis] || result.force[axis];
    }
    if (!acts) {
      values_.notice("-bcs",
                     in_quotes(name) + " prescribes nothing, so it only reports its force and displacement.");
    }
    return result;
  }

 private:
  void read_rig(const std::string& stem, Condition& condition) {
    condition.force = vector(stem + "f");
    condition.normal_displacement = scalar(stem + "un");
    condition.obstacle = scalar(stem + "obstacle");
    if (values_.has(stem + "rigid") && values_.flag(stem + "rigid")) {
      condition.rigid = values_.origin(stem + "rigid");
    }
    if (values_.has(stem + "about")) {
      condition.about = read_point(values_, stem + "about");
    }
    condition.rotation = vector(stem + "r");
    condition.moment = vector(stem + "m");
    check_combination(condition);
  }

  // Steps that are cut or adaptive can fall anywhere from t = 0 on.
  void check_tables(const Expression& formula) const {
    const double end = load_.steps * load_.dt;
    for (const auto& table : tables_) {
      if (calls(formula.text(), table->name() + "(t)") && formula.text().find('?') == std::string::npos &&
          !(table->covers(0) && table->covers(end))) {
        refuse(formula.origin(), "the load runs from t = 0 to " + concat(end) + ", but " + table->extent() +
                                     (table->covers(0) ? ". Add rows, or lower -load_steps or -load_dt."
                                                       : ". Add a row for t = 0."));
      }
    }
  }

  OptionValues& values_;
  const LoadTables& tables_;
  const LoadSettings& load_;
};

void read_fluid(LoadReader& reader, Problem& problem) {
  const std::optional<Expression> pressure = reader.scalar("-crack_pressure");
  const std::optional<Expression> volume = reader.scalar("-crack_volume");
  const std::optional<Expression>& value = volume ? volume : pressure;
  if (!value) {
    return;
  }
  if (pressure && volume) {
    refuse(volume->origin(), concat("this contradicts ", pressure->origin(),
                                    ": the volume decides the pressure. Give one of the two."));
  }
  if (value->uses_position()) {
    refuse(value->origin(), "the fluid has one pressure and one volume, so this cannot depend on x, y or z.");
  }
  const auto may_break = [](const Condition& condition) { return condition.phase_field.has_value(); };
  if (volume && problem.cracks.empty() && std::ranges::none_of(problem.conditions, may_break)) {
    refuse(volume->origin(),
           "there is no crack to hold this volume. Give one with -cracks; a slit in the mesh takes "
           "-bc_NAME_pressure instead.");
  }
  problem.fluid = Fluid{*value, volume.has_value()};
}

void read_stop_force(OptionValues& values, Problem& problem) {
  problem.load.stop_fraction = values.number("-load_stop_fraction");
  if (!values.has("-load_stop_force")) {
    values.no_effect("-load_stop_fraction", "-load_stop_force is not given");
    return;
  }
  const std::string column(trim(values.text("-load_stop_force")));
  Words columns = problem.fluid ? Words{"crack_pressure"} : Words{};
  for (const Condition& condition : problem.conditions) {
    for (const char axis : axes) {
      columns.push_back(condition.name + "_f" + axis);
      if (condition.rigid) {
        columns.push_back(condition.name + "_m" + axis);
      }
    }
  }
  problem.load.stop_force = nearest(column, columns);
  if (lower(problem.load.stop_force) != lower(column)) {
    refuse(values.origin("-load_stop_force"),
           in_quotes(column) +
               " is not a force in steps.csv. Write a name from -bcs and then _fx, _fy or _fz" +
               (columns.empty() ? "." : ", such as " + problem.load.stop_force + "."));
  }
}

void mention_idle_tables(OptionValues& values, const LoadTables& tables) {
  std::string formulas;
  for (const Option& option : values.recorded()) {
    if (find_declaration(option.name).declaration->kind == OptionKind::formula) {
      formulas += option.value.value_or("") + ";";
    }
  }
  for (const auto& table : tables) {
    if (!calls(formulas, table->name() + "(")) {
      values.notice("-tables", in_quotes(table->name()) + " has no effect, since no formula calls " +
                                   table->name() + "(t).");
    }
  }
}

}  // namespace

LoadTables read_tables(MPI_Comm comm, OptionValues& values) {
  LoadTables tables;
  for (const std::string& name : values.list("-tables")) {
    if (contains(function_names(), name) || contains({"x", "y", "z", "t", "pi"}, name)) {
      refuse(values.origin("-tables"),
             in_quotes(name) + " already means something in formulas. Choose another name.");
    }
    const std::string option = "-table_" + name + "_file";
    const std::string path = read_input_path(comm, values, option);
    const std::string columns_option = "-table_" + name + "_columns";
    const Words columns = values.list(columns_option);
    if (values.has(columns_option) && columns.size() != 2) {
      refuse(values.origin(columns_option), "name two columns, the time's and the value's, as in 1,3.");
    }
    const Text text = read_text(comm, path, limits::table_file_megabytes, values.origin(option));
    tables.push_back(std::make_shared<LoadTable>(read_load_table(name, path, text.content, columns)));
  }
  return tables;
}

Selection read_selection(OptionValues& values, const LoadTables& tables, const std::string& stem,
                         const std::string& name) {
  Selection selection;
  selection.option = stem + "_" + name;
  const std::string group = selection.option + "_group";
  const std::string where = selection.option + "_where";
  selection.groups_given = values.has(group);
  selection.origin = values.origin(selection.groups_given ? group : stem + "s");
  selection.groups = selection.groups_given ? values.list(group) : Words{name};
  if (selection.groups.empty()) {
    refuse(selection.origin, "the value is missing. Write: " + group + " GROUP,...");
  }
  if (!selection.groups_given && !values.has(where)) {
    values.record(group, name);
  }
  selection.where = values.formula(where, tables);
  if (selection.where && selection.where->uses_time()) {
    refuse(values.origin(where), "what is selected cannot change with t. Use only x, y and z here.");
  }
  return selection;
}

void read_loads(OptionValues& values, Problem& problem) {
  const LoadTables& tables = problem.tables;
  LoadReader reader(values, tables, problem.load);
  Words taken;
  for (const std::string& name : values.list("-bcs")) {
    problem.conditions.push_back(reader.condition(name));
    taken.push_back(name);
  }
  problem.body_force = reader.vector("-body_f");
  for (const std::string& name : values.list("-cracks")) {
    problem.cracks.push_back({name, read_selection(values, tables, "-crack", name)});
  }
  read_fluid(reader, problem);
  read_stop_force(values, problem);
  if (problem.thermal && !problem.thermal->conducts) {
    reader.check(problem.thermal->temperature);
  }
  for (const std::string& name : values.list("-probes")) {
    if (contains(taken, name)) {
      refuse(
          values.origin("-probes"),
          in_quotes(name) +
              " is also in -bcs, so their columns in steps.csv would have the same names. Rename the probe.");
    }
    problem.probes.push_back({name, read_point(values, "-probe_" + name + "_at")});
  }
  mention_idle_tables(values, tables);
}

}  // namespace cleave
