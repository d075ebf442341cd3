// Makes the next level of a grid: the aggregates, and the Galerkin product Pᵀ A P as their matrix.
#pragma once

#include <cstdint>
#include <span>

#include "cleave/linear/multigrid/aggregation.hpp"

namespace cleave::multigrid {

struct Coarsening {
  Grid grid;
  std::array<std::vector<double>, 2> entries;
  std::vector<Shares> shares;  // of the finer grid's nodes, in this grid's local numbers

  [[nodiscard]] Entries matrix() const { return {entries[0].data(), entries[1].data()}; }
};

// Replaces `coarse`, whose memory is used again. `fixed` flags the unknowns that the interpolation leaves
// out, and may be empty. Collective.
void coarsen(const Grid& grid, const Entries& matrix, std::span<const std::uint8_t> fixed, int block,
             Coarsening& coarse);

}  // namespace cleave::multigrid
