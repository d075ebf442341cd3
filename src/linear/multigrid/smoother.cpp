#include "cleave/linear/multigrid/smoother.hpp"

#include <algorithm>
#include <cmath>

#include "cleave/base/lanes.hpp"
#include "cleave/linear/floats.hpp"

namespace cleave::multigrid {
namespace {

template <int Block>
using Square = std::array<std::array<double, Block>, Block>;

// W, lower triangular, with Wᵀ W the inverse of the block. That is first stiffened a little, so that its
// inverse stays positive definite in single precision. A block without stiffness gives zeros.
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

void lay_out(const Grid& grid, Smoother::Blocks& blocks) {
  const Links& links = grid.links[0];
  blocks.starts.assign(1, 0);
  blocks.columns.clear();
  blocks.columns.reserve((links.nodes.size() - grid.owned) / 2);
  for (int node = 0; node < grid.owned; ++node) {
    std::copy_if(links.nodes.begin() + links.starts[node], links.nodes.begin() + links.starts[node + 1],
                 std::back_inserter(blocks.columns), [&](int other) { return other < node; });
    blocks.starts.push_back(static_cast<int>(blocks.columns.size()));
  }
  const std::size_t size = grid.block;
  // A column is loaded with its padding.
  blocks.lower.assign(blocks.columns.size() * size * size + float_lanes, 0);
  blocks.roots.resize(grid.local() * size * size);
  blocks.inverse_diagonal.resize(grid.owned * size * padded_block(grid.block));
}

template <int Block>
Square<Block> root_at(const Smoother::Blocks& blocks, int node) {
  return load<Square<Block>>(&blocks.roots[std::size_t{Block} * Block * node]);
}

template <int Block>
void invert_diagonal(int node, double scale, Smoother::Blocks& blocks) {
  constexpr std::ptrdiff_t width = padded_block(Block);
  const Square<Block> root = root_at<Block>(blocks, node);
  for (int j = 0; j < Block; ++j) {
    for (int i = 0; i < Block; ++i) {
      double entry = 0;
      for (int k = std::max(i, j); k < Block; ++k) {
        entry += root[k][i] * root[k][j];
      }
      blocks.inverse_diagonal[(Block * node + j) * width + i] = static_cast<float>(entry * (1 / scale));
    }
  }
}

template <int Block>
CLEAVE_KERNEL void take_rows(const Grid& grid, const Entries& matrix, double scale,
                             std::span<const std::uint8_t> changed, Smoother::Blocks& blocks) {
  constexpr std::size_t area = std::size_t{Block} * Block;
  for (int node = 0; node < grid.owned; ++node) {
    if (!changed.empty() && changed[node] == 0) {
      continue;
    }
    int next = blocks.starts[node];
    for_each_coupling<Block>(grid, matrix, node, false, [&](int other, Coupling<Block> coupling) {
      if (other < node) {
        write_block(coupling, scale, &blocks.lower[area * next++]);
      } else if (other == node) {
        store(inverse_root(coupling), &blocks.roots[area * node]);
      }
    });
    invert_diagonal<Block>(node, scale, blocks);
  }
}

template <int Block>
void take_ghosts(const Grid& grid, const Entries& matrix, double scale, Smoother::Blocks& blocks) {
  grid.halo.spread(blocks.roots, Block * Block);
  blocks.loose_links.clear();
  blocks.loose.clear();
  for (int node = 0; node < grid.owned; ++node) {
    if (grid.links[1].starts[node] == grid.links[1].starts[node + 1]) {
      continue;
    }
    double pull = 0;
    for_each_coupling<Block>(grid, matrix, node, true, [&](int ghost, Coupling<Block> coupling) {
      append_loose(node, ghost, coupling, scale, blocks);
      pull += scaled_norm<Block>(root_at<Block>(blocks, node), coupling, root_at<Block>(blocks, ghost));
    });
    // The sweeps converge if 2 damping - 1 exceeds the ghosts' pull.
    const double damping = std::max(1.0, 0.55 + pull / 2);
    invert_diagonal<Block>(node, damping * scale, blocks);
    for_each_coupling<Block>(grid, matrix, node, false, [&](int other, Coupling<Block> coupling) {
      if (other == node && damping > 1) {
        append_loose(node, node, coupling, (1 - damping) * scale, blocks);
      }
    });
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
  constexpr std::ptrdiff_t read_ahead = 1024;  // a page, which the processor will not cross itself
  const int* const columns = blocks.columns.data();
  const float* const lower = blocks.lower.data();
  const int start = blocks.starts[node];
  const int end = blocks.starts[node + 1];
  // The processor fetches ahead only if the matrix is read in one direction throughout.
  for (int step = 0; step < end - start; ++step) {
    const int k = Direction > 0 ? start + step : end - 1 - step;
    __builtin_prefetch(lower + area * k + Direction * read_ahead);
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
CLEAVE_KERNEL void sweep_forward(const Smoother::Blocks& blocks, int nodes, const float* rhs, float* x,
                                 float* work) {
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
  lay_out(grid, blocks_);
  update(grid, matrix, scale, {});
}

void Smoother::update(const Grid& grid, const Entries& matrix, double scale,
                      std::span<const std::uint8_t> changed) {
  with_block(grid.block, [&](auto block) {
    take_rows<block()>(grid, matrix, scale, changed, blocks_);
    take_ghosts<block()>(grid, matrix, scale, blocks_);
  });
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
