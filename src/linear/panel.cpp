#include "cleave/linear/panel.hpp"

#include <array>

#include "cleave/linear/floats.hpp"
#include "cleave/model/lanes.hpp"

namespace cleave::dense {
namespace {

static_assert(tile == lane_count && tile == float_lanes);
constexpr std::ptrdiff_t tile_area = static_cast<std::ptrdiff_t>(tile) * tile;

using Doubles = Lanes::Vector;

Floats multiply(const float* columns, const Floats& x) {
  __builtin_prefetch(columns + read_ahead);
  return (load<Floats>(columns) * x[0] + load<Floats>(columns + 4) * x[1]) +
         (load<Floats>(columns + 8) * x[2] + load<Floats>(columns + 12) * x[3]);
}

}  // namespace

CLEAVE_KERNEL void pack(const Shape& shape, const double* columns, double scale, float* panel) {
  const std::ptrdiff_t stride = shape.height;
  for (int column = 0; column < shape.pivots; column += tile) {
    const double* const corner = columns + shape.in_columns(column, column);
    std::array<double, tile> diagonal{};
    for (int i = 0; i < tile; ++i) {
      diagonal[i] = 1 / corner[i * (stride + 1)];
    }
    for (int j = 0; j < tile; ++j, panel += tile) {
      std::array<double, tile> inverse{};
      inverse[j] = 1 / scale;
      for (int i = j; i < tile; ++i) {
        for (int k = j; k < i; ++k) {
          inverse[i] -= corner[k * stride + i] * inverse[k];
        }
        inverse[i] *= diagonal[i];
      }
      store(__builtin_convertvector(load<Doubles>(inverse.data()), Floats), panel);
    }
    for (int row = column + tile; row < shape.size(); row += tile) {
      const double* const entries = columns + shape.in_columns(row, column);
      for (int j = 0; j < tile; ++j, panel += tile) {
        store(__builtin_convertvector(load<Doubles>(entries + j * stride) * scale, Floats), panel);
      }
    }
  }
}

CLEAVE_KERNEL void forward(const float* panel, Unknowns unknowns, float* work) {
  const int pivots = unknowns.pivot_count;
  for (int column = 0; column < pivots; column += tile) {
    const Floats solved = multiply(panel, load<Floats>(unknowns.pivots + column));
    store(solved, unknowns.pivots + column);
    panel += tile_area;
    for (int row = column + tile; row < pivots; row += tile, panel += tile_area) {
      store(load<Floats>(unknowns.pivots + row) - multiply(panel, solved), unknowns.pivots + row);
    }
    for (int row = 0; row < unknowns.border_count; row += tile, panel += tile_area) {
      store((column == 0 ? Floats{} : load<Floats>(work + row)) + multiply(panel, solved), work + row);
    }
  }
  for (int row = 0; row < unknowns.border_count; ++row) {
    unknowns.all[unknowns.border[row]] -= work[row];
  }
}

// The panel is read from its end, so that the whole factor streams through in one direction.
CLEAVE_KERNEL void backward(const float* panel, Unknowns unknowns, float* work) {
  const int pivots = unknowns.pivot_count;
  for (int row = 0; row < unknowns.border_count; row += tile) {
    const auto at = [&](int i) { return unknowns.all[unknowns.border[row + i]]; };
    store(Floats{at(0), at(1), at(2), at(3)}, work + row);
  }
  panel += panel_length(pivots + unknowns.border_count, pivots);
  for (int column = pivots - tile; column >= 0; column -= tile) {
    std::array<Floats, tile> products{};
    const auto add_tile = [&](const Floats& known) {
      panel -= tile_area;
      __builtin_prefetch(panel - read_ahead);
      for (std::ptrdiff_t j = 0; j < tile; ++j) {
        products[j] += load<Floats>(panel + j * tile) * known;
      }
    };
    for (int row = unknowns.border_count - tile; row >= 0; row -= tile) {
      add_tile(load<Floats>(work + row));
    }
    for (int row = pivots - tile; row > column; row -= tile) {
      add_tile(load<Floats>(unknowns.pivots + row));
    }
    const Floats rest = load<Floats>(unknowns.pivots + column) - sums_of(products);
    products = {};
    add_tile(rest);
    store(sums_of(products), unknowns.pivots + column);
  }
}

}  // namespace cleave::dense
