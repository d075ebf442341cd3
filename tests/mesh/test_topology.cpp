#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <random>

#include "cleave/mesh/plex.hpp"
#include "cleave/mesh/whole_mesh.hpp"
#include "support/meshed.hpp"

namespace cleave {
namespace {

// Separate bodies of these types, with their nodes and cells in no order.
WholeMesh shuffled(const std::vector<CellType>& types) {
  std::mt19937 random(7);
  WholeMesh whole;
  for (const CellType type : types) {
    Mesh mesh = meshed_unit(type, 5);
    whole.dimension = mesh.dimension;
    std::vector<int> numbers(mesh.coordinates.size());
    std::iota(numbers.begin(), numbers.end(), static_cast<int>(whole.coordinates.size()));
    std::ranges::shuffle(numbers, random);
    std::ranges::shuffle(mesh.cells, random);
    whole.coordinates.resize(whole.coordinates.size() + numbers.size());
    for (Cell& cell : mesh.cells) {
      std::ranges::transform(cell.corners(), cell.nodes.begin(), [&](int node) { return numbers[node]; });
      whole.cells.push_back(cell);
    }
  }
  std::ranges::stable_sort(whole.cells, {}, &Cell::type);
  return whole;
}

DmHandle interpolated_by_petsc(const WholeMesh& mesh) {
  const std::array counts{static_cast<PetscInt>(mesh.coordinates.size()),
                          static_cast<PetscInt>(mesh.cells.size())};
  std::vector<PetscInt> sizes;
  std::vector<PetscInt> cones;
  for (Cell cell : mesh.cells) {
    cell.nodes = reordered(cell.nodes, cell.type, &ReferenceCell::plex_order);
    sizes.push_back(corner_count(cell.type));
    std::ranges::transform(cell.corners(), std::back_inserter(cones),
                           [&](int node) { return counts[1] + node; });
  }
  sizes.resize(counts[0] + counts[1]);
  const std::vector<PetscInt> orientations(cones.size());
  DmHandle bare;
  check(DMPlexCreate(PETSC_COMM_SELF, bare.out()));
  check(DMSetDimension(bare, mesh.dimension));
  check(DMSetCoordinateDim(bare, 3));
  check(DMPlexCreateFromDAG(bare, 1, counts.data(), sizes.data(), cones.data(), orientations.data(),
                            mesh.coordinates[0].data()));
  DMLabel types = nullptr;
  check(DMPlexGetCellTypeLabel(bare, &types));
  check(DMLabelClearStratum(types, DM_POLYTOPE_TRI_PRISM_TENSOR));  // PETSc's guess for six corners
  for (PetscInt cell = 0; cell < counts[1]; ++cell) {
    check(DMPlexSetCellType(bare, cell, reference_cell(mesh.cells[cell].type).polytope));
  }
  DmHandle dm;
  check(DMPlexInterpolate(bare, dm.out()));
  return dm;
}

std::vector<int> cell_types(DM dm) {
  PointRange chart;
  check(DMPlexGetChart(dm, &chart.begin, &chart.end));
  std::vector<int> types;
  for (PetscInt point = chart.begin; point < chart.end; ++point) {
    DMPolytopeType type = DM_POLYTOPE_UNKNOWN;
    check(DMPlexGetCellType(dm, point, &type));
    types.push_back(type);
  }
  return types;
}

TEST(Topology, IsThatOfDMPlexInterpolate) {
  using enum CellType;
  for (const auto& types : std::vector<std::vector<CellType>>{{triangle},
                                                              {quadrilateral},
                                                              {triangle, quadrilateral},
                                                              {tetrahedron},
                                                              {hexahedron},
                                                              {tetrahedron, hexahedron},
                                                              {prism},
                                                              {pyramid, prism}}) {
    const WholeMesh mesh = shuffled(types);
    const DmHandle expected = interpolated_by_petsc(mesh);
    const DmHandle found = interpolated_plex(PETSC_COMM_SELF, mesh);
    PetscBool equal = PETSC_FALSE;  // in all cones, orientations and supports
    check(DMPlexEqual(expected, found, &equal));
    EXPECT_EQ(equal, PETSC_TRUE);
    EXPECT_EQ(cell_types(found), cell_types(expected));
  }
}

}  // namespace
}  // namespace cleave
