#include "cleave/mesh/plex.hpp"

#include <algorithm>

namespace cleave {
namespace {

// Returns the star forest that links this rank's copies of points to their owners, or null before the plex is
// distributed.
PetscSF sharing_of(DM dm) {
  PetscSF sharing = nullptr;
  PetscInt roots = 0;
  check(DMGetPointSF(dm, &sharing));
  check(PetscSFGetGraph(sharing, &roots, nullptr, nullptr, nullptr));
  return roots >= 0 ? sharing : nullptr;
}

}  // namespace

MPI_Comm comm_of(DM dm) { return PetscObjectComm(reinterpret_cast<PetscObject>(dm)); }

PetscInt sum_on_lower_ranks(DM dm, PetscInt value) {
  PetscInt sum = 0;
  check(MPI_Scan(&value, &sum, 1, MPIU_INT, MPI_SUM, comm_of(dm)));
  return sum - value;
}

std::vector<bool> owned_points(DM dm) {
  PointRange chart;
  check(DMPlexGetChart(dm, &chart.begin, &chart.end));
  std::vector<bool> owned(chart.end, true);
  if (PetscSF sharing = sharing_of(dm)) {
    PetscInt count = 0;
    const PetscInt* leaves = nullptr;
    check(PetscSFGetGraph(sharing, nullptr, &count, &leaves, nullptr));
    for (PetscInt i = 0; i < count; ++i) {
      owned[leaves != nullptr ? leaves[i] : i] = false;
    }
  }
  return owned;
}

void copy_from_owners(DM dm, std::vector<PetscInt>& values) {
  if (PetscSF sharing = sharing_of(dm)) {
    const std::vector<PetscInt> sent = values;
    check(PetscSFBcastBegin(sharing, MPIU_INT, sent.data(), values.data(), MPI_REPLACE));
    check(PetscSFBcastEnd(sharing, MPIU_INT, sent.data(), values.data(), MPI_REPLACE));
  }
}

std::vector<PetscInt> indices_of(IS set) {
  PetscInt size = 0;
  const PetscInt* entries = nullptr;
  check(ISGetLocalSize(set, &size));
  check(ISGetIndices(set, &entries));
  std::vector<PetscInt> indices(entries, entries + size);
  check(ISRestoreIndices(set, &entries));
  return indices;
}

PointRange vertex_range(DM dm) {
  PointRange range;
  check(DMPlexGetDepthStratum(dm, 0, &range.begin, &range.end));
  return range;
}

PointRange facet_range(DM dm) {
  PetscInt dimension = 0;
  check(DMGetDimension(dm, &dimension));
  PointRange range;
  check(DMPlexGetDepthStratum(dm, dimension - 1, &range.begin, &range.end));
  return range;
}

PointRange cell_range(DM dm) {
  PointRange range;
  check(DMPlexGetHeightStratum(dm, 0, &range.begin, &range.end));
  return range;
}

std::span<const PetscInt> cone_of(DM dm, PetscInt point) {
  PetscInt size = 0;
  const PetscInt* cone = nullptr;
  check(DMPlexGetConeSize(dm, point, &size));
  check(DMPlexGetCone(dm, point, &cone));
  return {cone, static_cast<std::size_t>(size)};
}

std::span<const PetscInt> support_of(DM dm, PetscInt point) {
  PetscInt size = 0;
  const PetscInt* support = nullptr;
  check(DMPlexGetSupportSize(dm, point, &size));
  check(DMPlexGetSupport(dm, point, &support));
  return {support, static_cast<std::size_t>(size)};
}

bool is_facet_reversed(DM dm, PetscInt cell, PetscInt facet) {
  const auto cone = cone_of(dm, cell);
  const PetscInt* orientations = nullptr;
  check(DMPlexGetConeOrientation(dm, cell, &orientations));
  return orientations[std::ranges::find(cone, facet) - cone.begin()] < 0;
}

int vertices_of(DM dm, PetscInt point, PointRange all_vertices, Corners& vertices) {
  PetscInt size = 0;
  PetscInt* closure = nullptr;  // pairs of a point and its orientation
  check(DMPlexGetTransitiveClosure(dm, point, PETSC_TRUE, &size, &closure));
  int count = 0;
  for (PetscInt i = 0; i < 2 * size; i += 2) {
    if (all_vertices.contains(closure[i])) {
      vertices[count++] = static_cast<int>(closure[i] - all_vertices.begin);
    }
  }
  check(DMPlexRestoreTransitiveClosure(dm, point, PETSC_TRUE, &size, &closure));
  return count;
}

}  // namespace cleave
