#include "cleave/linear/dense.hpp"

#include <petscsys.h>
// After petscsys.h, which it needs and does not include.
#include <petscblaslapack.h>

#include <array>

#include "cleave/linear/floats.hpp"
#include "cleave/linear/wide.hpp"
#include "cleave/model/lanes.hpp"

namespace cleave::dense {
namespace {

static_assert(tile == lane_count && tile == float_lanes);
constexpr std::ptrdiff_t tile_area = static_cast<std::ptrdiff_t>(tile) * tile;

using Doubles = Lanes::Vector;

// Subtracts L Lᵀ, over L's first `depth` columns, from `Tiles` tiles that start at (row, column).
template <int Tiles>
void subtract_product(double* front, std::ptrdiff_t size, std::ptrdiff_t row, std::ptrdiff_t column,
                      int depth) {
  std::array<std::array<Lanes, Tiles>, tile> sums;
  double* const target = front + column * size + row;
#pragma GCC unroll 4
  for (int j = 0; j < tile; ++j) {
#pragma GCC unroll 3
    for (std::ptrdiff_t i = 0; i < Tiles; ++i) {
      sums[j][i] = load<Doubles>(target + j * size + i * tile);
    }
  }
  for (const double* factor = front; factor < front + depth * size; factor += size) {
#pragma GCC unroll 4
    for (int j = 0; j < tile; ++j) {
#pragma GCC unroll 3
      for (std::ptrdiff_t i = 0; i < Tiles; ++i) {
        sums[j][i].v -= load<Doubles>(factor + row + i * tile) * factor[column + j];
      }
    }
  }
#pragma GCC unroll 4
  for (int j = 0; j < tile; ++j) {
#pragma GCC unroll 3
    for (std::ptrdiff_t i = 0; i < Tiles; ++i) {
      store(sums[j][i].v, target + j * size + i * tile);
    }
  }
}

// Factors one tile's width of columns, `height` long from the diagonal at `corner`.
bool factor_columns(double* corner, std::ptrdiff_t size, int height) {
  std::array<double, tile> inverse{};
  for (int j = 0; j < tile; ++j) {
    double* const column = corner + j * size;
    for (int k = 0; k < j; ++k) {
      for (int i = j; i < tile; ++i) {
        column[i] -= corner[k * size + i] * corner[k * size + j];
      }
    }
    if (!(column[j] > 0)) {
      return false;
    }
    inverse[j] = 1 / std::sqrt(column[j]);
    for (int i = j; i < tile; ++i) {
      column[i] *= inverse[j];
    }
  }
  for (int row = tile; row < height; row += tile) {
    std::array<Lanes, tile> solved;
    for (int j = 0; j < tile; ++j) {
      Lanes sum = load<Doubles>(corner + j * size + row);
      for (int k = 0; k < j; ++k) {
        sum -= solved[k] * corner[k * size + j];
      }
      solved[j] = sum * inverse[j];
      store(solved[j].v, corner + j * size + row);
    }
  }
  return true;
}

CLEAVE_KERNEL bool eliminate_in_cache(double* front, int size, int pivots) {
  const std::ptrdiff_t stride = size;
  for (int column = 0; column < size; column += tile) {
    const int depth = std::min(column, pivots);
    int row = depth > 0 ? column : size;
    for (; row + 3 * tile <= size; row += 3 * tile) {
      subtract_product<3>(front, size, row, column, depth);
    }
    if (size - row == 2 * tile) {
      subtract_product<2>(front, size, row, column, depth);
    } else if (size - row == tile) {
      subtract_product<1>(front, size, row, column, depth);
    }
    if (column < pivots && !factor_columns(front + column * (stride + 1), size, size - column)) {
      return false;
    }
  }
  return true;
}

bool eliminate_with_blas(double* front, int size, int pivots) {
  PetscBLASInt stride = size;
  PetscBLASInt width = pivots;
  PetscBLASInt rest = size - pivots;
  PetscBLASInt info = 0;
  LAPACKpotrf_("L", &width, front, &stride, &info);
  if (info == 0 && rest > 0) {
    double one = 1;
    double minus_one = -1;
    double* const below = front + pivots;
    BLAStrsm_("R", "L", "T", "N", &rest, &width, &one, front, &stride, below, &stride);
    BLASsyrk_("L", "N", &rest, &width, &minus_one, below, &stride, &one,
              below + static_cast<std::ptrdiff_t>(pivots) * size, &stride);
  }
  return info == 0;
}

Floats multiply(const float* columns, const Floats& x) {
  __builtin_prefetch(columns + read_ahead);
  return (load<Floats>(columns) * x[0] + load<Floats>(columns + 4) * x[1]) +
         (load<Floats>(columns + 8) * x[2] + load<Floats>(columns + 12) * x[3]);
}

}  // namespace

bool eliminate(double* front, int size, int pivots) {
  if (size % wide_tile == 0 && pivots % wide_tile == 0 && pivots >= wide_from && has_wide_vectors()) {
    return eliminate_wide(front, size, pivots);
  }
  // BLAS copies its operands into blocks, which pays once the pivots' columns outgrow the cache.
  constexpr long cached_entries = 50000;
  return static_cast<long>(size) * pivots <= cached_entries ? eliminate_in_cache(front, size, pivots)
                                                            : eliminate_with_blas(front, size, pivots);
}

CLEAVE_KERNEL void pack(const double* front, int size, int pivots, double scale, float* panel) {
  const std::ptrdiff_t stride = size;
  for (int column = 0; column < pivots; column += tile) {
    const double* const corner = front + column * (stride + 1);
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
    for (int row = tile; row < size - column; row += tile) {
      for (int j = 0; j < tile; ++j, panel += tile) {
        store(__builtin_convertvector(load<Doubles>(corner + j * stride + row) * scale, Floats), panel);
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
