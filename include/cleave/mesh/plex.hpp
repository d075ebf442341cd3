// Builds PETSc's DMPlex, distributes it, and flattens it into a Mesh. As in PETSc, a "point" here is any
// cell, face, edge or vertex.
#pragma once

#include <petscdmplex.h>

#include <span>
#include <string>
#include <vector>

#include "cleave/mesh/mesh.hpp"

namespace cleave {

struct WholeMesh;

// This is the name of the label for the physical groups. Its value i marks the elements of groups[i] and
// their vertices.
constexpr const char* group_label = "Physical Groups";

// Returns a plex that lies entirely on rank 0, which holds `mesh`. Its points are the cells, followed by the
// vertices, the faces and the edges. Its coordinates have 3 components.
DmHandle interpolated_plex(MPI_Comm comm, const WholeMesh& mesh);

// Returns the interpolated plex with the label of the groups, and sets the size of each group in `mesh`.
// Throws InputError on every rank if cells overlap.
DmHandle build_plex(MPI_Comm comm, WholeMesh& mesh, std::vector<std::string>& notices);

// Returns the plex's partitioner, after setting it up from the options.
PetscPartitioner partitioner_of(DM dm);

// Distributes the cells, with an overlap of all cells that touch a rank's own cells. The plex remembers the
// number that each point had in the whole mesh.
void distribute(DmHandle& dm);

// Returns an id for each point, counted from 0 among the points of the same depth. Only cells and vertices
// have one. The ids do not depend on the number of ranks if `distribute` made the plex.
std::vector<PetscInt> point_ids(DM dm);

// Copies the plex into flat arrays. `comm` is the communicator that the plex was created on, which outlives
// the plex.
Mesh flatten(MPI_Comm comm, DM dm, std::vector<Group> groups);

struct PointRange {
  PetscInt begin = 0;
  PetscInt end = 0;
  [[nodiscard]] PetscInt size() const { return end - begin; }
  [[nodiscard]] bool contains(PetscInt point) const { return point >= begin && point < end; }
};

MPI_Comm comm_of(DM dm);
// Collective. Returns the sum of `value` over the ranks below this one.
PetscInt sum_on_lower_ranks(DM dm, PetscInt value);
std::vector<bool> owned_points(DM dm);
// Collective. Overwrites the value of each point that another rank owns with the owner's value.
void copy_from_owners(DM dm, std::vector<PetscInt>& values);

// Returns a copy of this rank's entries of an index set.
std::vector<PetscInt> indices_of(IS set);
PointRange vertex_range(DM dm);
PointRange facet_range(DM dm);
PointRange cell_range(DM dm);
std::span<const PetscInt> cone_of(DM dm, PetscInt point);
std::span<const PetscInt> support_of(DM dm, PetscInt point);

// Tells whether the facet's own order of vertices makes its normal point into the cell.
bool is_facet_reversed(DM dm, PetscInt cell, PetscInt facet);

// Writes the vertices of a point to the start of `vertices`, in the plex's order. Returns how many there are.
int vertices_of(DM dm, PetscInt point, PointRange all_vertices, Corners& vertices);

}  // namespace cleave
