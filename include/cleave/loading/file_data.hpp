// Evaluates the data fields of a .msh file at any point. Rank 0 keeps the fields with the file's cells, and
// answers the queries of the other ranks.
#pragma once

#include <petscsys.h>

#include "cleave/problem/problem.hpp"

namespace cleave {

// Collective. Loads the fields that the materials' formulas name, and returns null if they name none. Throws
// InputError on every rank if the file lacks one of them.
std::shared_ptr<const DataFields> load_data_fields(MPI_Comm comm, const Problem& problem);

}  // namespace cleave
