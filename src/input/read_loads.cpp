#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/input/read_load_table.hpp"
#include "cleave/input/read_problem.hpp"
#include "cleave/input/text_file.hpp"

namespace cleave {
namespace {

constexpr std::string_view axes = "xyz";

void read_condition_values(OptionValues& values, LoadReader& reader, const CouplingReaders& couplings,
                           Condition& condition) {
  const std::string stem = condition.selection.option + '_';
  condition.read_values([&](const std::string& key) { return reader.scalar(stem + key); });
  if (values.has(stem + "rigid") && values.flag(stem + "rigid")) {
    condition.rigid = values.origin(stem + "rigid");
  }
  if (values.has(stem + "about")) {
    condition.about = read_point(values, stem + "about");
  }
  for (const auto& coupling : couplings) {
    for (const auto& [key, on_facets] : coupling->condition_keys()) {
      if (const std::optional<Expression> value = reader.scalar(stem + key)) {
        condition.coupled.push_back({key, *value, Acts::not_on_motion, 0, on_facets});
      }
    }
  }
  check_combination(condition);
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    if (condition.displacement[axis] && condition.traction[axis]) {
      refuse(values.origin(stem + "t" + axes[axis]),
             stem + "u" + axes[axis] + " already prescribes the displacement in that direction. " +
                 "Give the displacement or the traction, not both.");
    }
  }
  if (!condition.rigid && condition.values().empty()) {
    values.notice("-bcs", in_quotes(condition.name) +
                              " prescribes nothing, so it only reports its force and displacement.");
  }
}

void read_stop_force(OptionValues& values, Problem& problem) {
  problem.load.stop_fraction = values.number("-load_stop_fraction");
  if (!values.has("-load_stop_force")) {
    values.no_effect("-load_stop_fraction", "-load_stop_force is not given");
    return;
  }
  const std::string column(trim(values.text("-load_stop_force")));
  Words columns;
  for (const CoupledLoad& load : coupled_loads(problem)) {
    columns.push_back(load.force_column);
  }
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

void read_loads(OptionValues& values, const CouplingReaders& couplings, Problem& problem) {
  const LoadTables& tables = problem.tables;
  LoadReader reader(values, tables, problem.load);
  Words taken;
  for (const std::string& name : values.list("-bcs")) {
    problem.conditions.push_back({name, read_selection(values, tables, "-bc", name)});
    read_condition_values(values, reader, couplings, problem.conditions.back());
    taken.push_back(name);
  }
  problem.body_force = reader.vector("-body_f");
  for (const std::string& name : values.list("-cracks")) {
    problem.cracks.push_back({name, read_selection(values, tables, "-crack", name)});
  }
  for (const auto& coupling : couplings) {
    if (std::optional<Coupling> given = coupling->read(values, reader, problem)) {
      problem.couplings.push_back(*std::move(given));
    }
  }
  read_stop_force(values, problem);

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
