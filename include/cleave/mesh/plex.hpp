// The DMPlex: building it, distributing it, and flattening it into a Mesh.
#pragma once

#include <petscdmplex.h>

#include <span>
#include <string>
#include <vector>

#include "cleave/mesh/mesh.hpp"

namespace cleave {

struct WholeMesh;

// The label of the physical groups. Its value i marks the elements of groups[i], and their vertices.
constexpr const char* group_label = "Physical Groups";

// A plex with everything on rank 0, where `mesh` is. Its points are the cells, then the vertices, faces and
// edges. Its coordinates have 3 components.
DmHandle interpolated_plex(MPI_Comm comm, const WholeMesh& mesh);

// That plex with the groups' label. Counts their sizes. Throws InputError on every rank if cells overlap.
DmHandle build_plex(MPI_Comm comm, WholeMesh& mesh, std::vector<std::string>& notices);

// Sets the plex's partitioner up from the options.
PetscPartitioner partitioner_of(DM dm);

// Shares out the cells, with an overlap of all cells that touch a rank's own. The plex remembers each
// point's number in the whole mesh.
void distribute(DmHandle& dm);

// For each point, a number from 0 among the points of its depth; only cells and vertices have one. They do
// not depend on the number of ranks if `distribute` made the plex.
std::vector<PetscInt> point_ids(DM dm);

// `comm` is the one that the plex was made on, which outlives it.
Mesh flatten(MPI_Comm comm, DM dm, std::vector<Group> groups);

struct PointRange {
  PetscInt begin = 0;
  PetscInt end = 0;
  [[nodiscard]] PetscInt size() const { return end - begin; }
  [[nodiscard]] bool contains(PetscInt point) const { return point >= begin && point < end; }
};

MPI_Comm comm_of(DM dm);
PetscInt sum_on_lower_ranks(DM dm, PetscInt value);
std::vector<bool> owned_points(DM dm);
// Gives each point that another rank owns that rank's value.
void copy_from_owners(DM dm, std::vector<PetscInt>& values);

// Returns a copy of this rank's entries of an index set.
std::vector<PetscInt> indices_of(IS set);
PointRange vertex_range(DM dm);
PointRange facet_range(DM dm);
PointRange cell_range(DM dm);
std::span<const PetscInt> cone_of(DM dm, PetscInt point);
std::span<const PetscInt> support_of(DM dm, PetscInt point);

// Whether the facet's own order of vertices makes its normal point into the cell.
bool runs_backwards(DM dm, PetscInt cell, PetscInt facet);

// The vertices of a point, in the plex's order, written to the start of `vertices`. Returns their number.
int vertices_of(DM dm, PetscInt point, PointRange all_vertices, Corners& vertices);

}  // namespace cleave
