// The faces and edges of the whole mesh, as DMPlexInterpolate would number and orient them.
//
// That function looks each one up in a hash table, several times, while all other ranks wait. Sorting them
// under their lowest vertex is many times faster.
#include <algorithm>
#include <limits>
#include <numeric>

#include "cleave/mesh/plex.hpp"
#include "cleave/mesh/whole_mesh.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/log.hpp"

namespace cleave {
namespace {

// Cells, faces or edges, each as its vertices in PETSc's order.
struct Pieces {
  std::vector<PetscInt> sizes;
  std::vector<PetscInt> vertices;
};

// The corners of each side of a piece, by PETSc's convention.
struct Sides {
  DMPolytopeType type;
  int count;
  int size;
  std::array<std::array<int, 4>, 6> corners;
};

const Sides& sides_of(int dimension, PetscInt corners) {
  static constexpr Sides triangle{DM_POLYTOPE_SEGMENT, 3, 2, {{{0, 1}, {1, 2}, {2, 0}}}};
  static constexpr Sides quadrilateral{DM_POLYTOPE_SEGMENT, 4, 2, {{{0, 1}, {1, 2}, {2, 3}, {3, 0}}}};
  static constexpr Sides tetrahedron{
      DM_POLYTOPE_TRIANGLE, 4, 3, {{{0, 1, 2}, {0, 3, 1}, {0, 2, 3}, {2, 1, 3}}}};
  static constexpr Sides hexahedron{
      DM_POLYTOPE_QUADRILATERAL,
      6,
      4,
      {{{0, 1, 2, 3}, {4, 5, 6, 7}, {0, 3, 5, 4}, {2, 1, 7, 6}, {3, 2, 6, 5}, {0, 4, 7, 1}}}};
  if (dimension == 2) {
    return corners == 3 ? triangle : quadrilateral;
  }
  return corners == 4 ? tetrahedron : hexahedron;
}

using Side = std::array<PetscInt, 4>;  // its vertices; the unused places come last in any sorting

// Calls `visit(use, side, sides)` for each side of each piece, counting the uses from 0.
template <class Visit>
void for_each_side(const Pieces& pieces, int dimension, const Visit& visit) {
  const PetscInt* vertices = pieces.vertices.data();
  PetscInt use = 0;
  for (const PetscInt size : pieces.sizes) {
    const Sides& sides = sides_of(dimension, size);
    for (int k = 0; k < sides.count; ++k) {
      Side side;
      side.fill(std::numeric_limits<PetscInt>::max());
      for (int a = 0; a < sides.size; ++a) {
        side[a] = vertices[sides.corners[k][a]];
      }
      visit(use++, side, sides);
    }
    vertices += size;
  }
}

// For each use of a side, the first use of that side.
std::vector<PetscInt> first_uses(const Pieces& pieces, int dimension, PetscInt vertex_count) {
  std::vector<PetscInt> starts(vertex_count + 1);
  for_each_side(pieces, dimension, [&](PetscInt /*use*/, const Side& side, const Sides& /*sides*/) {
    ++starts[std::ranges::min(side)];
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());

  std::vector<std::array<PetscInt, 4>> uses(starts.back());  // the other vertices, rising, and then the use
  for_each_side(pieces, dimension, [&](PetscInt use, Side side, const Sides& /*sides*/) {
    std::ranges::sort(side);
    uses[--starts[side[0]]] = {side[1], side[2], side[3], use};
  });
  std::vector<PetscInt> firsts(uses.size());
  for (PetscInt vertex = 0; vertex < vertex_count; ++vertex) {
    const auto around = std::span(uses).subspan(starts[vertex], starts[vertex + 1] - starts[vertex]);
    std::ranges::sort(around);
    for (std::size_t k = 0; k < around.size(); ++k) {
      const bool repeats = k > 0 && std::equal(around[k].begin(), around[k].end() - 1, around[k - 1].begin());
      firsts[around[k][3]] = repeats ? firsts[around[k - 1][3]] : around[k][3];
    }
  }
  return firsts;
}

// What DMPlexCreateFromDAG takes.
struct Graph {
  std::vector<PetscInt> cone_sizes;
  std::vector<PetscInt> cones;
  std::vector<PetscInt> orientations;
};

// Appends the pieces' cones, and returns their sides, which are to be the points from `first_side` on.
Pieces add_cones(const Pieces& pieces, int dimension, PetscInt vertex_count, PetscInt first_side,
                 Graph& graph) {
  for (const PetscInt size : pieces.sizes) {
    graph.cone_sizes.push_back(sides_of(dimension, size).count);
  }
  const std::vector<PetscInt> firsts = first_uses(pieces, dimension, vertex_count);
  const std::size_t start = graph.cones.size();
  graph.cones.resize(start + firsts.size());
  graph.orientations.resize(graph.cones.size());

  Pieces found;
  std::vector<PetscInt> starts;
  for_each_side(pieces, dimension, [&](PetscInt use, const Side& side, const Sides& sides) {
    if (firsts[use] == use) {
      graph.cones[start + use] = first_side + static_cast<PetscInt>(starts.size());
      starts.push_back(static_cast<PetscInt>(found.vertices.size()));
      found.sizes.push_back(sides.size);
      found.vertices.insert(found.vertices.end(), side.begin(), side.begin() + sides.size);
    } else {
      const PetscInt point = graph.cones[start + use] = graph.cones[start + firsts[use]];
      check(DMPolytopeGetVertexOrientation(sides.type, &found.vertices[starts[point - first_side]],
                                           side.data(), &graph.orientations[start + use]));
    }
  });
  return found;
}

DMPolytopeType type_of(int depth, PetscInt sides) {
  if (depth < 2) {
    return depth == 0 ? DM_POLYTOPE_POINT : DM_POLYTOPE_SEGMENT;
  }
  if (depth == 2) {
    return sides == 3 ? DM_POLYTOPE_TRIANGLE : DM_POLYTOPE_QUADRILATERAL;
  }
  return sides == 4 ? DM_POLYTOPE_TETRAHEDRON : DM_POLYTOPE_HEXAHEDRON;
}

// Cells come by type, so each type's points are one range, which PETSc looks up without a search.
void label_cell_types(DM dm, const std::vector<PetscInt>& cone_sizes) {
  DMLabel label = nullptr;
  check(DMCreateLabel(dm, "celltype"));
  check(DMPlexGetCellTypeLabel(dm, &label));
  for (PetscInt begin = 0, end = 0; begin < std::ssize(cone_sizes); begin = end) {
    PetscInt depth = 0;
    PointRange stratum;
    check(DMPlexGetPointDepth(dm, begin, &depth));
    check(DMPlexGetDepthStratum(dm, depth, &stratum.begin, &stratum.end));
    while (stratum.contains(end) && cone_sizes[end] == cone_sizes[begin]) {
      ++end;
    }
    check(DMLabelSetStratumBounds(label, type_of(static_cast<int>(depth), cone_sizes[begin]), begin, end));
  }
}

}  // namespace

DmHandle interpolated_plex(MPI_Comm comm, const WholeMesh& mesh) {
  static const Event event("MeshTopology");
  const Timed timed(event);
  const auto dimension = static_cast<int>(global_max(comm, mesh.dimension));
  const auto cells = static_cast<PetscInt>(mesh.cells.size());
  const auto vertices = static_cast<PetscInt>(mesh.coordinates.size());
  Pieces pieces;
  for (Cell cell : mesh.cells) {
    swap_convention(cell.type, cell.nodes);
    pieces.sizes.push_back(corner_count(cell.type));
    std::ranges::copy(cell.corners(), std::back_inserter(pieces.vertices));
  }

  Graph graph;
  std::vector<PetscInt> counts(dimension + 1, vertices);  // by depth
  PetscInt points = cells + vertices;
  for (int depth = dimension; depth > 1; --depth) {
    counts[depth] = static_cast<PetscInt>(pieces.sizes.size());
    pieces = add_cones(pieces, depth, vertices, points, graph);
    graph.cone_sizes.resize(points);
    points += static_cast<PetscInt>(pieces.sizes.size());
  }
  counts[1] = static_cast<PetscInt>(pieces.sizes.size());
  graph.cone_sizes.resize(points, 2);
  for (const PetscInt vertex : std::exchange(pieces, {}).vertices) {
    graph.cones.push_back(cells + vertex);
  }
  graph.orientations.resize(graph.cones.size());

  DmHandle dm;
  check(DMPlexCreate(comm, dm.out()));
  check(DMSetDimension(dm, dimension));
  check(DMSetCoordinateDim(dm, 3));
  check(DMPlexCreateFromDAG(dm, dimension, counts.data(), graph.cone_sizes.data(), graph.cones.data(),
                            graph.orientations.data(), vertices > 0 ? mesh.coordinates[0].data() : nullptr));
  label_cell_types(dm, graph.cone_sizes);
  return dm;
}

}  // namespace cleave
