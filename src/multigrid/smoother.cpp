#include "cleave/multigrid/smoother.hpp"

#include <algorithm>
#include <cmath>

#include "cleave/linear/floats.hpp"
#include "cleave/model/lanes.hpp"

namespace cleave::multigrid {
namespace {

template <int Block>
using Square = std::array<std::array<double, Block>, Block>;

// W, lower triangular, with Wᵀ W the inverse of the block. That is first stiffened a little, so that its
// inverse stays positive definite in single precision. An unknown without stiffness gets a row of zeros.
template <int Block>
Square<Block> inverse_root(Coupling<Block> block) {
  double largest = 0;
  for (int i = 0; i < Block; ++i) {
    largest = std::max(largest, block(i, i));
  }
  Square<Block> root{};
  for (int i = 0; i < Block; ++i) {
    std::array<double, Block> factor{};
    double pivot = (1 + 1e-5) * block(i, i) + 1e-14 * largest;
    for (int j = 0; j < i; ++j) {
      for (int k = 0; k <= j; ++k) {
        factor[j] += root[j][k] * block(i, k);
      }
      pivot -= factor[j] * factor[j];
    }
    root[i][i] = pivot > 0 ? 1 / std::sqrt(pivot) : 0;
    for (int j = 0; j < i; ++j) {
      for (int k = 0; k <= j; ++k) {
        root[i][k] -= root[i][i] * factor[j] * root[j][k];
      }
    }
  }
  return root;
}

// The Frobenius norm of left · coupling · rightᵀ.
template <int Block>
double scaled_norm(const Square<Block>& left, Coupling<Block> coupling, const Square<Block>& right) {
  double sum = 0;
  for (int i = 0; i < Block; ++i) {
    std::array<double, Block> row{};
    for (int k = 0; k <= i; ++k) {
      for (int j = 0; j < Block; ++j) {
        row[j] += left[i][k] * coupling(k, j);
      }
    }
    for (int j = 0; j < Block; ++j) {
      double entry = 0;
      for (int k = 0; k <= j; ++k) {
        entry += row[k] * right[j][k];
      }
      sum += entry * entry;
    }
  }
  return std::sqrt(sum);
}

template <int Block>
void write_block(Coupling<Block> coupling, double scale, float* to) {
  for (int k = 0; k < Block * Block; ++k) {
    to[k] = static_cast<float>(scale * coupling.entries[k]);
  }
}

template <int Block>
void append_loose(int row, int column, Coupling<Block> coupling, double scale, Smoother::Blocks& blocks) {
  constexpr std::size_t area = Block * Block;
  blocks.loose_links.push_back({row, column});
  blocks.loose.resize(blocks.loose.size() + area);
  write_block<Block>(coupling, scale, &blocks.loose[blocks.loose.size() - area]);
}

template <int Block>
CLEAVE_KERNEL void take_lower(const Grid& grid, const Entries& matrix, double scale, Smoother::Blocks& blocks,
                              std::vector<Coupling<Block>>& diagonal) {
  constexpr std::size_t area = Block * Block;
  const std::size_t count = (grid.links[0].nodes.size() - grid.owned) / 2;
  blocks.starts.resize(grid.owned + 1);
  blocks.columns.resize(count);
  blocks.lower.resize(count * area + float_lanes);  // a column is loaded with its padding
  int next = 0;
  for (int node = 0; node < grid.owned; ++node) {
    for_each_coupling<Block>(grid, matrix, node, false, [&](int other, Coupling<Block> coupling) {
      if (other < node) {
        write_block<Block>(coupling, scale, &blocks.lower[area * next]);
        blocks.columns[next++] = other;
      } else if (other == node) {
        diagonal[node] = coupling;
      }
    });
    blocks.starts[node + 1] = next;
  }
}

template <int Block>
void take_matrix(const Grid& grid, const Entries& matrix, double scale, Smoother::Blocks& blocks) {
  constexpr std::ptrdiff_t width = padded_block(Block);
  std::vector<Coupling<Block>> diagonal(grid.owned);
  take_lower<Block>(grid, matrix, scale, blocks, diagonal);
  std::vector<Square<Block>> roots(grid.local());
  std::ranges::transform(diagonal, roots.begin(), inverse_root<Block>);
  grid.halo.spread(roots);

  blocks.inverse_diagonal.resize(grid.owned * width * Block);
  blocks.loose_links.clear();
  blocks.loose.clear();
  for (int node = 0; node < grid.owned; ++node) {
    double pull = 0;
    for_each_coupling<Block>(grid, matrix, node, true, [&](int ghost, Coupling<Block> coupling) {
      append_loose<Block>(node, ghost, coupling, scale, blocks);
      pull += scaled_norm<Block>(roots[node], coupling, roots[ghost]);
    });
    // The sweeps converge if 2 damping - 1 exceeds the ghosts' pull.
    const double damping = std::max(1.0, 0.55 + pull / 2);
    if (damping > 1) {
      append_loose<Block>(node, node, diagonal[node], (1 - damping) * scale, blocks);
    }
    for (int j = 0; j < Block; ++j) {
      for (int i = 0; i < Block; ++i) {
        double entry = 0;
        for (int k = std::max(i, j); k < Block; ++k) {
          entry += roots[node][k][i] * roots[node][k][j];
        }
        blocks.inverse_diagonal[(Block * node + j) * width + i] = static_cast<float>(entry / (damping * scale));
      }
    }
  }
  blocks.loose.resize(blocks.loose.size() + float_lanes);
}

// The values of one node.
template <int Block>
struct Nodal {
  static constexpr std::ptrdiff_t width = padded_block(Block);
  using Part = std::conditional_t<(Block < 3), float, Floats>;
  static constexpr std::ptrdiff_t lanes = sizeof(Part) / sizeof(float);
  static constexpr std::ptrdiff_t parts = width / lanes;
  std::array<Part, parts> values;

  static Nodal at(const float* vector, int node) { return load<Nodal>(vector + width * node); }
  void put(float* vector, int node) const { store(*this, vector + width * node); }

  // Leaves nonsense in the padding, unless the columns are padded too.
  void add_product(float sign, const float* block, std::ptrdiff_t stride, const float* x) {
    for (std::ptrdiff_t part = 0; part < parts; ++part) {
      Part sum = load<Part>(block + part * lanes) * x[0];
      for (int j = 1; j < Block; ++j) {
        sum += load<Part>(block + j * stride + part * lanes) * x[j];
      }
      values[part] += sign * sum;
    }
  }

  void subtract_transposed_product(const float* block, const Nodal& x) {
    std::array<std::array<Part, lanes>, parts> products{};
    for (std::ptrdiff_t j = 0; j < Block; ++j) {
      Part sum = load<Part>(block + j * Block) * x.values[0];
      for (std::ptrdiff_t part = 1; part < parts; ++part) {
        sum += load<Part>(block + j * Block + part * lanes) * x.values[part];
      }
      products[j / lanes][j % lanes] = sum;
    }
    for (std::ptrdiff_t part = 0; part < parts; ++part) {
      if constexpr (lanes == 1) {
        values[part] -= products[part][0];
      } else {
        values[part] -= sums_of(products[part]);
      }
    }
  }
};

// Solves a node's rows for `rhs` less the earlier nodes' part, and takes its own part from their `work`.
template <int Block, int Direction>
void relax(const Smoother::Blocks& blocks, int node, Nodal<Block> rhs, float* x, float* work) {
  constexpr std::ptrdiff_t area = Block * Block;
  constexpr std::ptrdiff_t width = padded_block(Block);
  const int* const columns = blocks.columns.data();
  const float* const lower = blocks.lower.data();
  const int start = blocks.starts[node];
  const int end = blocks.starts[node + 1];
  // The processor fetches ahead only if the matrix is read in one direction throughout.
  for (int step = 0; step < end - start; ++step) {
    const int k = Direction > 0 ? start + step : end - 1 - step;
    __builtin_prefetch(lower + area * k + Direction * 1024);
    rhs.add_product(-1, lower + area * k, Block, x + width * columns[k]);
  }
  std::array<float, width> rest{};
  rhs.put(rest.data(), 0);
  Nodal<Block> solved{};
  solved.add_product(1, &blocks.inverse_diagonal[width * Block * node], width, rest.data());
  solved.put(x, node);
  for (int k = start; k < end; ++k) {
    auto earlier = Nodal<Block>::at(work, columns[k]);
    earlier.subtract_transposed_product(lower + area * k, solved);
    earlier.put(work, columns[k]);
  }
}

template <int Block>
CLEAVE_KERNEL void sweep_forward(const Smoother::Blocks& blocks, int nodes, const float* rhs, float* x, float* work) {
  for (int node = 0; node < nodes; ++node) {
    Nodal<Block>{}.put(work, node);
    relax<Block, 1>(blocks, node, Nodal<Block>::at(rhs, node), x, work);
  }
}

template <int Block>
CLEAVE_KERNEL void sweep_backward(const Smoother::Blocks& blocks, int nodes, float* x, float* work) {
  for (int node = nodes - 1; node >= 0; --node) {
    relax<Block, -1>(blocks, node, Nodal<Block>::at(work, node), x, work);
  }
}

template <int Block>
void subtract_loose(const Smoother::Blocks& blocks, const float* x, float* work) {
  const float* block = blocks.loose.data();
  for (const auto [row, column] : blocks.loose_links) {
    auto sum = Nodal<Block>::at(work, row);
    sum.add_product(-1, std::exchange(block, block + Block * Block), Block, x + padded_block(Block) * column);
    sum.put(work, row);
  }
}

}  // namespace

void Smoother::set_up(const Grid& grid, const Entries& matrix, double scale) {
  with_block(grid.block, [&](auto block) { take_matrix<block()>(grid, matrix, scale, blocks_); });
}

void Smoother::forward(const Grid& grid, const std::vector<float>& rhs, std::vector<float>& x,
                       std::vector<float>& work) const {
  with_block(grid.block, [&](auto block) {
    sweep_forward<block()>(blocks_, grid.owned, rhs.data(), x.data(), work.data());
    grid.halo.spread(x, padded_block(block));
    subtract_loose<block()>(blocks_, x.data(), work.data());
  });
}

void Smoother::backward(const Grid& grid, const std::vector<float>& rhs, std::vector<float>& x,
                        std::vector<float>& work) const {
  with_block(grid.block, [&](auto block) {
    grid.halo.spread(x, padded_block(block));
    work = rhs;
    subtract_loose<block()>(blocks_, x.data(), work.data());
    sweep_backward<block()>(blocks_, grid.owned, x.data(), work.data());
  });
}

}  // namespace cleave::multigrid
