#include "cleave/formats/abaqus/trimming.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "cleave/base/disjoint_sets.hpp"

namespace cleave::abaqus {
namespace {

constexpr double corner_cosine = 0.55;  // about 57°

Point centre_of(std::span<const int> nodes, const Body& body) {
  Point centre{};
  for (const int node : nodes) {
    add_scaled(centre, 1 / static_cast<double>(nodes.size()), body.position(node));
  }
  return centre;
}

Point outward_normal(const SurfaceFace& face, const Body& body) {
  const auto span = [&](std::size_t from, std::size_t to) {
    return difference(body.position(face.nodes[to]), body.position(face.nodes[from]));
  };
  const Point normal = unit_along(face.nodes.size() == 2 ? cross(span(0, 1), Point{0, 0, 1})
                                                         : cross(span(0, 2), span(1, face.nodes.size() - 1)));
  const Point outwards = difference(centre_of(face.nodes, body), centre_of(body.corners(face.element), body));
  return dot(normal, outwards) < 0 ? difference(Point{}, normal) : normal;
}

// Describes how the faces of a surface meet. A border is an edge of a face or, in 2D, an end of one.
class Borders {
 public:
  Borders(const std::vector<SurfaceFace>& faces, const Body& body) : faces_(faces), patches_(faces.size()) {
    std::map<Border, std::vector<int>> faces_at;
    for (int face = 0; face < std::ssize(faces); ++face) {
      for (std::size_t k = 0; k < faces[face].nodes.size(); ++k) {
        faces_at[border(face, k)].push_back(face);
      }
    }
    for (const auto& [nodes, around] : faces_at) {
      if (around.size() == 1) {
        rim_.insert(nodes);
        rim_nodes_.insert(nodes.begin(), nodes.end());
      } else if (is_convex_corner(faces[around[0]], faces[around[1]], body)) {
        corners_.insert(nodes);
        corner_nodes_.insert(nodes.begin(), nodes.end());
      } else {
        patches_.join(around[0], around[1]);
      }
    }
  }

  // A triangle has no opposite borders. It goes if all faces between the same corners are in such a strip.
  std::vector<bool> faces_from_rim_to_corner() {
    std::vector<bool> is_wide(faces_.size());
    for (int face = 0; face < std::ssize(faces_); ++face) {
      if (!touches_only_rim_and_corner(faces_[face].nodes)) {
        is_wide[patches_.root(face)] = true;
      }
    }
    std::vector<bool> found(faces_.size());
    for (int face = 0; face < std::ssize(faces_); ++face) {
      found[face] =
          faces_[face].nodes.size() == 3 ? !is_wide[patches_.root(face)] : has_rim_opposite_corner(face);
    }
    return found;
  }

 private:
  using Border = std::array<int, 2>;

  [[nodiscard]] Border border(int face, std::size_t k) const {
    const std::vector<int>& nodes = faces_[face].nodes;
    const int first = nodes[k % nodes.size()];
    const int second = nodes.size() == 2 ? first : nodes[(k + 1) % nodes.size()];
    return {std::min(first, second), std::max(first, second)};
  }

  static bool is_convex_corner(const SurfaceFace& a, const SurfaceFace& b, const Body& body) {
    const Point normal = outward_normal(a, body);
    return dot(normal, outward_normal(b, body)) < corner_cosine &&
           dot(normal, difference(centre_of(b.nodes, body), centre_of(a.nodes, body))) < 0;
  }

  [[nodiscard]] bool has_rim_opposite_corner(int face) const {
    const std::size_t count = faces_[face].nodes.size();
    for (std::size_t k = 0; k < count; ++k) {
      if (rim_.contains(border(face, k)) && corners_.contains(border(face, k + count / 2))) {
        return true;
      }
    }
    return false;
  }

  [[nodiscard]] bool touches_only_rim_and_corner(const std::vector<int>& nodes) const {
    const auto on_rim = [&](int node) { return rim_nodes_.contains(node); };
    const auto on_corner = [&](int node) { return corner_nodes_.contains(node); };
    return std::ranges::any_of(nodes, on_rim) && std::ranges::any_of(nodes, on_corner) &&
           std::ranges::all_of(nodes, [&](int node) { return on_rim(node) || on_corner(node); });
  }

  const std::vector<SurfaceFace>& faces_;
  DisjointSets patches_;
  std::set<Border> rim_;
  std::set<Border> corners_;
  std::set<int> rim_nodes_;
  std::set<int> corner_nodes_;
};

}  // namespace

int trim_surface(std::vector<SurfaceFace>& faces, const Body& body) {
  if (std::ranges::all_of(faces, &SurfaceFace::is_named)) {
    return 0;
  }
  std::ranges::stable_sort(faces, std::greater(), &SurfaceFace::is_named);
  std::set<std::set<int>> seen;
  std::erase_if(faces, [&](const SurfaceFace& face) {
    return !seen.emplace(face.nodes.begin(), face.nodes.end()).second;
  });
  const auto before = std::ssize(faces);
  while (true) {
    const std::vector<bool> goes = Borders(faces, body).faces_from_rim_to_corner();
    std::vector<SurfaceFace> kept;
    for (std::size_t face = 0; face < faces.size(); ++face) {
      if (faces[face].is_named || !goes[face]) {
        kept.push_back(faces[face]);
      }
    }
    // If every face would go, none of them is a mere appendage of the others.
    if (kept.size() == faces.size() || kept.empty()) {
      return static_cast<int>(before - std::ssize(faces));
    }
    faces = std::move(kept);
  }
}

}  // namespace cleave::abaqus
