// A PETSc matrix on the node graph, whose blocks are reached by address instead of by search.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "cleave/linear/node_graph.hpp"
#include "cleave/petsc/handle.hpp"

namespace cleave {

class NodalMatrix {
 public:
  // The coupling of two nodes.
  struct Block {
    double* entries;
    std::ptrdiff_t row_stride;
    std::ptrdiff_t column_stride;
    double& operator()(int i, int j) const { return entries[i * row_stride + j * column_stride]; }
  };

  // PETSc's AIJ, which all its solvers take, or BAIJ, which is smaller and holds each block by columns.
  enum class Storage { rows, blocks };

  NodalMatrix(const NodeGraph& graph, int block_size, Storage storage = Storage::blocks);

  [[nodiscard]] Mat mat() const { return mat_; }
  [[nodiscard]] const NodeGraph& graph() const { return graph_; }
  [[nodiscard]] int block_size() const { return block_size_; }

  // Blocks may be written from `open` to `close`. Under Storage::blocks they may be read at any time.
  void open();
  void close();

  // The entries in the owned nodes' columns and in the ghosts'. Only for Storage::blocks.
  [[nodiscard]] std::array<const double*, 2> entries() const { return {values_[0], values_[1]}; }

  [[nodiscard]] Block block(int node, bool ghost, int slot) const {
    const std::ptrdiff_t size = block_size_;
    const std::ptrdiff_t start = graph_.start(node, ghost);
    double* const values = values_[ghost ? 1 : 0];
    if (storage_ == Storage::blocks) {
      return {values + size * size * (start + slot), 1, size};
    }
    return {values + size * (size * start + slot), size * (graph_.start(node + 1, ghost) - start), 1};
  }

  void clear();
  [[nodiscard]] long clearings() const { return clearings_; }

  // A flag for each owned node. Whoever writes to its rows sets it, and the preconditioner resets it.
  [[nodiscard]] std::span<std::uint8_t> changed() { return changed_; }

 private:
  const NodeGraph& graph_;
  int block_size_;
  long clearings_ = 0;
  Storage storage_;
  MatHandle mat_;
  std::array<Mat, 2> parts_{};  // owned columns, ghost columns
  std::array<double*, 2> values_{};
  std::vector<std::uint8_t> changed_;
};

}  // namespace cleave
