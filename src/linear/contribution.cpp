#include "cleave/linear/contribution.hpp"

#include <algorithm>
#include <array>

#include "cleave/linear/floats.hpp"

namespace cleave::dense {
namespace {

// The parent's entry (i, j) is `entries[start_of(i) + height * j]`.
template <class StartOf>
struct Destination {
  double* entries;
  std::ptrdiff_t height;
  StartOf start_of;
};

// Adds `Blocks` blocks of rows from `top` on, in the columns from `begin` up to `end`. The rows of a block
// stay neighbours in the parent, and so do its columns.
template <int Block, int Blocks, class StartOf>
void add_rows(const Contribution& child, int top, int begin, int end, Destination<StartOf> parent) {
  std::array<const double*, Blocks> sources;
  std::array<std::ptrdiff_t, Blocks> starts;
  for (int b = 0; b < Blocks; ++b) {
    const int row = top + b * Block;
    sources[b] = child.update + child.shape.in_update(row, 0);
    starts[b] = parent.start_of(child.rows[row]);
  }
  // Copies, since the compiler would read the originals again after each store.
  const int* const columns = child.rows;
  const std::ptrdiff_t height = child.shape.height;
  for (std::ptrdiff_t j = begin; j < end; j += Block) {
    const std::ptrdiff_t column = columns[j];
    for (int k = 0; k < Block; ++k) {
      for (int b = 0; b < Blocks; ++b) {
        double* const target = parent.entries + (starts[b] + parent.height * (column + k));
        std::array<double, Block> sums;
        for (int i = 0; i < Block; ++i) {
          sums[i] = target[i] + sources[b][height * (j + k) + i];
        }
        store(sums, target);
      }
    }
  }
}

// A tile's rows at a time as far as all of them lie below the diagonal, and then block by block.
template <int Block, class StartOf>
void add_columns(const Contribution& child, int begin, int end, Destination<StartOf> parent) {
  for (int top = begin; top < child.order; top += tile) {
    const int bottom = std::min(top + tile, child.order);
    int done = begin;
    if (bottom - top == tile) {
      done = std::min(end, top + Block);
      add_rows<Block, tile / Block>(child, top, begin, done, parent);
    }
    for (int row = top; row < bottom && done < end; row += Block) {
      add_rows<Block, 1>(child, row, done, std::min(end, row + Block), parent);
    }
  }
}

template <class StartOf>
void add(const Contribution& child, int begin, int end, Destination<StartOf> parent) {
  (child.block == 2 ? add_columns<2, StartOf> : add_columns<1, StartOf>)(child, begin, end, parent);
}

}  // namespace

void add_to_columns(const Contribution& child, Shape parent, double* columns) {
  const auto start_of = [parent](int i) { return parent.in_columns(i, 0); };
  add<decltype(start_of)>(child, 0, child.parents_pivots, {columns, parent.height, start_of});
}

void add_to_update(const Contribution& child, Shape parent, double* update) {
  const auto start_of = [parent](int i) { return parent.in_update(i - parent.pivots, -parent.pivots); };
  add<decltype(start_of)>(child, child.parents_pivots, child.order, {update, parent.height, start_of});
}

}  // namespace cleave::dense
