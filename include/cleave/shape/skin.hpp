// The edges and triangles of a mesh whose shape matters: its boundary, the interfaces between its groups of
// cells, and the members of its other groups. The lips of a slit are one here, since nodes are their twins.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "cleave/mesh/whole_mesh.hpp"
#include "cleave/shape/patch.hpp"

namespace cleave::shape {

// A curve or surface of a .geo that Gmsh can answer for.
struct Entity {
  int tag = 0;  // 0 if there is none
  bool curved = false;
};

// An element of such an entity.
struct EntityPart {
  std::vector<int> nodes;
  Entity entity;
};

struct Skin {
  struct Edge {
    std::array<int, 2> nodes{};  // rising
    std::vector<int> triangles;
    Entity entity;
    bool on_curve = false;  // of the geometry or a group, a crease, or any edge in 2D
    bool crease = false;    // the surface ends, branches or changes here
    Bow bow;
  };

  struct Triangle {
    std::array<int, 3> nodes{};  // rising, so the normal may point to either side
    std::array<int, 3> edges{};  // from each node to the next
    std::uint64_t groups = 0;    // a hash
    Entity entity;
    bool in_flat_face = false;
  };

  // The mesh has only simplices, and must outlive this.
  Skin(const WholeMesh& mesh, std::span<const EntityPart> parts);

  // By the mesh's nodes, in any order; -1 if it is not here.
  [[nodiscard]] int find_edge(int a, int b) const;
  [[nodiscard]] int find_triangle(std::array<int, 3> nodes) const;

  // The triangles around a node that can be reached from `start` without crossing a crease.
  [[nodiscard]] std::vector<int> fan(int node, int start) const;
  [[nodiscard]] Point normal(int triangle) const;
  [[nodiscard]] Point chord(int from, int to) const { return difference(points[to], points[from]); }
  [[nodiscard]] Patch patch(const Edge& edge) const;
  [[nodiscard]] Patch patch(const Triangle& triangle) const;

  std::span<const Point> points;
  std::vector<int> twins;
  std::vector<Edge> edges;
  std::vector<Triangle> triangles;

 private:
  int add_edge(int a, int b);
  int add_triangle(std::array<int, 3> nodes);
  void add_part(std::span<const int> nodes, std::uint64_t groups, Entity entity);

  std::map<std::array<int, 2>, int> edge_index_;
  std::map<std::array<int, 3>, int> triangle_index_;
};

// The node with Gmsh's tag, or -1.
int node_with_tag(const WholeMesh& mesh, std::uint64_t tag);

// The edges (2) or triangles (3) of all cells, as rising nodes and the cell, in rising order.
template <int Count>
std::vector<std::pair<std::array<int, Count>, int>> sides_of_cells(const WholeMesh& mesh);

}  // namespace cleave::shape
