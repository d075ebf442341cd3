#include "cleave/linear/multigrid/multigrid.hpp"

#include <algorithm>
#include <cmath>

#include "cleave/base/lanes.hpp"
#include "cleave/linear/floats.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/log.hpp"

namespace cleave::multigrid {
namespace {

// In unknowns. Coarsening stalls above the first if the ranks or the separate bodies are many.
constexpr double small_enough = 400;
constexpr double most_for_direct_solve = 1500;

// Lengths count in typical cells, so that shifts and rotations have stiffnesses of like size in any units.
double typical_length(const Mesh& mesh) {
  std::array<double, 2> sums{0, static_cast<double>(mesh.cells.size())};
  for (const Cell& cell : mesh.cells) {
    const auto& a = mesh.coordinates[cell.nodes[0]];
    const auto& b = mesh.coordinates[cell.nodes[1]];
    sums[0] += std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
  }
  global_sum(mesh.comm, sums);
  return sums[0] / sums[1];
}

Grid grid_of(const NodeGraph& graph, int block) {
  const Mesh& mesh = graph.mesh();
  Grid grid{mesh.comm, block, mesh.owned_nodes, mesh.coordinates, {}, mesh.halo()};
  const double length = typical_length(mesh);
  for (Position& position : grid.positions) {
    position = {position[0] / length, position[1] / length, position[2] / length};
  }
  for (const bool ghosts : {false, true}) {
    Links& links = grid.links[ghosts ? 1 : 0];
    links.nodes.reserve(graph.start(grid.owned, ghosts));
    for (int node = 0; node < grid.owned; ++node) {
      std::ranges::copy(graph.neighbours(node, ghosts), std::back_inserter(links.nodes));
      links.starts.push_back(static_cast<int>(links.nodes.size()));
    }
  }
  return grid;
}

template <int Fine, int Coarse>
CLEAVE_KERNEL void restrict_all(std::span<const Shares> shares, const float* fine, double* coarse) {
  for (const Shares& node : shares) {
    const auto values = load<std::array<float, Fine>>(fine);
    for (const Share& share : node) {
      add_restricted<Fine, Coarse>(share, values.data(), coarse + padded_block(Coarse) * share.aggregate);
    }
    fine += padded_block(Fine);
  }
}

template <int Fine, int Coarse>
CLEAVE_KERNEL void interpolate_all(std::span<const Shares> shares, const float* coarse, float* fine) {
  for (const Shares& node : shares) {
    auto values = load<std::array<float, Fine>>(fine);
    for (const Share& share : node) {
      add_interpolated<Fine, Coarse>(share, coarse + padded_block(Coarse) * share.aggregate, values.data());
    }
    store(values, fine);
    fine += padded_block(Fine);
  }
}

}  // namespace

Multigrid::Multigrid(NodalMatrix& matrix, std::span<const std::uint8_t> fixed, AddCouplings add_couplings)
    : matrix_(matrix), fixed_(fixed), add_couplings_(std::move(add_couplings)), levels_(1) {
  levels_[0].grid = grid_of(matrix.graph(), matrix.block_size());
  const int block = matrix.block_size();
  for (int unknown = 0; unknown < block * matrix.graph().size(); ++unknown) {
    if (fixed[unknown] != 0) {
      levels_[0].fixed.push_back({unknown / block * padded_block(block) + unknown % block, 0});
    }
  }
}

bool Multigrid::build_coarse_levels() {
  static const Event event("MultigridSetUp");
  const Timed timed(event);
  Grid& finest = levels_[0].grid;
  for (Links& links : finest.links) {
    links.couplings.assign(links.nodes.size(), 0);
  }
  add_couplings_({finest.links[0].couplings, finest.links[1].couplings});

  const int block = coarse_block(finest.block);
  std::size_t depth = 0;
  double nodes = global_sum(finest.comm, finest.owned);
  for (bool go_on = true; go_on;) {
    levels_.resize(std::max(levels_.size(), depth + 2));
    Level& fine = levels_[depth];
    Level& coarse = levels_[++depth];
    if (depth == 1) {
      coarsen(fine.grid, matrix_.entries(), fixed_, block, coarse);
    } else {
      coarsen(fine.grid, fine.matrix(), {}, block, coarse);
    }
    coarse.smoother.set_up(coarse.grid, coarse.matrix(), scale_);
    const double finer_nodes = std::exchange(nodes, global_sum(finest.comm, coarse.grid.owned));
    go_on = block * nodes > small_enough && nodes < 0.8 * finer_nodes;
  }
  levels_.resize(depth + 1);
  finest.links[0].couplings =
      std::vector<double>();  // a tenth of the matrix's size, or all of it for a scalar
  for (Level& level : levels_) {
    for (std::vector<float>* vector : {&level.rhs, &level.x, &level.work}) {
      vector->assign(static_cast<std::size_t>(padded_block(level.grid.block)) * level.grid.local(), 0);
    }
  }
  if (block * nodes > most_for_direct_solve) {
    coarsest_.reset();
    return true;
  }
  return coarsest_.emplace().set_up(levels_.back().grid, levels_.back().matrix(), scale_);
}

bool Multigrid::update() {
  static const Event event("MultigridFollow");
  Level& finest = levels_[0];
  const std::span<std::uint8_t> changed = matrix_.changed();
  {
    const Timed timed(event);
    if (scale_ > 0 && std::isfinite(scale_)) {
      finest.smoother.update(finest.grid, matrix_.entries(), scale_, changed);
    } else {
      check(MatNorm(matrix_.mat(), NORM_INFINITY, &scale_));
      scale_ = 1 / scale_;
      finest.smoother.set_up(finest.grid, matrix_.entries(), scale_);
    }
    std::ranges::fill(changed, 0);
  }
  is_built_ = is_built_ || build_coarse_levels();
  return is_built_;
}

void Multigrid::cycle(std::size_t depth) {
  Level& level = levels_[depth];
  const bool is_last = depth + 1 == levels_.size();
  if (is_last && coarsest_) {
    return coarsest_->solve(level.grid, level.rhs, level.x);
  }
  level.smoother.forward(level.grid, level.rhs, level.x, level.work);
  if (!is_last) {
    Level& next = levels_[depth + 1];
    const int width = padded_block(next.grid.block);
    const std::span shares = std::span(next.shares).first(level.grid.owned);
    for (Level::Fixed& unknown : level.fixed) {
      level.work[unknown.place] = 0;
      unknown.value = level.x[unknown.place];
    }
    with_blocks(level.grid.block, next.grid.block, [&](auto fine, auto coarse) {
      next.sums.assign(next.rhs.size(), 0);
      restrict_all<fine(), coarse()>(shares, level.work.data(), next.sums.data());
      next.grid.halo.collect(next.sums, width);
      std::ranges::copy(next.sums, next.rhs.begin());
      cycle(depth + 1);
      next.grid.halo.spread(next.x, width);
      interpolate_all<fine(), coarse()>(shares, next.x.data(), level.x.data());
    });
    for (const Level::Fixed& unknown : level.fixed) {
      level.x[unknown.place] = unknown.value;
    }
  }
  level.smoother.backward(level.grid, level.rhs, level.x, level.work);
}

void Multigrid::solve(Vec rhs, Vec solution) {
  static const Event event("MultigridCycle");
  const Timed timed(event);
  double norm = 0;
  check(VecNorm(rhs, NORM_2, &norm));
  const double shrink = norm > 0 ? 1 / norm : 0;
  const double grow = norm * scale_;
  const VecReader given(rhs);
  const VecWriter found(solution);
  Level& finest = levels_[0];
  const std::size_t block = finest.grid.block;
  const std::size_t width = padded_block(finest.grid.block);

  [[maybe_unused]] const FlushSubnormals flush;
  for (int node = 0; node < finest.grid.owned; ++node) {
    for (std::size_t i = 0; i < block; ++i) {
      finest.rhs[width * node + i] = static_cast<float>(shrink * given[block * node + i]);
    }
  }
  cycle(0);
  for (int node = 0; node < finest.grid.owned; ++node) {
    for (std::size_t i = 0; i < block; ++i) {
      found[block * node + i] = grow * finest.x[width * node + i];
    }
  }
}

}  // namespace cleave::multigrid
