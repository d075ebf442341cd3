// These functions read the parts of a Problem from their options. Each throws InputError, the same on every
// rank.
#pragma once

#include "cleave/input/coupling_reader.hpp"

namespace cleave {

// Those that take a communicator are collective.
std::string read_input_path(MPI_Comm comm, OptionValues& values, const std::string& name);
void read_mesh(MPI_Comm comm, OptionValues& values, Problem& problem);
LoadTables read_tables(MPI_Comm comm, OptionValues& values);
OutputSettings read_output(MPI_Comm comm, OptionValues& values, const Problem& problem);

// Reads the model, the main material and the regions. The tables and the switches of the couplings must have
// been read.
void read_materials(OptionValues& values, const CouplingReaders& couplings, Problem& problem);

// Reads the conditions, body forces, initial cracks, couplings and probes. The load steps must have been
// read.
void read_loads(OptionValues& values, const CouplingReaders& couplings, Problem& problem);

// Call it after `read_loads`. It restricts rigid bodies to the motions that a body of revolution allows.
void apply_axisymmetry(Problem& problem);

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
