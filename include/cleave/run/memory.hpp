// How much memory a mesh needs, and how much there is.
#pragma once

#include <mpi.h>

namespace cleave {

// Bytes that a run is expected to need at its peak, over all ranks.
double expected_memory(MPI_Comm comm, int dimension, double nodes);

// Collective. The most nodes that leave a margin in the memory of the run's machines.
long affordable_nodes(MPI_Comm comm, int dimension);

}  // namespace cleave
