// Which nodes share a cell: the sparsity of both fields' matrices.
#pragma once

#include <span>
#include <vector>

#include "cleave/mesh/mesh.hpp"

namespace cleave {

// A number for each link of a NodeGraph, in the order of its two lists.
using LinkValues = std::array<std::span<double>, 2>;

// For each owned node, its neighbours (itself included) in two lists, as PETSc keeps a parallel matrix: the
// owned ones, then the ghosts, each in the order of the solver's rows.
class NodeGraph {
 public:
  explicit NodeGraph(const Mesh& mesh);

  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  [[nodiscard]] int size() const { return mesh_.owned_nodes; }

  [[nodiscard]] std::span<const int> neighbours(int node, bool ghosts) const {
    const Part& part = parts_[ghosts ? 1 : 0];
    return {part.nodes.data() + part.starts[node], part.nodes.data() + part.starts[node + 1]};
  }

  // How many neighbours of that kind the nodes before this one have.
  [[nodiscard]] int start(int node, bool ghosts) const { return parts_[ghosts ? 1 : 0].starts[node]; }

  // Where `neighbour` stands in its list of `node`.
  [[nodiscard]] int slot(int node, int neighbour) const;

 private:
  struct Part {
    std::vector<int> starts{0};
    std::vector<int> nodes;
  };

  const Mesh& mesh_;
  std::array<Part, 2> parts_;
};

}  // namespace cleave
