#include "cleave/conditions/rollers.hpp"

#include <algorithm>

namespace cleave {

// Max's weights, which give the true normal on a circle or a sphere however uneven the facets are. So a pin
// in a round bearing turns freely.
void RollerFaces::add(int condition, std::span<const Facet> facets) {
  for (const Facet& facet : facets) {
    for (int a = 0; a < facet.node_count; ++a) {
      if (facet.nodes[a] >= mesh_.owned_nodes) {
        continue;
      }
      const auto edge = [&](int from, int to) {
        return difference(mesh_.coordinates[facet.nodes[to % facet.node_count]],
                          mesh_.coordinates[facet.nodes[from]]);
      };
      const Point first = mesh_.dimension == 2 ? edge(0, 1) : edge(a, a + 1);
      const Point second = mesh_.dimension == 2 ? unit_vector(2) : edge(a, a + facet.node_count - 1);
      Point weighted{};
      add_scaled(weighted, 1 / (dot(first, first) * dot(second, second)), cross(first, second));
      corners_[facet.nodes[a]].push_back({condition, weighted});
    }
  }
}

std::map<int, std::vector<Roller>> RollerFaces::rollers() const {
  constexpr double smooth = 0.866;
  std::map<int, std::vector<Roller>> all;
  for (const auto& [node, corners] : corners_) {
    std::vector<Point> faces;
    std::vector<std::pair<int, std::size_t>> shares;  // conditions and faces
    for (const Roller& corner : corners) {
      const auto is_beside = [&](const Point& face) {
        return dot(unit_along(face), unit_along(corner.normal)) > smooth;
      };
      const std::size_t face = std::ranges::find_if(faces, is_beside) - faces.begin();
      faces.resize(std::max(faces.size(), face + 1));
      add_scaled(faces[face], 1, corner.normal);
      if (std::ranges::count(shares, std::pair(corner.condition, face)) == 0) {
        shares.emplace_back(corner.condition, face);
      }
    }
    for (const auto& [condition, face] : shares) {
      all[node].push_back({condition, unit_along(faces[face])});
    }
  }
  return all;
}

}  // namespace cleave
