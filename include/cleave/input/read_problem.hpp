// The parts of a Problem from their options. Each throws InputError, the same on every rank.
#pragma once

#include "cleave/input/option_values.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {

// Those that take a communicator are collective.
std::string read_input_path(MPI_Comm comm, OptionValues& values, const std::string& name);
void read_mesh(MPI_Comm comm, OptionValues& values, Problem& problem);
LoadTables read_tables(MPI_Comm comm, OptionValues& values);
OutputSettings read_output(MPI_Comm comm, OptionValues& values, const Problem& problem);

// The model, the main material and the regions. The tables and the thermal settings must have been read.
void read_materials(OptionValues& values, Problem& problem);

std::optional<Thermal> read_thermal(OptionValues& values, const LoadTables& tables);

// After the loads: refuses those that make no sense with the thermal settings, or on a body of revolution.
void check_heat_conditions(OptionValues& values, Problem& problem);
void apply_axisymmetry(Problem& problem);

// The conditions, body forces, initial cracks, their fluid, and probes. The load steps must have been read.
void read_loads(OptionValues& values, Problem& problem);

// `stem` and `name` are "-bc" and "top" for the options -bc_top_group and -bc_top_where.
Selection read_selection(OptionValues& values, const LoadTables& tables, const std::string& stem,
                         const std::string& name);

GivenPoint read_point(OptionValues& values, const std::string& option);

// Refuses options of one condition that contradict each other.
void check_combination(const Condition& condition);

void read_contours(OptionValues& values, Problem& problem);
void read_load_control(OptionValues& values, Problem& problem);  // after the loads

std::optional<RefineSettings> read_refinement(OptionValues& values);
LoadSettings read_load_steps(OptionValues& values);
StaggeredSettings read_staggered(OptionValues& values);

}  // namespace cleave
