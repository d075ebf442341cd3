// The checked mesh as plain arrays on one rank, on its way to a DMPlex.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "cleave/mesh/mesh.hpp"

namespace cleave {

// The elements of a physical group.
struct Members {
  std::vector<int> cells;
  // Points, edges or faces, as their nodes. A node that is in no cell is -1.
  std::vector<std::vector<int>> parts;
};

struct WholeMesh {
  std::string file;
  int dimension = 0;
  std::vector<std::array<double, 3>> coordinates;  // of the nodes that cells use, in the order of their tags
  std::vector<Cell> cells;                         // by type; each once, with a positive Jacobian
  std::vector<std::uint64_t> cell_tags;            // Gmsh's, for messages
  std::vector<Group> groups;                       // their sizes are not yet known
  std::vector<Members> members;                    // for each group
  std::vector<std::uint64_t> node_tags;            // Gmsh's, rising; only if the model has its shape

  // "element 12 near (0.5, 1)"
  [[nodiscard]] std::string describe_cell(int cell) const;
};

// Puts a 2D mesh exactly in one plane z = constant and gives every cell a positive Jacobian, or throws.
void check_geometry(WholeMesh& mesh);

// Throws if triangles lie against a quadrilateral face, which would leave gaps in the displacement.
void check_solids_conform(const WholeMesh& mesh);

// Spreads the bits of a number. Sums of such values tell sets apart, whatever their order.
constexpr std::uint64_t scramble(std::uint64_t value) {
  value += 0x9E3779B97F4A7C15;  // the SplitMix64 generator's step
  value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
  value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
  return value ^ (value >> 31);
}

}  // namespace cleave
