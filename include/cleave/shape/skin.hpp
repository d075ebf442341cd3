// Collects the skin of a mesh, which is the edges and triangles whose shape matters. They are the boundary,
// the interfaces between groups of cells, and the members of the other groups. Coincident nodes are merged,
// so the two faces of a slit are one surface here.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "cleave/mesh/whole_mesh.hpp"
#include "cleave/shape/patch.hpp"

namespace cleave::shape {

// Identifies a curve or surface of the geometry that Gmsh can evaluate.
struct Entity {
  int tag = 0;  // The tag is 0 if there is no entity.
  bool curved = false;
};

// Holds an element of the mesh that lies on such an entity.
struct EntityPart {
  std::vector<int> nodes;
  Entity entity;
};

struct Skin {
  struct Edge {
    std::array<int, 2> nodes{};  // The nodes are in ascending order.
    std::vector<int> triangles;
    Entity entity;
    // This is true on a curve of the geometry or of a group, on a crease, and for every edge in 2D.
    bool on_curve = false;
    // At a crease the surface ends, branches or changes to another surface.
    bool crease = false;
    Bow bow;
  };

  struct Triangle {
    // The nodes are in ascending order, so the normal may point to either side.
    std::array<int, 3> nodes{};
    // Each edge runs from one node to the next.
    std::array<int, 3> edges{};
    // This is a hash of the groups that the triangle is in.
    std::uint64_t groups = 0;
    Entity entity;
    bool in_flat_face = false;
  };

  // The mesh must consist of simplices, and must outlive this object.
  Skin(const WholeMesh& mesh, std::span<const EntityPart> parts);

  // These return the index of the edge or triangle with these nodes of the mesh, in any order. They return -1
  // if it is not in the skin.
  [[nodiscard]] int find_edge(int a, int b) const;
  [[nodiscard]] int find_triangle(std::array<int, 3> nodes) const;

  // Returns the triangles around a node that can be reached from the triangle `start` without crossing a
  // crease.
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

// Returns the node that has this tag in Gmsh, or -1.
int node_with_tag(const WholeMesh& mesh, std::uint64_t tag);

// Lists the edges (Count = 2) or triangles (Count = 3) of all cells. Each entry holds the nodes in ascending
// order and the cell, and the list is sorted.
template <int Count>
std::vector<std::pair<std::array<int, Count>, int>> sides_of_cells(const WholeMesh& mesh);

}  // namespace cleave::shape
