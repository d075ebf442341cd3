// The data fields of a .msh file. Rank 0 keeps them with the file's cells, and answers the others.
#pragma once

#include <petscsys.h>

#include "cleave/problem/problem.hpp"

namespace cleave {

// Collective. Those that the materials' formulas name; null if they name none. Throws InputError on every
// rank for a name that the file lacks.
std::shared_ptr<const DataFields> load_data_fields(MPI_Comm comm, const Problem& problem);

}  // namespace cleave
