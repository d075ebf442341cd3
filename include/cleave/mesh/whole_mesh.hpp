// Stores a checked mesh as plain arrays on one rank, before it becomes a DMPlex.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "cleave/mesh/mesh.hpp"

namespace cleave {

// Lists the elements of a physical group.
struct Members {
  std::vector<int> cells;
  // Each part lists the nodes of a point, an edge or a face. A node that belongs to no cell is -1.
  std::vector<std::vector<int>> parts;
};

struct WholeMesh {
  std::string file;
  int dimension = 0;
  // Only the nodes that cells use are kept, in the order of their tags.
  std::vector<std::array<double, 3>> coordinates;
  // The cells are sorted by type. Each appears once and has a positive Jacobian.
  std::vector<Cell> cells;
  // These are the cells' numbers in the file. Messages and data fields refer to them.
  std::vector<std::uint64_t> cell_tags;
  // The sizes of the groups are unknown until build_plex counts them.
  std::vector<Group> groups;
  // There is one entry for each group.
  std::vector<Members> members;
  // These are the nodes' numbers in Gmsh, in ascending order. They are kept only with Detail::shape.
  std::vector<std::uint64_t> node_tags;

  // Returns text for messages, such as "element 12 near (0.5, 1)".
  [[nodiscard]] std::string describe_cell(int cell) const;
};

// Puts a 2D mesh exactly in one plane z = constant, and gives every cell a positive Jacobian. Throws
// InputError if that is not possible.
void check_geometry(WholeMesh& mesh);

// Throws InputError if triangles lie against a quadrilateral face, because the displacement would be
// discontinuous there.
void check_solids_conform(const WholeMesh& mesh);

// Returns a hash of the number. A sum of such hashes identifies a set, whatever the order of its members.
constexpr std::uint64_t scramble(std::uint64_t value) {
  value += 0x9E3779B97F4A7C15;  // This is one step of the SplitMix64 generator.
  value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
  value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
  return value ^ (value >> 31);
}

}  // namespace cleave
