#include "cleave/mesh/mesh.hpp"

#include <algorithm>

#include "cleave/mesh/plex.hpp"

namespace cleave {
namespace {

std::vector<PetscInt> group_points(DM dm, int group, PointRange range) {
  IsHandle set;
  check(DMGetStratumIS(dm, group_label, group, set.out()));
  std::vector<PetscInt> points;
  if (static_cast<IS>(set) != nullptr) {
    PetscInt size = 0;
    const PetscInt* entries = nullptr;
    check(ISGetLocalSize(set, &size));
    check(ISGetIndices(set, &entries));
    std::copy_if(entries, entries + size, std::back_inserter(points),
                 [&](PetscInt point) { return range.contains(point); });
    check(ISRestoreIndices(set, &entries));
  }
  return points;
}

std::vector<int> group_indices(const Mesh& mesh, int group, PointRange range) {
  std::vector<int> indices;
  for (const PetscInt point : group_points(mesh.dm, group, range)) {
    if (mesh.point_index[point] >= 0) {
      indices.push_back(mesh.point_index[point]);
    }
  }
  std::ranges::sort(indices);
  return indices;
}

// Adds the facet if it touches an owned node. Only then are all cells beside it sure to be on this rank.
void add_facet(const Mesh& mesh, PetscInt point, PointRange vertices, std::vector<Facet>& facets) {
  Corners corners{};
  Facet facet{vertices_of(mesh.dm, point, vertices, corners), false, {}};
  const std::span nodes(facet.nodes.data(), facet.node_count);
  for (int a = 0; a < facet.node_count; ++a) {
    nodes[a] = mesh.point_index[vertices.begin + corners[a]];
  }
  if (std::ranges::none_of(nodes, [&](int node) { return node >= 0 && node < mesh.owned_nodes; })) {
    return;
  }
  const auto cells = support_of(mesh.dm, point);
  facet.on_boundary = cells.size() == 1;
  // The facet faces out of the cell with the lower id, on any number of ranks.
  const PetscInt cell =
      std::ranges::min(cells, {}, [&](PetscInt beside) { return mesh.cells[mesh.point_index[beside]].id; });
  const auto cone = cone_of(mesh.dm, cell);
  const PetscInt* orientations = nullptr;
  check(DMPlexGetConeOrientation(mesh.dm, cell, &orientations));
  if (orientations[std::ranges::find(cone, point) - cone.begin()] < 0) {
    std::ranges::reverse(nodes);
  }
  facets.push_back(facet);
}

}  // namespace

std::vector<int> Mesh::nodes_of(int group) const { return group_indices(*this, group, vertex_range(dm)); }

std::vector<int> Mesh::cells_of(int group) const { return group_indices(*this, group, cell_range(dm)); }

std::vector<Facet> Mesh::facets_of(int group) const {
  const PointRange vertices = vertex_range(dm);
  std::vector<Facet> facets;
  for (const PetscInt point : group_points(dm, group, facet_range(dm))) {
    add_facet(*this, point, vertices, facets);
  }
  return facets;
}

std::vector<Facet> Mesh::boundary_facets() const {
  const PointRange vertices = vertex_range(dm);
  const PointRange all = facet_range(dm);
  std::vector<Facet> facets;
  for (PetscInt point = all.begin; point < all.end; ++point) {
    if (support_of(dm, point).size() == 1) {
      add_facet(*this, point, vertices, facets);
    }
  }
  return facets;
}

}  // namespace cleave
