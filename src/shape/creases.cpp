// Finds where the surfaces of a first-order mesh end, from its nodes alone.
#include <algorithm>
#include <limits>

#include "cleave/mesh/sort_unique.hpp"
#include "cleave/shape/bows.hpp"
#include "cleave/shape/vectors.hpp"

namespace cleave::shape {
namespace {

using Edge = Skin::Edge;

int opposite_node(const Skin& skin, const Edge& edge, int triangle) {
  return *std::ranges::find_if(skin.triangles[triangle].nodes,
                               [&](int node) { return std::ranges::count(edge.nodes, node) == 0; });
}

// Returns the perpendicular from the edge's line to a node.
Point offset_from(const Skin& skin, const Edge& edge, int node) {
  return normal_component(skin.chord(edge.nodes[0], node), unit(skin.chord(edge.nodes[0], edge.nodes[1])));
}

int other_triangle(const Edge& edge, int triangle) {
  return edge.triangles[edge.triangles[0] == triangle ? 1 : 0];
}

// Triangles that are joined in one plane. That may be a flat face, or just a strip of a cylinder.
struct Plane {
  std::vector<int> triangles;
  std::vector<int> nodes;
  std::vector<int> border_nodes;
};

std::vector<Plane> find_planes(const Skin& skin, std::vector<int>& plane_of) {
  std::vector<Plane> planes;
  plane_of.assign(skin.triangles.size(), -1);
  for (int seed = 0; seed < std::ssize(plane_of); ++seed) {
    if (plane_of[seed] >= 0) {
      continue;
    }
    plane_of[seed] = static_cast<int>(planes.size());
    Plane& plane = planes.emplace_back();
    plane.triangles = {seed};
    for (std::size_t i = 0; i < plane.triangles.size(); ++i) {
      const int triangle = plane.triangles[i];
      for (const int side : skin.triangles[triangle].edges) {
        const Edge& edge = skin.edges[side];
        plane.nodes.insert(plane.nodes.end(), edge.nodes.begin(), edge.nodes.end());
        if (edge.crease || bend_at(skin, edge) > negligible_angle) {
          plane.border_nodes.insert(plane.border_nodes.end(), edge.nodes.begin(), edge.nodes.end());
        } else if (const int next = other_triangle(edge, triangle); plane_of[next] < 0) {
          plane_of[next] = plane_of[seed];
          plane.triangles.push_back(next);
        }
      }
    }
    sort_unique(plane.nodes);
    sort_unique(plane.border_nodes);
  }
  return planes;
}

// A flat face has a node inside, or is clearly wider than every plane that it bends gently into.
bool is_flat_face(const Skin& skin, const Plane& plane, std::span<const Plane> planes,
                  std::span<const int> plane_of) {
  if (plane.nodes.size() > plane.border_nodes.size()) {
    return true;
  }
  const auto width = [&](const Plane& of, const Edge& from) {
    double most = 0;
    for (const int node : of.border_nodes) {
      most = std::max(most, norm(offset_from(skin, from, node)));
    }
    return most;
  };
  for (const int triangle : plane.triangles) {
    for (const int side : skin.triangles[triangle].edges) {
      const Edge& edge = skin.edges[side];
      if (edge.crease) {
        continue;
      }
      const Plane& next = planes[plane_of[other_triangle(edge, triangle)]];
      if (&next != &plane && (plane.triangles.size() == 1 || width(plane, edge) < 1.8 * width(next, edge))) {
        return false;
      }
    }
  }
  return true;
}

// Tells whether the surface continues from an edge, past this triangle, with a much smaller bend than at the
// edge. A cylinder next to a chamfer is an example.
bool runs_straight_from(const Skin& skin, const Edge& edge, int triangle) {
  const int apex = opposite_node(skin, edge, triangle);
  const Point height = offset_from(skin, edge, apex);
  double slope = 0;
  double reach = 0;
  for (const int next : skin.fan(apex, triangle)) {
    slope = std::max(slope, std::abs(dot(skin.normal(next), unit(height))));
    for (const int node : skin.triangles[next].nodes) {
      reach = std::max(reach, dot(offset_from(skin, edge, node), height) / dot(height, height));
    }
  }
  return reach > 1.5 && slope < std::sin(bend_at(skin, edge) / 3);
}

bool is_blunt_crease(const Skin& skin, const Edge& edge) {
  const auto in_flat_face = [&](int triangle) { return skin.triangles[triangle].in_flat_face; };
  const auto runs_straight = [&](int triangle) { return runs_straight_from(skin, edge, triangle); };
  const double bend = bend_at(skin, edge);
  return (bend > negligible_angle && std::ranges::any_of(edge.triangles, in_flat_face)) ||
         (bend > 20 * degree && std::ranges::any_of(edge.triangles, runs_straight));
}

}  // namespace

double bend_at(const Skin& skin, const Edge& edge) {
  const auto inwards = [&](int side) {
    return offset_from(skin, edge, opposite_node(skin, edge, edge.triangles[side]));
  };
  return angle(inwards(0), scaled(-1, inwards(1)));
}

void mark_creases(Skin& skin) {
  for (Edge& edge : skin.edges) {
    edge.crease = edge.triangles.size() != 2 || bend_at(skin, edge) > corner_angle;
  }
  std::vector<int> plane_of;
  const std::vector<Plane> planes = find_planes(skin, plane_of);
  for (const Plane& plane : planes) {
    const bool flat = is_flat_face(skin, plane, planes, plane_of);
    for (const int triangle : plane.triangles) {
      skin.triangles[triangle].in_flat_face = flat;
    }
  }
  // All are judged before any is marked, so that their order does not matter.
  std::vector<bool> creases;
  for (const Edge& edge : skin.edges) {
    creases.push_back(edge.crease || is_blunt_crease(skin, edge));
  }
  for (std::size_t i = 0; i < creases.size(); ++i) {
    Edge& edge = skin.edges[i];
    edge.crease = creases[i];
    edge.on_curve = edge.on_curve || edge.crease ||
                    skin.triangles[edge.triangles[0]].groups != skin.triangles[edge.triangles[1]].groups;
  }
}

}  // namespace cleave::shape
