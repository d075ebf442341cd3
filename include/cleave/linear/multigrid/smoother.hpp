// Block Gauss-Seidel on one level: forwards before the coarse correction and backwards after it.
//
// The time goes into streaming the matrix, so only its lower triangle is kept, in single precision, and each
// sweep reads it once. Ranks sweep side by side.
#pragma once

#include <bit>
#include <cstdint>
#include <span>

#include "cleave/linear/multigrid/grid.hpp"

namespace cleave::multigrid {

// Vectors hold this many values for each local node; those beyond the block are zero.
constexpr int padded_block(int block) {
  return static_cast<int>(std::bit_ceil(static_cast<unsigned>(block)));
}

class Smoother {
 public:
  // Takes in the matrix times `scale`. Collective.
  void set_up(const Grid& grid, const Entries& matrix, double scale);

  // Takes in the rows of the nodes that are flagged as `changed` since then. Collective.
  void update(const Grid& grid, const Entries& matrix, double scale, std::span<const std::uint8_t> changed);

  // Sweeps from zero, and leaves the owned nodes' residual in `work`. Collective.
  void forward(const Grid& grid, const std::vector<float>& rhs, std::vector<float>& x,
               std::vector<float>& work) const;

  // Collective.
  void backward(const Grid& grid, const std::vector<float>& rhs, std::vector<float>& x,
                std::vector<float>& work) const;

  // The matrix is the sum of the diagonal blocks, of `lower` and its transpose, and of `loose`.
  struct Blocks {
    struct Loose {
      int row;
      int column;
    };
    std::vector<double> roots;            // of the inverse diagonal blocks, the ghosts' too
    std::vector<float> inverse_diagonal;  // padded columns
    std::vector<int> starts;
    std::vector<int> columns;
    std::vector<float> lower;        // by columns, without padding
    std::vector<Loose> loose_links;  // what a sweep takes from the state before it: the ghosts, above all
    std::vector<float> loose;
  };

 private:
  Blocks blocks_;
};

}  // namespace cleave::multigrid
