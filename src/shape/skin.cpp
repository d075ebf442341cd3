#include "cleave/shape/skin.hpp"

#include <algorithm>
#include <bit>

#include "cleave/mesh/twins.hpp"
#include "cleave/shape/vectors.hpp"

namespace cleave::shape {

int node_with_tag(const WholeMesh& mesh, std::uint64_t tag) {
  const auto found = std::ranges::lower_bound(mesh.node_tags, tag);
  return found != mesh.node_tags.end() && *found == tag ? static_cast<int>(found - mesh.node_tags.begin())
                                                        : -1;
}

template <int Count>
std::vector<std::pair<std::array<int, Count>, int>> sides_of_cells(const WholeMesh& mesh) {
  std::vector<std::pair<std::array<int, Count>, int>> sides;
  const int corners = mesh.dimension + 1;
  for (int cell = 0; cell < std::ssize(mesh.cells); ++cell) {
    for (unsigned subset = 0; subset < 1U << corners; ++subset) {
      if (std::popcount(subset) == Count) {
        std::array<int, Count> nodes{};
        unsigned left = subset;
        for (int& node : nodes) {
          node = mesh.cells[cell].nodes[std::countr_zero(left)];
          left &= left - 1;
        }
        std::ranges::sort(nodes);
        sides.emplace_back(nodes, cell);
      }
    }
  }
  std::ranges::sort(sides);
  return sides;
}

template std::vector<std::pair<std::array<int, 2>, int>> sides_of_cells<2>(const WholeMesh&);
template std::vector<std::pair<std::array<int, 3>, int>> sides_of_cells<3>(const WholeMesh&);

namespace {

// Calls `add` for each facet that has one cell, or two in different groups.
template <class Facets, class Add>
void for_each_interface(const WholeMesh& mesh, const Facets& facets, const Add& add) {
  std::vector<std::uint64_t> groups(mesh.cells.size());
  for (std::size_t group = 0; group < mesh.members.size(); ++group) {
    for (const int cell : mesh.members[group].cells) {
      groups[cell] += scramble(group);
    }
  }
  for (std::size_t i = 0; i < facets.size(); ++i) {
    const auto& [nodes, cell] = facets[i];
    const bool shared = i + 1 < facets.size() && facets[i + 1].first == nodes;
    if (!shared || groups[cell] != groups[facets[i + 1].second]) {
      add(nodes);
    }
    i += shared ? 1 : 0;
  }
}

}  // namespace

Skin::Skin(const WholeMesh& mesh, std::span<const EntityPart> parts)
    : points(mesh.coordinates), twins(find_twins(mesh)) {
  const auto add_interface = [&](std::span<const int> nodes) { add_part(nodes, 0, {}); };
  const auto faces = mesh.dimension == 3 ? sides_of_cells<3>(mesh) : decltype(sides_of_cells<3>(mesh)){};
  if (mesh.dimension == 3) {
    for_each_interface(mesh, faces, add_interface);
  } else {
    for_each_interface(mesh, sides_of_cells<2>(mesh), add_interface);
  }
  const auto add = [&](std::vector<int> nodes, std::uint64_t groups, Entity entity) {
    std::ranges::sort(nodes);
    const auto is_face = [&] {
      return std::ranges::binary_search(faces, std::array{nodes[0], nodes[1], nodes[2]}, {},
                                        [](const auto& face) { return face.first; });
    };
    if (nodes[0] >= 0 &&
        (nodes.size() == 2 ? twins[nodes[0]] != twins[nodes[1]] : nodes.size() == 3 && is_face())) {
      add_part(nodes, groups, entity);
    }
  };
  for (std::size_t group = 0; group < mesh.members.size(); ++group) {
    for (const std::vector<int>& nodes : mesh.members[group].parts) {
      add(nodes, scramble(group), {});
    }
  }
  for (const auto& [nodes, entity] : parts) {
    if (nodes.size() < 4) {
      add(nodes, 0, entity);
    }
    // Two of a quadrilateral's four triangles are faces now.
    for (int a = 0; a < 4 && nodes.size() == 4; ++a) {
      add({nodes[a], nodes[(a + 1) % 4], nodes[(a + 2) % 4]}, 0, entity);
    }
  }
}

void Skin::add_part(std::span<const int> nodes, std::uint64_t groups, Entity entity) {
  if (nodes.size() == 2) {
    Edge& edge = edges[add_edge(twins[nodes[0]], twins[nodes[1]])];
    edge.on_curve = true;
    edge.entity = edge.entity.tag == 0 ? entity : edge.entity;
  } else {
    Triangle& triangle = triangles[add_triangle({twins[nodes[0]], twins[nodes[1]], twins[nodes[2]]})];
    triangle.groups += groups;
    triangle.entity = triangle.entity.tag == 0 ? entity : triangle.entity;
  }
}

int Skin::add_edge(int a, int b) {
  const std::array nodes{std::min(a, b), std::max(a, b)};
  const auto [entry, is_new] = edge_index_.try_emplace(nodes, edges.size());
  if (is_new) {
    edges.emplace_back().nodes = nodes;
  }
  return entry->second;
}

int Skin::add_triangle(std::array<int, 3> nodes) {
  std::ranges::sort(nodes);
  const auto [entry, is_new] = triangle_index_.try_emplace(nodes, triangles.size());
  if (is_new) {
    Triangle& triangle = triangles.emplace_back();
    triangle.nodes = nodes;
    for (int i = 0; i < 3; ++i) {
      triangle.edges[i] = add_edge(nodes[i], nodes[(i + 1) % 3]);
      edges[triangle.edges[i]].triangles.push_back(entry->second);
    }
  }
  return entry->second;
}

int Skin::find_edge(int a, int b) const {
  if (a < 0 || b < 0) {
    return -1;
  }
  const auto found = edge_index_.find({std::min(twins[a], twins[b]), std::max(twins[a], twins[b])});
  return found == edge_index_.end() ? -1 : found->second;
}

int Skin::find_triangle(std::array<int, 3> nodes) const {
  for (int& node : nodes) {
    node = twins[node];
  }
  std::ranges::sort(nodes);
  const auto found = triangle_index_.find(nodes);
  return found == triangle_index_.end() ? -1 : found->second;
}

std::vector<int> Skin::fan(int node, int start) const {
  std::vector<int> found{start};
  for (std::size_t i = 0; i < found.size(); ++i) {
    for (const int side : triangles[found[i]].edges) {
      const Edge& edge = edges[side];
      if (edge.crease || std::ranges::count(edge.nodes, node) == 0) {
        continue;
      }
      for (const int next : edge.triangles) {
        if (std::ranges::count(found, next) == 0) {
          found.push_back(next);
        }
      }
    }
  }
  return found;
}

Point Skin::normal(int triangle) const {
  const auto [a, b, c] = triangles[triangle].nodes;
  return unit(cross(chord(a, b), chord(a, c)));
}

Patch Skin::patch(const Edge& edge) const {
  return {2, {points[edge.nodes[0]], points[edge.nodes[1]]}, {edge.bow}};
}

Patch Skin::patch(const Triangle& triangle) const {
  const auto [a, b, c] = triangle.nodes;
  const auto bow = [&](int side) { return edges[triangle.edges[side]].bow; };
  return {3, {points[a], points[b], points[c]}, {bow(0), bow(1), bow(2).reversed()}};
}

}  // namespace cleave::shape
