#include <algorithm>
#include <cstdlib>

#include "cleave/mesh/plex.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

constexpr const char* ids_name = "cleave_point_ids";

// Numbers the owned cells, and likewise the owned vertices, rank after rank.
std::vector<PetscInt> count_points(DM dm) {
  const std::vector<bool> owned = owned_points(dm);
  std::vector<PetscInt> ids(owned.size(), -1);
  for (const PointRange range : {cell_range(dm), vertex_range(dm)}) {
    const auto count = std::count(owned.begin() + range.begin, owned.begin() + range.end, true);
    PetscInt next = sum_on_lower_ranks(dm, static_cast<PetscInt>(count));
    for (PetscInt point = range.begin; point < range.end; ++point) {
      ids[point] = owned[point] ? next++ : -1;
    }
  }
  copy_from_owners(dm, ids);
  return ids;
}

// The partitioner weights each cell by the plex's section, if there is one. A cell adds as many nodes as the
// simplices that would fill it, so their number is its weight.
void weigh_mixed_cells(DM dm) {
  const PointRange cells = cell_range(dm);
  const auto simplices = [&](PetscInt cell) {
    DMPolytopeType type = DM_POLYTOPE_UNKNOWN;
    check(DMPlexGetCellType(dm, cell, &type));
    return std::ranges::find(reference_cells(), type, &ReferenceCell::polytope)->simplices;
  };
  const bool mixed = cells.size() > 0 && simplices(cells.begin) != simplices(cells.end - 1);
  if (!on_any_rank(comm_of(dm), mixed)) {
    return;
  }
  PointRange chart;
  check(DMPlexGetChart(dm, &chart.begin, &chart.end));
  Handle<PetscSection, PetscSectionDestroy> weights;
  check(PetscSectionCreate(comm_of(dm), weights.out()));
  check(PetscSectionSetChart(weights, chart.begin, chart.end));
  for (PetscInt cell = cells.begin; cell < cells.end; ++cell) {
    check(PetscSectionSetDof(weights, cell, simplices(cell)));
  }
  check(PetscSectionSetUp(weights));
  check(DMSetLocalSection(dm, weights));
}

// Replaces the plex by the one that `step` makes of it, and moves `ids` along.
void migrate(decltype(DMPlexDistribute)& step, PetscInt overlap, DmHandle& dm, std::vector<PetscInt>& ids) {
  DmHandle moved;
  SfHandle migration;
  check(step(dm, overlap, migration.out(), moved.out()));
  PointRange chart;
  check(DMPlexGetChart(moved, &chart.begin, &chart.end));
  std::vector<PetscInt> moved_ids(chart.end);
  check(PetscSFBcastBegin(migration, MPIU_INT, ids.data(), moved_ids.data(), MPI_REPLACE));
  check(PetscSFBcastEnd(migration, MPIU_INT, ids.data(), moved_ids.data(), MPI_REPLACE));
  ids = std::move(moved_ids);
  dm = std::move(moved);
}

}  // namespace

std::vector<PetscInt> point_ids(DM dm) {
  PetscObject stored = nullptr;
  check(PetscObjectQuery(reinterpret_cast<PetscObject>(dm), ids_name, &stored));
  if (stored == nullptr) {
    return count_points(dm);
  }
  return indices_of(reinterpret_cast<IS>(stored));
}

PetscPartitioner partitioner_of(DM dm) {
  // Scotch's threads would make the partition differ from run to run.
  setenv("SCOTCH_PTHREAD_NUMBER", "1", /*overwrite=*/0);
  PetscPartitioner partitioner = nullptr;
  check(DMPlexGetPartitioner(dm, &partitioner));
  check(PetscPartitionerSetFromOptions(partitioner));
  return partitioner;
}

void distribute(DmHandle& dm) {
  if (size_of(comm_of(dm)) == 1) {
    return;
  }
  partitioner_of(dm);
  check(DMSetBasicAdjacency(dm, /*useCone=*/PETSC_FALSE, /*useClosure=*/PETSC_TRUE));

  weigh_mixed_cells(dm);

  // The work is done in two steps, so that the whole mesh is freed before the overlap is built.
  std::vector<PetscInt> ids = point_ids(dm);
  migrate(DMPlexDistribute, /*overlap=*/0, dm, ids);
  migrate(DMPlexDistributeOverlap, /*overlap=*/1, dm, ids);
  IsHandle stored;
  check(ISCreateGeneral(PETSC_COMM_SELF, static_cast<PetscInt>(ids.size()), ids.data(), PETSC_COPY_VALUES,
                        stored.out()));
  check(PetscObjectCompose(dm.object(), ids_name, stored.object()));
}

}  // namespace cleave
