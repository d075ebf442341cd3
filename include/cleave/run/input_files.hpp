// Tells other programs what cleave reads, so that they need not parse its input themselves.
#pragma once

#include "cleave/input/command_line.hpp"

namespace cleave {

// Collective. Returns the options files, the mesh and the tables that the run uses.
std::vector<InputFile> files_in_use(MPI_Comm comm, const Request& request);

// Collective. Returns the JSON text that -dry_run_input prints. It has every option that was given and every
// file that one names, even if a later option overrides it.
std::string input_listing(MPI_Comm comm, const Request& request);

}  // namespace cleave
