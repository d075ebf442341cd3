// Gathers a grid's nodes into aggregates, which stop at a sharp crack, and interpolates between them.
//
// Each aggregate moves as a rigid body, and a node follows a weighted mean of the few around it. The weights
// sum to one, so the rigid motions of any piece of the part are exact on every level.
#pragma once

#include "cleave/linear/multigrid/grid.hpp"

namespace cleave::multigrid {

// One aggregate's part in the motion of a node.
struct Share {
  PetscInt aggregate = 0;
  float weight = 0;
  std::array<float, 3> arm{};  // the weight times the way from the aggregate's centre to the node
};

// The node's own aggregate is first. Unused shares have no weight, and are last.
using Shares = std::array<Share, 4>;

struct Aggregates {
  PetscInt first = 0;             // they are numbered rank after rank
  std::vector<Position> centres;  // of this rank's
  std::vector<Shares> shares;     // of each local node
};

// Collective.
Aggregates aggregate(const Grid& grid);

// Adds a share of a node's forces and moments to those of the aggregate.
template <int Fine, int Coarse, class Value, class Sum>
void add_restricted(const Share& share, const Value* fine, Sum* coarse) {
  for (int i = 0; i < Fine; ++i) {
    coarse[i] += share.weight * fine[i];
  }
  if constexpr (Coarse == 3) {
    coarse[2] += share.arm[0] * fine[1] - share.arm[1] * fine[0];
  } else if constexpr (Coarse == 6) {
    for (int i = 0; i < 3; ++i) {
      coarse[3 + i] +=
          share.arm[(i + 1) % 3] * fine[(i + 2) % 3] - share.arm[(i + 2) % 3] * fine[(i + 1) % 3];
    }
  }
}

// The transpose: adds a share of the aggregate's shift and rotation to those of the node.
template <int Fine, int Coarse>
void add_interpolated(const Share& share, const float* coarse, float* fine) {
  for (int i = 0; i < Fine; ++i) {
    fine[i] += share.weight * coarse[i];
  }
  if constexpr (Coarse == 3) {
    fine[0] -= share.arm[1] * coarse[2];
    fine[1] += share.arm[0] * coarse[2];
  } else if constexpr (Coarse == 6) {
    for (int i = 0; i < 3; ++i) {
      fine[i] +=
          coarse[3 + (i + 1) % 3] * share.arm[(i + 2) % 3] - coarse[3 + (i + 2) % 3] * share.arm[(i + 1) % 3];
    }
  }
}

}  // namespace cleave::multigrid
