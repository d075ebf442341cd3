// From a DMPlex to the flat arrays that assembly runs over.
#include <algorithm>
#include <map>

#include "cleave/mesh/arrange.hpp"
#include "cleave/mesh/plex.hpp"

namespace cleave {
namespace {

std::vector<Point> vertex_positions(DM dm, PointRange vertices) {
  Vec vector = nullptr;
  PetscSection section = nullptr;
  PetscInt components = 0;
  check(DMGetCoordinatesLocal(dm, &vector));
  check(DMGetCoordinateSection(dm, &section));
  check(DMGetCoordinateDim(dm, &components));
  const VecReader entries(vector);
  std::vector<Point> positions(vertices.size());
  for (PetscInt v = 0; v < vertices.size(); ++v) {
    PetscInt offset = 0;
    check(PetscSectionGetOffset(section, vertices.begin + v, &offset));
    std::copy_n(entries.begin() + offset, components, positions[v].begin());
  }
  return positions;
}

std::vector<PetscInt> group_points(DM dm, int group) {
  IsHandle set;
  check(DMGetStratumIS(dm, group_label, group, set.out()));
  return static_cast<IS>(set) != nullptr ? indices_of(set) : std::vector<PetscInt>{};
}

// Until `arrange`, the mesh's cells and nodes are the plex's cells and vertices, in their order.
class Flattener {
 public:
  Flattener(DM dm, Mesh& mesh)
      : dm_(dm),
        mesh_(mesh),
        cells_(cell_range(dm)),
        facets_(facet_range(dm)),
        vertices_(vertex_range(dm)),
        ids_(point_ids(dm)),
        owned_(owned_points(dm)) {}

  void run() {
    mesh_.coordinates = vertex_positions(dm_, vertices_);
    mesh_.node_ids.assign(ids_.begin() + vertices_.begin, ids_.begin() + vertices_.end);
    mesh_.cells.reserve(cells_.size());
    for (PetscInt point = cells_.begin; point < cells_.end; ++point) {
      Cell cell{{}, owned_[point], ids_[point], {}};
      cell.type = reference_cell(mesh_.dimension, vertices_of(dm_, point, vertices_, cell.nodes)).type;
      cell.nodes = reordered(cell.nodes, cell.type, &ReferenceCell::plex_order);
      mesh_.cells.push_back(cell);
    }
    // Where the overlap ends, facets only seem to be on the boundary; but they touch no owned node.
    for (PetscInt point = facets_.begin; point < facets_.end; ++point) {
      if (support_of(dm_, point).size() == 1) {
        mesh_.subcells.push_back(subcell(point, -1));
      }
    }
    for (int group = 0; group < std::ssize(mesh_.groups); ++group) {
      add_group(group);
    }
    arrange(mesh_, {owned_.begin() + vertices_.begin, owned_.begin() + vertices_.end});
  }

 private:
  [[nodiscard]] Subcell subcell(PetscInt point, int group) const {
    Corners corners{};
    Subcell subcell{vertices_of(dm_, point, vertices_, corners), false, {}, group};
    std::copy_n(corners.begin(), subcell.node_count, subcell.nodes.begin());
    if (facets_.contains(point)) {
      const auto beside = support_of(dm_, point);
      subcell.on_boundary = beside.size() == 1;
      // The facet faces out of the cell with the lower id, on any number of ranks.
      if (is_facet_reversed(dm_, std::ranges::min(beside, {}, [&](PetscInt cell) { return ids_[cell]; }),
                            point)) {
        std::reverse(subcell.nodes.begin(), subcell.nodes.begin() + subcell.node_count);
      }
    }
    return subcell;
  }

  void add_group(int group) {
    const std::vector<PetscInt> points = group_points(dm_, group);
    std::vector<bool> is_covered(vertices_.size());
    const auto cover = [&](int node) { is_covered[node] = true; };
    std::map<int, int> widened_tags;
    for (const PetscInt point : points) {
      if (cells_.contains(point)) {
        Cell& cell = mesh_.cells[point - cells_.begin];
        const auto [entry, is_new] = widened_tags.try_emplace(cell.tag, mesh_.tags.size());
        if (is_new) {
          mesh_.tags.push_back(mesh_.tags[cell.tag]);
          mesh_.tags.back().push_back(group);
        }
        cell.tag = entry->second;
        std::ranges::for_each(cell.corners(), cover);
      } else if (!vertices_.contains(point)) {
        std::ranges::for_each(mesh_.subcells.emplace_back(subcell(point, group)).corners(), cover);
      }
    }
    for (const PetscInt point : points) {
      if (vertices_.contains(point) && !is_covered[point - vertices_.begin]) {
        mesh_.subcells.push_back(subcell(point, group));
      }
    }
  }

  DM dm_;
  Mesh& mesh_;
  PointRange cells_;
  PointRange facets_;
  PointRange vertices_;
  std::vector<PetscInt> ids_;
  std::vector<bool> owned_;
};

}  // namespace

Mesh flatten(MPI_Comm comm, DM dm, std::vector<Group> groups) {
  Mesh mesh;
  mesh.comm = comm;
  mesh.groups = std::move(groups);
  PetscInt dimension = 0;
  check(DMGetDimension(dm, &dimension));
  mesh.dimension = static_cast<int>(dimension);
  Flattener(dm, mesh).run();
  return mesh;
}

}  // namespace cleave
