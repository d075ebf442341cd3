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
struct SideList {
  std::vector<PetscInt> sizes;
  std::vector<PetscInt> vertices;
};

using SideNodes = std::array<PetscInt, 4>;  // Unused entries are larger than any vertex, so they sort last.

// Calls `visit(use, side, shape)` for each side of each piece, counting the uses from 0.
template <class Visit>
void for_each_side(const SideList& pieces, int dimension, const Visit& visit) {
  const PetscInt* vertices = pieces.vertices.data();
  PetscInt use = 0;
  for (const PetscInt size : pieces.sizes) {
    for (const auto& [type, corners] : reference_cell(dimension, static_cast<int>(size)).plex_sides) {
      const ReferenceCell& shape = reference_cell(type);
      SideNodes side;
      side.fill(std::numeric_limits<PetscInt>::max());
      for (int a = 0; a < shape.corners; ++a) {
        side[a] = vertices[corners[a]];
      }
      visit(use++, side, shape);
    }
    vertices += size;
  }
}

// Returns, for each use of a side, the first use of that side.
std::vector<PetscInt> first_uses(const SideList& pieces, int dimension, PetscInt vertex_count) {
  std::vector<PetscInt> starts(vertex_count + 1);
  for_each_side(pieces, dimension,
                [&](PetscInt /*use*/, const SideNodes& side, const ReferenceCell& /*shape*/) {
                  ++starts[std::ranges::min(side)];
                });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());

  std::vector<std::array<PetscInt, 4>> uses(starts.back());  // the other vertices, rising, and then the use
  for_each_side(pieces, dimension, [&](PetscInt use, SideNodes side, const ReferenceCell& /*shape*/) {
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

// Holds the arguments of DMPlexCreateFromDAG.
struct Graph {
  std::vector<PetscInt> cone_sizes;
  std::vector<PetscInt> cones;
  std::vector<PetscInt> orientations;
};

// Appends the pieces' cones, and returns their sides, which are to be the points from `first_side` on.
SideList add_cones(const SideList& pieces, int dimension, PetscInt vertex_count, PetscInt first_side,
                   Graph& graph) {
  for (const PetscInt size : pieces.sizes) {
    graph.cone_sizes.push_back(
        static_cast<PetscInt>(reference_cell(dimension, static_cast<int>(size)).plex_sides.size()));
  }
  const std::vector<PetscInt> firsts = first_uses(pieces, dimension, vertex_count);
  const std::size_t start = graph.cones.size();
  graph.cones.resize(start + firsts.size());
  graph.orientations.resize(graph.cones.size());

  SideList found;
  std::vector<PetscInt> starts;
  const auto add = [&](PetscInt use, const SideNodes& side, const ReferenceCell& shape) {
    if (firsts[use] == use) {
      graph.cones[start + use] = first_side + static_cast<PetscInt>(starts.size());
      starts.push_back(static_cast<PetscInt>(found.vertices.size()));
      found.sizes.push_back(shape.corners);
      found.vertices.insert(found.vertices.end(), side.begin(), side.begin() + shape.corners);
    } else {
      const PetscInt point = graph.cones[start + use] = graph.cones[start + firsts[use]];
      check(DMPolytopeGetVertexOrientation(shape.polytope, &found.vertices[starts[point - first_side]],
                                           side.data(), &graph.orientations[start + use]));
    }
  };
  // Quadrilaterals come after all triangles.
  bool has_quadrilaterals = false;
  for_each_side(pieces, dimension, [&](PetscInt use, const SideNodes& side, const ReferenceCell& shape) {
    if (shape.type == CellType::quadrilateral) {
      has_quadrilaterals = true;
    } else {
      add(use, side, shape);
    }
  });
  if (has_quadrilaterals) {
    for_each_side(pieces, dimension, [&](PetscInt use, const SideNodes& side, const ReferenceCell& shape) {
      if (shape.type == CellType::quadrilateral) {
        add(use, side, shape);
      }
    });
  }
  return found;
}

// The points of one type are one range, which PETSc looks up without a search.
struct TypeRange {
  DMPolytopeType type;
  PointRange points;
};

void add_ranges(const SideList& pieces, int dimension, PetscInt first, std::vector<TypeRange>& ranges) {
  for (auto begin = pieces.sizes.begin(); begin != pieces.sizes.end();) {
    const auto end = std::find_if(begin, pieces.sizes.end(), [&](PetscInt size) { return size != *begin; });
    const auto count = static_cast<PetscInt>(end - begin);
    ranges.push_back({reference_cell(dimension, static_cast<int>(*begin)).polytope, {first, first + count}});
    first += count;
    begin = end;
  }
}

void label_cell_types(DM dm, std::span<const TypeRange> ranges) {
  DMLabel label = nullptr;
  check(DMCreateLabel(dm, "celltype"));
  check(DMPlexGetCellTypeLabel(dm, &label));
  for (const auto& [type, points] : ranges) {
    if (points.size() > 0) {
      check(DMLabelSetStratumBounds(label, type, points.begin, points.end));
    }
  }
}

}  // namespace

DmHandle interpolated_plex(MPI_Comm comm, const WholeMesh& mesh) {
  static const Event event("MeshTopology");
  const Timed timed(event);
  const auto dimension = static_cast<int>(global_max(comm, mesh.dimension));
  const auto cells = static_cast<PetscInt>(mesh.cells.size());
  const auto vertices = static_cast<PetscInt>(mesh.coordinates.size());
  SideList pieces;
  for (Cell cell : mesh.cells) {
    cell.nodes = reordered(cell.nodes, cell.type, &ReferenceCell::plex_order);
    pieces.sizes.push_back(corner_count(cell.type));
    std::ranges::copy(cell.corners(), std::back_inserter(pieces.vertices));
  }

  Graph graph;
  std::vector<PetscInt> counts(dimension + 1, vertices);  // by depth
  PetscInt points = cells + vertices;
  std::vector<TypeRange> ranges;
  add_ranges(pieces, dimension, 0, ranges);
  ranges.push_back({DM_POLYTOPE_POINT, {cells, points}});
  for (int depth = dimension; depth > 1; --depth) {
    counts[depth] = static_cast<PetscInt>(pieces.sizes.size());
    pieces = add_cones(pieces, depth, vertices, points, graph);
    add_ranges(pieces, depth - 1, points, ranges);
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
  label_cell_types(dm, ranges);
  return dm;
}

}  // namespace cleave
