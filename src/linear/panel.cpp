#include "cleave/linear/panel.hpp"

#include <array>

#include "cleave/base/lanes.hpp"
#include "cleave/linear/floats.hpp"

namespace cleave::dense {
namespace {

static_assert(tile == lane_count && tile == float_lanes);

using Doubles = Lanes::Vector;

constexpr int two_tiles = 2 * tile;
using TallFloats = float __attribute__((vector_size(two_tiles * sizeof(float))));

// Sets `to` = `from` - columns × `x` in the panel's next rows, and moves past them.
template <class Rows>
void subtract_rows(Panel& panel, const Floats& x, const float* from, float* to) {
  const auto column = [&](int j) { return load<Rows>(panel.first + j * panel.stride) * x[j]; };
  store((load<Rows>(from) - column(0) - column(1)) - (column(2) + column(3)), to);
  panel.first += sizeof(Rows) / sizeof(float);
}

// Moves back over the panel's last rows, and adds each column's products with `known`.
template <class Rows>
void add_products(Panel& panel, const Rows& known, std::array<Rows, tile>& products) {
  panel.first -= sizeof(Rows) / sizeof(float);
  for (int j = 0; j < tile; ++j) {
    products[j] += load<Rows>(panel.first + j * panel.stride) * known;
  }
}

}  // namespace

CLEAVE_KERNEL void pack(const Shape& shape, const double* columns, double scale, Panel panel) {
  const std::ptrdiff_t stride = shape.height;
  const auto put = [&](int j, const Doubles& entries) {
    store(__builtin_convertvector(entries, Floats), panel.first + j * panel.stride);
  };
  for (int column = 0; column < shape.pivots; column += tile) {
    const double* const corner = columns + shape.in_columns(column, column);
    std::array<double, tile> diagonal{};
    for (int i = 0; i < tile; ++i) {
      diagonal[i] = 1 / corner[i * (stride + 1)];
    }
    for (int j = 0; j < tile; ++j) {
      std::array<double, tile> inverse{};
      inverse[j] = 1 / scale;
      for (int i = j; i < tile; ++i) {
        for (int k = j; k < i; ++k) {
          inverse[i] -= corner[k * stride + i] * inverse[k];
        }
        inverse[i] *= diagonal[i];
      }
      put(j, load<Doubles>(inverse.data()));
    }
    panel.first += tile;
    for (int row = column + tile; row < shape.size(); row += tile, panel.first += tile) {
      const double* const entries = columns + shape.in_columns(row, column);
      for (int j = 0; j < tile; ++j) {
        put(j, load<Doubles>(entries + j * stride) * scale);
      }
    }
  }
}

CLEAVE_KERNEL void forward(Panel panel, Unknowns unknowns, float* work) {
  static constexpr std::array<float, two_tiles> zeros{};
  const int pivots = unknowns.pivot_count;
  const int border = unknowns.border_count;
  float* const x = unknowns.pivots;
  for (int column = 0; column < pivots; column += tile) {
    subtract_rows<Floats>(panel, -load<Floats>(x + column), zeros.data(), x + column);
    const auto solved = load<Floats>(x + column);
    int row = column + tile;
    if ((pivots - row) % two_tiles != 0) {
      subtract_rows<Floats>(panel, solved, x + row, x + row);
      row += tile;
    }
    for (; row < pivots; row += two_tiles) {
      subtract_rows<TallFloats>(panel, solved, x + row, x + row);
    }
    for (row = 0; row + tile < border; row += two_tiles) {
      subtract_rows<TallFloats>(panel, solved, column == 0 ? zeros.data() : work + row, work + row);
    }
    if (row < border) {
      subtract_rows<Floats>(panel, solved, column == 0 ? zeros.data() : work + row, work + row);
    }
  }
  for (int row = 0; row < border; ++row) {
    unknowns.all[unknowns.border[row]] += work[row];
  }
}

// The panel is read from its end, so that the whole factor streams through in one direction.
CLEAVE_KERNEL void backward(Panel panel, Unknowns unknowns, float* work) {
  const int pivots = unknowns.pivot_count;
  const int border = unknowns.border_count;
  float* const x = unknowns.pivots;
  for (int row = 0; row < border; row += tile) {
    const auto at = [&](int i) { return unknowns.all[unknowns.border[row + i]]; };
    store(Floats{at(0), at(1), at(2), at(3)}, work + row);
  }
  panel.first += panel_length(pivots + border, pivots);
  for (int column = pivots - tile; column >= 0; column -= tile) {
    std::array<Floats, tile> products{};
    std::array<TallFloats, tile> tall{};
    const auto add_rows = [&](const float* first, const float* end) {
      for (; end - first >= two_tiles; end -= two_tiles) {
        add_products(panel, load<TallFloats>(end - two_tiles), tall);
      }
      if (end != first) {
        add_products(panel, load<Floats>(first), products);
      }
    };
    add_rows(work, work + border);
    add_rows(x + column + tile, x + pivots);
    for (int j = 0; j < tile; ++j) {
      products[j] += __builtin_shufflevector(tall[j], tall[j], 0, 1, 2, 3) +
                     __builtin_shufflevector(tall[j], tall[j], 4, 5, 6, 7);
    }
    const Floats rest = load<Floats>(x + column) - sums_of(products);
    products = {};
    add_products(panel, rest, products);
    store(sums_of(products), x + column);
  }
}

}  // namespace cleave::dense
